"""Checking the controls, and running the core under them."""

from __future__ import annotations

from escalier._errors import InputError, InputTypeError
from escalier._messages import brief
from escalier._numbers import as_integer

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any, TypeAlias

    from escalier._core import PolyList, RawStats, Ring
    from escalier._progress import Progress

    ProgressControl: TypeAlias = bool | Callable[[Progress], object] | None

_MAX_THREADS = 4096
# Thirty years is no limit at all, and much more would overflow a clock.
_UNLIMITED_SECONDS = 1e9


def compute_basis(
    polys: PolyList,
    algorithm: str,
    threads: int | None,
    timeout: float | None,
    seed: int | None,
    progress: ProgressControl,
    basis_in: Ring | None,
) -> tuple[PolyList, RawStats]:
    if not isinstance(algorithm, str):
        raise InputTypeError(f"algorithm must be a name such as 'auto', not {brief(algorithm)}")
    if threads is not None:
        threads = as_integer(threads, "threads")
        if not 1 <= threads <= _MAX_THREADS:
            raise InputError(f"threads must be from 1 to {_MAX_THREADS}, not {brief(threads)}")
    if timeout is not None:
        timeout = _as_seconds(timeout)
    if seed is not None:
        seed = as_integer(seed, "seed") % 2**64
    if progress is None or progress is False:
        return polys.groebner(algorithm, threads, timeout, seed, None, None, basis_in)

    from escalier._progress import reporter

    with reporter(progress) as report:
        return polys.groebner(algorithm, threads, timeout, seed, report, None, basis_in)


def _as_seconds(timeout: Any) -> float | None:
    if isinstance(timeout, (bool, complex)) or not hasattr(timeout, "__float__"):
        raise InputTypeError(f"timeout must be a number of seconds, not {brief(timeout)}")
    if not timeout >= 0:  # This catches NaN too.
        raise InputError(f"timeout must be zero or more seconds, not {brief(timeout)}")
    return float(timeout) if timeout < _UNLIMITED_SECONDS else None
