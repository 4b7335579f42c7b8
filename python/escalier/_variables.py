"""The names of variables."""

from __future__ import annotations

from collections.abc import Iterable

from escalier._errors import InputError, InputTypeError
from escalier._messages import brief, shorten

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import TypeAlias

    Variables: TypeAlias = str | Iterable[object]


def is_name(text: str) -> bool:
    # An identifier may hold a middle dot, which reads as a product.
    return text.isidentifier() and text.replace("_", "a").isalnum()


def as_names(variables: Variables) -> tuple[str, ...]:
    """Distinct names, from `"x, y"`, `"x y"` or a sequence of things that print as names."""
    if isinstance(variables, str):
        names = tuple(variables.replace(",", " ").split())
    elif isinstance(variables, (set, frozenset)):
        raise InputTypeError("a set has no order: list the variables, largest first")
    elif isinstance(variables, Iterable):
        names = tuple(map(str, variables))
    else:
        raise InputTypeError(
            f'variables must be a string such as "x, y" or a sequence, not {brief(variables)}'
        )
    seen = set()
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
