"""The format `"text"`: polynomials alone, separated by commas, by semicolons or else by lines."""

from __future__ import annotations

from escalier._domains import QQ, as_domain
from escalier._errors import InputError, parse_error
from escalier._orders import as_order
from escalier._ring import shared_ring
from escalier._variables import as_names, natural_order

TYPE_CHECKING = False
if TYPE_CHECKING:
    from escalier._core import PolyList
    from escalier._domains import Domain
    from escalier._orders import Order
    from escalier._ring import Ring
    from escalier._variables import Variables


def ring_for(
    text: str, variables: Variables | None, domain: Domain | None, order: Order | None
) -> Ring:
    from escalier._parsing import names_in

    return shared_ring(
        natural_order(names_in([text])) if variables is None else as_names(variables),
        QQ if domain is None else as_domain(domain),
        "grevlex" if order is None else as_order(order),
    )


def read(ring: Ring, text: str) -> PolyList:
    from escalier._parsing import parse_list, without_comments

    text = without_comments(text.removeprefix("\ufeff"))
    if not text or text.isspace():
        raise InputError("the text holds no polynomials")
    _refuse_lookalikes(text)
    by_lines = "," not in text and ";" not in text
    polys = _read_expanded_lines(ring, text) if by_lines else ring._handle.parse_list(text, 0)
    if polys is not None:
        return polys
    return ring._handle.collect(parse_list(ring, text, by_lines=by_lines))


def render(ring: Ring, polys: PolyList) -> str:
    return polys.text("", "\n", "\n", True) if len(polys) else ""


def _read_expanded_lines(ring: Ring, text: str) -> PolyList | None:
    polys = []
    for line in filter(None, text.split("\n")):
        # The grammar decides whether such a line continues the one before.
        poly = None if line[0] == "+" or line[0].isspace() else ring._handle.parse(line)
        if poly is None:
            return None
        polys.append(poly)
    return ring._handle.collect(polys)


def _refuse_lookalikes(text: str) -> None:
    """Refuse text that fits the grammar, but was surely meant otherwise."""
    import re

    if comma := re.search(r"0,(?<![\w.^]0,)[0-9]+", text):
        cause = (
            f"{comma[0][:20]} looks like a decimal comma: write a point, "
            "or put a space after a comma that separates polynomials"
        )
        raise parse_error(text, comma.start(), cause)
    if ";" in text and (count := re.match(r"\s*([0-9]+)[ \t]*\n", text)):
        cause = "this looks like the count that starts a PHCpack file: remove it"
        raise parse_error(text, count.start(1), cause)
