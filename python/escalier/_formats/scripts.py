"""What the scripts of Singular and Macaulay2 share. They are read as text, and never run."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING, TypeVar

from escalier import _core
from escalier._errors import InputError, ParseError, parse_error
from escalier._messages import shorten
from escalier._orders import rank, stages
from escalier._parsing import parse_list
from escalier._variables import MAX_VARIABLES

if TYPE_CHECKING:
    from escalier._core import Poly, PolyList
    from escalier._ring import Ring


_T = TypeVar("_T")


def split(text: str, span: range, marks: str) -> Iterator[range]:
    """The parts between the marks that stand outside all brackets and quotes, without their space.

    A line break counts as a mark only if no operator comes before it.
    """
    depth, start = 0, span.start
    pattern = re.compile(rf'"[^"]*"|[-+*/^=,]\s*\n|[][(){{}}{marks}]|\Z')
    for mark in pattern.finditer(text, span.start, span.stop):
        word = mark[0][:1]
        depth += (word in ("(", "[", "{")) - (word in (")", "]", "}"))
        if not word or (word in marks and not depth):
            part = text[start : mark.start()]
            if stripped := part.strip():
                first = start + len(part) - len(part.lstrip())
                yield range(first, first + len(stripped))
            start = mark.start() + 1


class Script:
    """The ring, the named polynomials and the one ideal that a script declares."""

    def __init__(self, text: str) -> None:
        self.text = text
        self.definitions: list[tuple[str, range]] = []
        self.ideal: tuple[str, range] | None = None
        self.short = False

    def at(self, span: range) -> str:
        return self.text[span.start : span.stop]

    def error(self, span: range, cause: str) -> ParseError:
        return parse_error(self.text, span.start, cause)

    def locate(self, span: range, work: Callable[[], _T]) -> _T:
        """Do some work, whose errors lie in this span."""
        try:
            return work()
        except ParseError:
            raise
        except InputError as error:
            raise self.error(span, str(error)) from None

    def set_ideal(self, name: str, statement: range, generators: range) -> None:
        if self.ideal is not None:
            raise self.error(statement, "this is a second ideal: keep one in the file")
        self.ideal = name, generators

    def refuse_changes(self, statement: range) -> None:
        """Other statements are passed over, unless they could change what has been read."""
        names = [name for name, _ in (*self.definitions, *filter(None, [self.ideal]))]
        for target in re.finditer(
            r"\b(\w++)\s*+(?:\[[^]=]{,50}\])?\s*:?=(?![=>])", self.at(statement)
        ):
            if target[1] in names:
                cause = f"this changes {shorten(target[1])}, and only declarations are read"
                raise self.error(statement, cause)

    def read(self, ring: Ring) -> PolyList:
        if self.ideal is None:
            raise InputError("the script declares no ideal by its generators")
        generators = self.ideal[1]
        if (polys := ring._handle.parse_list(self.at(generators), 0)) is not None:
            return polys
        defined: dict[str, Poly] = {}
        for name, span in self.definitions:
            if span.start < generators.start:
                values = parse_list(ring, self.text, span, defined=defined, short=self.short)
                if len(values) != 1 or name in ring._names:
                    raise self.error(span, f"cannot read this as the polynomial {shorten(name)}")
                defined[name] = values[0]
        found = parse_list(ring, self.text, generators, defined=defined, short=self.short)
        return ring._handle.collect(found)


def index_range(first: str, last: str) -> range:
    if max(len(first), len(last)) > 9 or abs(int(last) - int(first)) >= MAX_VARIABLES:
        raise InputError(f"this range passes the limit of {MAX_VARIABLES} variables")
    step = 1 if int(first) <= int(last) else -1
    return range(int(first), int(last) + step, step)


def renamed(ring: Ring, polys: PolyList, names: list[str]) -> PolyList:
    """The same polynomials, to be printed with names that our own rings need not allow."""
    if len(set(names)) < len(names):
        raise InputError("two of the variables would get the same name in this format")
    if not names:
        raise InputError("this format needs at least one variable")
    twin = _core.Ring(names, ring.domain.characteristic, stages(ring.order, len(names)))
    return twin.convert(polys, range(len(names)))


def order_matrix(ring: Ring) -> list[list[int]]:
    """A square matrix of the ring's order."""
    size = len(ring.variables)
    rows: list[list[int]] = []
    for kind, first, weights in stages(ring.order, size):
        places = range(first, first + len(weights))
        if kind == "weight":
            candidates = [[0] * first + [*weights] + [0] * (size - places.stop)]
        else:
            sign, places = (1, places) if kind == "lex" else (-1, places[::-1])
            candidates = [[sign * (column == place) for column in range(size)] for place in places]
        for row in candidates:
            if rank([*rows, row]) > len(rows):
                rows.append(row)
    return rows


def unused_name(letter: str, taken: list[str]) -> str:
    stems = {re.sub(r"[_(].*", "", name) for name in taken}
    names = (letter + (str(number) if number else "") for number in range(len(stems) + 1))
    return next(name for name in names if name not in stems)
