"""msolve's format: a line of variables, a line with the characteristic, then the polynomials."""

from __future__ import annotations

from escalier._core import format_integer, parse_integer
from escalier._domains import of_characteristic
from escalier._errors import InputError, parse_error
from escalier._ring import shared_ring
from escalier._variables import as_names

TYPE_CHECKING = False
if TYPE_CHECKING:
    from escalier._core import PolyList
    from escalier._ring import Ring

_MAX_KNOWN_HEADERS = 256
_MAX_KNOWN_LENGTH = 1 << 16


class Header:
    """The ring that a text declares, and the lines and characters that the declaration takes."""

    __slots__ = ("length", "lines", "ring")

    def __init__(self, ring: Ring, text: str) -> None:
        self.ring = ring
        self.length = len(text)
        self.lines = text.count("\n")

    def read_body(self, ring: Ring, text: str) -> PolyList:
        if self.length == len(text):
            return ring._handle.collect([])
        polys = ring._handle.parse_list(text, self.lines)
        if polys is not None:
            return polys
        from escalier._parsing import parse_list, without_comments

        start = len(without_comments(text[: self.length]))
        return ring._handle.collect(parse_list(ring, without_comments(text), start))


# Scripts send millions of small systems under the same two lines.
_known_headers: dict[str, Header] = {}


def find_header(text: str, required: bool) -> Header | None:
    """The header of `text`; `None` if it is not `required` and the text seems to have none."""
    two_lines = text[: text.find("\n", text.find("\n") + 1, _MAX_KNOWN_LENGTH) + 1]
    header = _known_headers.get(two_lines)
    if header is None:
        header = _parse_header(text, required)
        if header is not None and header.length == len(two_lines):
            if len(_known_headers) >= _MAX_KNOWN_HEADERS:
                _known_headers.clear()
            _known_headers[two_lines] = header
    return header


def render(ring: Ring, polys: PolyList) -> str:
    header = f"{','.join(ring._variables)}\n{format_integer(ring._domain._characteristic)}\n"
    return polys.text(header, ",\n", "\n", False) if len(polys) else header


def _parse_header(text: str, required: bool) -> Header | None:
    names, names_start, end = _next_line(text, 0)
    if names.isdigit() and text.startswith("\n"):
        names, end = "", 1  # A ring without variables has an empty first line.
    digits, digits_start, end = _next_line(text, end)
    if not (required or _looks_like_header(names, digits)):
        return None
    try:
        variables = as_names(names)
    except InputError as error:
        raise parse_error(text, names_start, str(error)) from None
    try:
        if not (digits.isascii() and digits.isdigit()):
            raise InputError("expected the characteristic, 0 or a prime, after the variables")
        domain = of_characteristic(parse_integer(digits))
    except InputError as error:
        raise parse_error(text, digits_start, str(error)) from None
    return Header(shared_ring(variables, domain, "grevlex"), text[:end])


def _looks_like_header(first: str, second: str) -> bool:
    """A broken header counts too: read as polynomials, it would give a wrong answer in silence."""
    if not second or first[:1].isdigit() or any(symbol in first for symbol in "+-*/^=()[]"):
        return False
    if second.isdigit():
        return True
    return not first.endswith((",", ";")) and ("," in first or not any(map(str.isalpha, second)))


def _next_line(text: str, start: int) -> tuple[str, int, int]:
    """The next line that is not blank or a comment, with its start and that of the line after."""
    while start < len(text):
        end = text.find("\n", start) + 1 or len(text)
        line = text[start:end].partition("#")[0].removeprefix("\ufeff").strip()
        if line:
            return line, start, end
        start = end
    return "", start, start
