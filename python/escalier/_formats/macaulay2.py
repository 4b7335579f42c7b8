"""The declarations of a ring, of polynomials and of one ideal in Macaulay2."""

from __future__ import annotations

import re
from typing import TYPE_CHECKING

from escalier._core import format_integer, parse_integer
from escalier._domains import Domain, of_characteristic
from escalier._errors import InputError
from escalier._formats.declaration import Declaration
from escalier._formats.scripts import Script, index_range, order_matrix, renamed, split, unused_name
from escalier._messages import brief
from escalier._orders import BlockOrder, MatrixOrder, WeightOrder
from escalier._parsing import blank
from escalier._variables import MAX_VARIABLES, as_names

if TYPE_CHECKING:
    from escalier._core import PolyList
    from escalier._orders import Order
    from escalier._ring import Ring

_COMMENT = re.compile(r'("[^"]*")|--[^\n]*|#[^\n]*|-\*.*?(?:\*-|\Z)', re.DOTALL)
_ASSIGNMENT = re.compile(r"(?:(\w+)\s*:?=(?![=>])\s*)?(ideal\b\s*)?")
_RING = re.compile(r"([^[]+)\[(.*)\]", re.DOTALL)
_FIELD = re.compile(r"\(?\s*(?:QQ|ZZ|RR|CC|GF)\b")
_NAMED_ORDERS = {"grevlex": "GRevLex", "lex": "Lex", "grlex": "GLex"}


def declare(text: str) -> Declaration:
    text = _COMMENT.sub(lambda found: found[1] or blank(found[0]), text)
    # The inverse of `_spelled`, which keeps every column.
    text = re.sub(r"'(?=['\w])", "_", text).replace("'", " ")
    script, ring = Script(text), None
    fields: dict[str, str] = {}
    for statement in split(text, range(len(text)), ";\n"):
        start = _ASSIGNMENT.match(text, statement.start, statement.stop)
        assert start is not None
        name, body = start[1], range(start.end(), statement.stop)
        script.refuse_changes(statement)
        value = script.at(body)
        declared = _RING.match(value)
        if start[2] and value[:1] in ("(", "{", '"'):
            script.short = value[0] == '"'
            generators = body[1:-1] if script.short else body
            script.set_ideal(name or "", statement, generators)
        elif start[2]:
            script.set_ideal(name or "", statement, body)
        elif declared and (_FIELD.match(value) or declared[1].strip() in fields):
            if ring is not None or declared.end() < len(value):
                raise script.error(statement, "only one polynomial ring is read, with no quotient")
            ring = statement, fields.get(declared[1].strip(), declared[1]), declared[2]
        elif name and _FIELD.match(value):
            fields[name] = value
        elif name and script.ideal is None:
            script.definitions.append((name, body))
        elif value[:1] in ("+", "-", "*") and script.ideal is None:
            raise script.error(statement, "Macaulay2 would not join this line to the one before")
    if ring is None:
        raise InputError("the script declares no ring")
    place, field, inside = ring
    items = [
        re.sub(r"\s", "", inside[i.start : i.stop]) for i in split(inside, range(len(inside)), ",")
    ]
    options = dict(item.split("=>", 1) for item in items if "=>" in item)
    names = script.locate(place, lambda: _variables([i for i in items if "=>" not in i]))
    return Declaration(
        script.read,
        lambda: names,
        lambda: script.locate(place, lambda: _domain(field)),
        lambda: script.locate(place, lambda: _order(options, len(names))),
    )


def _domain(field: str) -> Domain:
    number = re.fullmatch(r"QQ|(?:ZZ/|GF)([0-9]+)", re.sub(r"[\s()]", "", field))
    if number is None:
        raise InputError(f"the coefficients {brief(field.strip())} are not QQ or a prime field")
    return of_characteristic(parse_integer(number[1] or "0"))


def _variables(items: list[str]) -> tuple[str, ...]:
    names: list[str] = []
    for item in items:
        if numbered := re.fullmatch(r"([^\W\d]+?_?)([0-9]+)\.\.\1([0-9]+)", item):
            names += (f"{numbered[1]}{index}" for index in index_range(numbered[2], numbered[3]))
        elif letters := re.fullmatch(r"([a-z])\.\.([a-z])|([A-Z])\.\.([A-Z])", item):
            first, last = map(ord, filter(None, letters.groups()))
            names += map(chr, range(first, last + 1))
        else:
            names.append(item)
        if len(names) > MAX_VARIABLES:
            break
    return as_names(names)


def _order(options: dict[str, str], size: int) -> Order:
    ordering = options.get("MonomialOrder", "GRevLex")
    unread = options.keys() - {"MonomialOrder", "MonomialSize"}
    if unread:
        raise InputError(f"the option {brief(min(unread))} is not read")
    for order, name in _NAMED_ORDERS.items():
        if ordering in (name, f"{{{name}}}"):
            return order
    if first := re.fullmatch(r"Eliminate\(?([0-9]{1,9})\)?", ordering):
        return WeightOrder([int(index < int(first[1])) for index in range(size)])
    if re.fullmatch(r"\{(?:[0-9]{1,9},)*[0-9]{1,9}\}", ordering):
        return BlockOrder(*(("grevlex", int(part)) for part in ordering[1:-1].split(",")))
    if re.fullmatch(r"\{(?:Weights=>\{(?:-?[0-9]{1,18},)*-?[0-9]{1,18}\},?)+\}", ordering):
        rows = [list(map(int, row.split(","))) for row in re.findall(r"\{([-0-9,]+)\}", ordering)]
        if len(rows) == size:
            return MatrixOrder(rows)
        if len(rows) == 1:
            return WeightOrder(rows[0] + [0] * (size - len(rows[0])))
    raise InputError(f"the order {brief(ordering)} is not read: choose with order=")


def render(ring: Ring, polys: PolyList) -> str:
    names = [_spelled(name, ring) for name in ring.variables]
    p = ring.domain.characteristic
    ordering = _NAMED_ORDERS.get(str(ring.order))
    if ordering is None:
        rows = (f"Weights => {{{','.join(map(str, row))}}}" for row in order_matrix(ring))
        ordering = f"{{{', '.join(rows)}}}"
    field, name = f"ZZ/{format_integer(p)}" if p else "QQ", unused_name("R", names)
    head = (
        f"{name} = {field}[{','.join(names)}, MonomialOrder => {ordering}];\n"
        f"{unused_name('I', names)} = ideal(\n  "
    )
    return renamed(ring, polys, names).text(head, ",\n  ", ");\n" if len(polys) else "0);\n", False)


def _spelled(name: str, ring: Ring) -> str:
    """A name that could be a word of Macaulay2's ends in a prime, and _ is an operator there."""
    indexed = re.fullmatch(r"([^\W\d_])(?:_([0-9]+)|\[(.*)\])", name)
    if indexed and indexed[1] not in ring.variables:
        index = indexed[2] or indexed[3]
        return f"{indexed[1]}_({index})" if "," in index else f"{indexed[1]}_{index}"
    if re.fullmatch(r"[^\W\d_][0-9]*", name):
        return name
    return re.sub(r"[_[,]", "'", re.sub("^_", "v_", name)).replace("]", "") + "'"
