"""The names of variables."""

from __future__ import annotations

from collections.abc import Iterable

from escalier._errors import InputError, InputTypeError
from escalier._messages import brief, shorten

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import TypeAlias

    Variables: TypeAlias = str | Iterable[object]


MAX_VARIABLES = 10_000


def is_name(text: str) -> bool:
    """Letters, digits and underscores, and perhaps indices as in x[1,2]."""
    stem, bracket, indices = text.partition("[")
    if bracket and not (
        indices.endswith("]")
        and indices.isascii()
        and all(map(str.isdigit, indices[:-1].split(",")))
    ):
        return False
    # An identifier may hold a middle dot, which reads as a product.
    return stem.isidentifier() and stem.replace("_", "a").isalnum()


def _split(text: str) -> list[str]:
    if not any(bracket in text for bracket in "[{("):
        return text.replace(",", " ").split()
    import re

    return re.findall(r"(?:[^\s,\[{(]|[\[{(][^\]})]*[\]})]?)+", text)


def _standard(name: str) -> str:
    if is_name(name):
        return name
    from escalier._parsing.spelling import standard

    # A superscript is no part of a name, and must not turn into a digit.
    is_spelling = any(mark in name for mark in "\\{([") or "\u2080" <= name[-1:] <= "\u2089"
    return standard(name) if is_spelling else name


def as_names(variables: Variables) -> tuple[str, ...]:
    """Distinct names, from `"x, y"`, `"x y"` or a sequence of things that print as names."""
    if isinstance(variables, str):
        names = tuple(_split(variables))
    elif isinstance(variables, (set, frozenset)):
        raise InputTypeError("a set has no order: list the variables, largest first")
    elif isinstance(variables, Iterable):
        names = tuple(map(str, variables))
    else:
        raise InputTypeError(
            f'variables must be a string such as "x, y" or a sequence, not {brief(variables)}'
        )
    if len(names) > MAX_VARIABLES:
        raise InputError(f"{len(names)} variables are past the limit of {MAX_VARIABLES}")
    names, seen = tuple(map(_standard, names)), set()
    for name in names:
        if not is_name(name):
            raise InputError(
                f"{brief(name)} cannot name a variable: use letters, digits and underscores, "
                "and do not start with a digit"
            )
        if name in seen:
            raise InputError(f"the variable {shorten(name)} is listed twice")
        seen.add(name)
    return names


def fresh_names(taken: Iterable[str], count: int) -> list[str]:
    prefix = "_" * (1 + max((len(name) - len(name.lstrip("_")) for name in taken), default=0))
    return [f"{prefix}t{number}" for number in range(count)]


def natural_order(names: Iterable[str]) -> tuple[str, ...]:
    """Sort names with their digits read as numbers, so that `x2` comes before `x10`."""
    import re

    def key(name: str) -> tuple[list[tuple[int, str]], str]:
        # Text and digits alternate. Of two numbers, the one with fewer digits is smaller.
        parts = re.split("0*([0-9]+)", name)
        return [(len(part) * (index % 2), part) for index, part in enumerate(parts)], name

    return tuple(sorted(names, key=key))
