"""The declarations of a ring, of polynomials and of one ideal in Singular."""

from __future__ import annotations

import re
from itertools import product
from math import isqrt, prod
from typing import TYPE_CHECKING

from escalier._core import format_integer, parse_integer
from escalier._domains import ZZ, Domain, RationalFunctions, of_characteristic
from escalier._errors import InputError
from escalier._formats.declaration import Declaration
from escalier._formats.scripts import Script, index_range, order_matrix, renamed, split, unused_name
from escalier._messages import brief
from escalier._orders import BlockOrder, MatrixOrder, WeightOrder
from escalier._parsing import blank
from escalier._parsing.spelling import GREEK
from escalier._variables import MAX_VARIABLES, as_names

if TYPE_CHECKING:
    from escalier._core import PolyList
    from escalier._orders import Order
    from escalier._ring import Ring

_COMMENT = re.compile(r'("[^"]*")|//[^\n]*|#[^\n]*|/\*.*?(?:\*/|\Z)', re.DOTALL)
_DECLARATION = re.compile(r"(?:[^\n;]*\n\s*)??(ring|poly|number|ideal|qring)\s+(\w+)\s*(?:=\s*|\Z)")
_DERIVED = re.compile(r"(?:std|groebner|slimgb|sba|fglm|stdfglm|modStd|eliminate|radical)\s*\(")
_NAMED_ORDERS = {"grevlex": "dp", "lex": "lp", "grlex": "Dp"}


def declare(text: str) -> Declaration:
    text = _COMMENT.sub(lambda found: found[1] or blank(found[0]), text).replace("@", " ")
    script, ring = Script(text), None
    for statement in split(text, range(len(text)), ";"):
        found = _DECLARATION.match(text, statement.start, statement.stop)
        if found is None:
            if re.match(r"minpoly\b", script.at(statement)):
                raise script.error(statement, "a minimal polynomial is not read")
            script.refuse_changes(statement)
            continue
        kind, name, body = found[1], found[2], range(found.end(), statement.stop)
        if kind == "qring" or (kind == "ring" and ring is not None):
            raise script.error(statement, "this is a second ring: keep one in the file")
        if kind == "ring":
            ring = body
        elif kind != "ideal":
            script.definitions.append((name, body))
        elif not _DERIVED.match(text, body.start):
            script.set_ideal(name, statement, body)
    if ring is None:
        raise InputError("the script declares no ring")
    field, listed, ordering = _ring_parts(script, ring)
    names = script.locate(ring, lambda: _variables(listed))
    script.short = all(len(name) == 1 for name in names)
    return Declaration(
        script.read,
        lambda: names,
        lambda: script.locate(ring, lambda: _domain(field)),
        lambda: script.locate(ring, lambda: _order(ordering, len(names))),
    )


def _ring_parts(script: Script, ring: range) -> list[str]:
    if not ring:
        return ["32003", "x,y,z", "dp"]
    if short := re.fullmatch(r"([^[]+)\[(.*)\]", script.at(ring), re.DOTALL):
        return [short[1], short[2], "dp"]
    parts = [script.at(part) for part in split(script.text, ring, ",")]
    if len(parts) != 3:
        raise script.error(ring, "expected the characteristic, the variables and the ordering")
    return parts


def _items(text: str) -> list[str]:
    text = re.sub(r"\s", "", text)
    text = text[1:-1] if text.startswith("(") else text
    return [text[part.start : part.stop] for part in split(text, range(len(text)), ",")]


def _domain(field: str) -> Domain:
    base, *parameters = _items(field) or [""]
    if base in ("integer", "ZZ") and not parameters:
        return ZZ
    if base.isdigit() and parameters:
        return RationalFunctions(_variables(",".join(parameters)), _domain(base))
    number = re.fullmatch(r"\(?(?:QQ|(?:ZZ/)?([0-9]+))\)?", re.sub(r"\s", "", field))
    if number is None:
        raise InputError(f"the coefficients {brief(field)} are not read: choose with domain=")
    return of_characteristic(parse_integer(number[1] or "0"))


def _variables(listed: str) -> tuple[str, ...]:
    names: list[str] = []
    for item in _items(listed):
        indexed = re.fullmatch(r"(\w+)((?:\([0-9]+(?:\.\.[0-9]+)?\))+)", item)
        if indexed is None:
            names.append(item)
            continue
        pairs = re.findall(r"([0-9]+)(?:\.\.([0-9]+))?", indexed[2])
        ranges = [index_range(first, last or first) for first, last in pairs]
        if len(names) + prod(map(len, ranges)) > MAX_VARIABLES:
            raise InputError(f"the ring passes the limit of {MAX_VARIABLES} variables")
        names += (f"{indexed[1]}[{','.join(map(str, index))}]" for index in product(*ranges))
    return as_names(names)


def _order(ordering: str, size: int) -> Order:
    blocks: list[tuple[Order, int]] = []
    for item in _items(ordering):
        found = re.fullmatch(r"(dp|lp|Dp|wp|Wp|M|c|C)(?:\(((?:-?[0-9]{1,18}\b,?)++)\))?", item)
        if found is None or (found[1] in ("wp", "Wp", "M") and not found[2]):
            raise InputError(f"the ordering {brief(item)} is not read: choose with order=")
        kind, numbers = found[1], [int(word) for word in re.findall("-?[0-9]+", found[2] or "")]
        if kind == "M":
            width = isqrt(len(numbers))
            rows = [numbers[start : start + width] for start in range(0, len(numbers), width)]
            blocks.append((MatrixOrder(rows), width))
        elif kind in ("wp", "Wp"):
            # wp breaks ties by reverse lex alone, where grevlex would first look at the degree.
            width = len(numbers)
            last_first = [[-(j == i) for j in range(width)] for i in range(width - 1, 0, -1)]
            order = (
                MatrixOrder([numbers, *last_first]) if kind == "wp" else WeightOrder(numbers, "lex")
            )
            blocks.append((order, width))
        elif kind not in ("c", "C"):
            blocks.append((kind, numbers[0] if numbers else size - sum(n for _, n in blocks)))
    return blocks[0][0] if len(blocks) == 1 else BlockOrder(*blocks)


def render(ring: Ring, polys: PolyList) -> str:
    names = [_spelled(name) for name in ring.variables]
    p = ring.domain.characteristic
    if p >= 2**31:
        raise InputError("Singular's prime fields end at 2^31")
    ordering = _NAMED_ORDERS.get(str(ring.order))
    ordering = ordering or f"M({','.join(str(n) for row in order_matrix(ring) for n in row)})"
    head = (
        f"ring {unused_name('R', names)} = {format_integer(p)}, ({','.join(names)}), {ordering};\n"
        f"ideal {unused_name('I', names)} =\n  "
    )
    return renamed(ring, polys, names).text(head, ",\n  ", ";\n" if len(polys) else "0;\n", False)


def _spelled(name: str) -> str:
    """A name that could be a word of Singular's gets an @ in front, which none of those has."""
    stem, _, indices = name.partition("[")
    for word, letter in GREEK.items():
        stem = stem.replace(letter, word)
    if not stem.isascii():
        raise InputError(f"Singular takes only ASCII names, and {brief(name)} is not one")
    stem = stem if re.fullmatch("[A-Za-z][_0-9]*", stem) else f"@{stem}"
    return stem + "".join(f"({index})" for index in re.findall("[0-9]+", indices))
