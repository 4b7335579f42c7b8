"""Writing systems."""

from __future__ import annotations

import os
import stat

from escalier._formats import check_path, render
from escalier._inputs import gather

TYPE_CHECKING = False
if TYPE_CHECKING:
    from escalier._domains import Domain
    from escalier._inputs import Polys
    from escalier._orders import Order
    from escalier._variables import Variables


def dumps(
    polys: Polys,
    variables: Variables | None = None,
    *,
    domain: Domain | None = None,
    order: Order | None = None,
    format: str = "msolve",
) -> str:
    """A system as text.

    `"msolve"` gives the variables, the characteristic, then the polynomials separated by commas.
    `"text"` gives one polynomial a line, and `"latex"` aligned equations. `"json"`, `"singular"`
    and `"macaulay2"` record the order too.

    >>> print(es.dumps(["x^2 = 1/2", "x = y"]), end="")
    x,y
    0
    x^2-1/2,
    x-y
    """
    return render(format, *gather(polys, variables, domain, order))


def write(
    polys: Polys,
    path: str | os.PathLike[str],
    variables: Variables | None = None,
    *,
    domain: Domain | None = None,
    order: Order | None = None,
    format: str = "msolve",
) -> None:
    """Write what `dumps` gives to a file, which is replaced only once the new one is whole.

    >>> es.write(es.systems.cyclic(3), "cyclic3.ms")
    >>> es.read("cyclic3.ms") == es.systems.cyclic(3)
    True
    """
    check_path(path)
    write_text(dumps(polys, variables, domain=domain, order=order, format=format), path)


def write_text(text: str, path: str | os.PathLike[str]) -> None:
    try:
        _replace_file(os.fspath(path), text.encode())
    except OSError as error:
        # Name the file that was asked for, not the temporary one.
        raise OSError(error.errno, error.strerror, os.fspath(path)) from None


def _replace_file(path: str, content: bytes) -> None:
    mode = os.stat(path).st_mode if os.path.exists(path) else None
    if mode is not None and not stat.S_ISREG(mode):
        # A device or a pipe is written to, never replaced.
        with open(path, "wb") as file:
            file.write(content)
        return
    target = os.path.realpath(path)
    temporary = os.path.join(os.path.dirname(target), f".escalier-{os.urandom(8).hex()}.tmp")
    try:
        with open(temporary, "xb") as file:
            if mode is not None:
                os.chmod(temporary, stat.S_IMODE(mode))
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        os.replace(temporary, target)
    except BaseException:
        if os.path.exists(temporary):
            os.unlink(temporary)
        raise
