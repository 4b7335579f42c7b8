"""Polynomials of other libraries. A library is imported only when one of its values turns up."""

from __future__ import annotations

import sys

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable
    from typing import Any, Protocol

    from escalier._core import Poly
    from escalier._domains import Domain
    from escalier._ring import Ring

    class Library(Protocol):
        def describe(self, value: Any) -> Description: ...
        def convert(self, ring: Ring, value: Any) -> Poly: ...


class Description:
    """What a foreign value says about its ring. `ordered` means that it ranks its variables."""

    __slots__ = ("domain", "order", "ordered", "radicals", "variables")

    def __init__(
        self,
        variables: tuple[str, ...],
        *,
        ordered: bool = False,
        domain: Domain | None = None,
        order: str | None = None,
        radicals: Iterable[Any] = (),
    ) -> None:
        self.variables = variables
        self.ordered = ordered
        self.domain = domain
        self.order = order
        self.radicals = radicals
        """The algebraic numbers in it that are not rational."""


def library_of(value: object) -> Library | None:
    """The module that converts `value`, if it is a single value of SymPy or python-flint."""
    if isinstance(value, (str, int)):
        return None
    if sys.modules.get("sympy") is not None:
        from escalier._interop import sympy

        if sympy.owns(value):
            return sympy
    if type(value).__module__.startswith("flint."):
        from escalier._interop import flint

        if flint.owns(value):
            return flint
    return None
