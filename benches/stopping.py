"""How soon `timeout` and Ctrl-C stop a computation, by the phase that it is in.

Each workload is stopped at moments spread over its run. The table has the longest delay in
milliseconds, by the last phase reported before the stop. The exit status is 1 if one is over 0.2 s.
"""

import argparse
import signal
import sys
import time
from collections import defaultdict
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any

import escalier as es
from cases import P16, P31, classic_text
from report import Table, describe_setting

_TARGET_SECONDS = 0.2

# name: (system, characteristic, options of `groebner`)
_WORKLOADS: dict[str, tuple[str, int, dict[str, Any]]] = {
    "f4-dense": ("katsura12", P31, {"algorithm": "f4"}),
    "f4-sparse": ("noon9", P31, {"algorithm": "f4"}),
    "f4-large": ("cyclic9", P31, {"algorithm": "f4"}),
    "rationals": ("katsura10", 0, {}),
    "rationals-lex": ("katsura7", 0, {"order": "lex"}),
    "buchberger": ("katsura10", P16, {"algorithm": "buchberger"}),
    "buchberger-qq": ("cyclic7", 0, {"algorithm": "buchberger"}),
    "large-prime": ("katsura9", 2**255 - 19, {}),
}


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--workloads", nargs="+", choices=list(_WORKLOADS), default=_WORKLOADS)
    parser.add_argument("--threads", type=int)
    parser.add_argument("--moments", type=int, default=8, help="stops for each workload")
    parser.add_argument("--span", type=float, default=4, help="the latest stop, in seconds")
    options = parser.parse_args()

    print(describe_setting(), end="\n\n")
    table = Table(["workload: phase", "stops", "timeout", "Ctrl-C"], name_width=36)
    worst = 0.0
    for workload in options.workloads:
        name, p, settings = _WORKLOADS[workload]
        system = es.loads(classic_text(name, p))
        compute = partial(es.groebner, system, threads=options.threads, **settings)
        for phase, delays in _delays(compute, options.span, options.moments).items():
            longest = [max(delays[how], default=None) for how in (_by_timeout, _by_signal)]
            cells = ["-" if delay is None else f"{delay * 1e3:.1f}" for delay in longest]
            table.add([f"{workload}: {phase}", sum(map(len, delays.values())), *cells])
            worst = max(worst, *(delay or 0 for delay in longest))
    print(f"\nlongest delay: {worst * 1e3:.1f} ms")
    return 1 if worst > _TARGET_SECONDS else 0


def _delays(
    compute: Callable[..., object], span: float, moments: int
) -> dict[str, dict[object, list[float]]]:
    """The delays, by phase and by the way of stopping."""
    duration, _ = _stop(_by_timeout, compute, span)
    delays: dict[str, dict[object, list[float]]] = defaultdict(lambda: defaultdict(list))
    for index in range(moments):
        moment = min(duration, span) * (index + 0.5) / moments
        for how in (_by_timeout, _by_signal):
            seconds, phase = _stop(how, compute, moment)
            # A run that ends after the moment, without having noticed it, is late too.
            if seconds >= moment:
                delays[phase][how].append(seconds - moment)
    return delays


def _stop(
    how: Callable[[Callable[..., object], float], None],
    compute: Callable[..., object],
    moment: float,
) -> tuple[float, str]:
    """The time until control came back, and the last phase reported before `moment`."""
    phases = ["start"]
    start = time.perf_counter()

    def note(report: Any) -> None:
        if time.perf_counter() - start < moment:
            phases.append(report.phase)

    with suppress(es.Timeout, _Interrupt):
        how(partial(compute, progress=note), moment)
    return time.perf_counter() - start, phases[-1]


class _Interrupt(BaseException):
    """Stands in for `KeyboardInterrupt`, so that a real Ctrl-C still ends this script."""


def _by_timeout(compute: Callable[..., object], moment: float) -> None:
    compute(timeout=moment)


def _by_signal(compute: Callable[..., object], moment: float) -> None:
    """An alarm takes the path of Ctrl-C, and comes on time whoever holds the GIL."""

    def interrupt(*_: object) -> None:
        raise _Interrupt

    signal.signal(signal.SIGALRM, interrupt)
    signal.setitimer(signal.ITIMER_REAL, moment)
    try:
        compute()
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)


if __name__ == "__main__":
    sys.exit(main())
