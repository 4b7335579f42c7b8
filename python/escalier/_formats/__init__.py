"""Reading systems. Each format has a module, with its reader and its writer."""

from __future__ import annotations

from escalier._errors import InputError, InputTypeError, add_place
from escalier._formats import msolve, plain
from escalier._messages import brief
from escalier._system import System

TYPE_CHECKING = False
if TYPE_CHECKING:
    from os import PathLike

    from escalier._domains import Domain
    from escalier._orders import Order
    from escalier._variables import Variables

WRITERS = {"msolve": msolve.render, "text": plain.render}


def loads(
    text: str,
    variables: Variables | None = None,
    *,
    domain: Domain | None = None,
    order: Order | None = None,
    format: str | None = None,
) -> System:
    r"""Read a system from a string.

    `format` is `"msolve"` or `"text"`; left out, it is recognised from the content. `variables`,
    `domain` and `order` override what the text says.

    >>> es.loads("x, y\n7\nx^2 - 1,\nx - y").ring
    Ring('x, y', GF(7), 'grevlex')
    >>> es.loads("x^2 + y^2 = 1; x = y", variables="y, x")
    [y^2 + x^2 - 1, -y + x]
    """
    if not isinstance(text, str):
        raise InputTypeError(f"loads takes a string, not {brief(text)}; for a file, use read")
    if format is not None:
        check_format(format)
    header = None if format == "text" else msolve.find_header(text, format == "msolve")
    if header is not None:
        ring = header.ring._replace(variables, domain, order)
        reader = header.read_body
    elif "\r" in text:
        text = _with_unix_line_ends(text)
        return loads(text, variables, domain=domain, order=order, format=format)
    else:
        ring = plain.ring_for(text, variables, domain, order)
        reader = plain.read
    return System(ring, reader(ring, text), (reader, text))


def read(
    path: str | PathLike[str],
    variables: Variables | None = None,
    *,
    domain: Domain | None = None,
    order: Order | None = None,
    format: str | None = None,
) -> System:
    """Read a system from a file in UTF-8. The other arguments are those of `loads`.

    >>> es.write(["x^2 - 2", "x*y - 1"], "system.ms")
    >>> es.read("system.ms", domain=es.GF(5))
    [x^2 + 3, x*y + 4]
    """
    check_path(path)
    try:
        with open(path, "rb") as file:
            text = decode(file.read())
        return loads(text, variables, domain=domain, order=order, format=format)
    except InputError as error:
        add_place(error, str(path))
        raise


def decode(content: bytes) -> str:
    try:
        text = content.decode("utf-8-sig")
    except UnicodeDecodeError as error:
        line = content.count(b"\n", 0, error.start) + 1
        raise InputError(f"line {line} is not text in UTF-8") from None
    return _with_unix_line_ends(text) if "\r" in text else text


def check_format(format: object) -> None:
    if not isinstance(format, str) or format not in WRITERS:
        known = " or ".join(map(repr, WRITERS))
        raise InputError(f"unknown format {brief(format)}: use {known}")


def check_path(path: object) -> None:
    # `open` would take an integer for a file descriptor, and close it.
    if not (isinstance(path, str) or hasattr(path, "__fspath__")):
        raise InputTypeError(f"expected the path of a file, not {brief(path)}")


def _with_unix_line_ends(text: str) -> str:
    return text.replace("\r\n", "\n").replace("\r", "\n")
