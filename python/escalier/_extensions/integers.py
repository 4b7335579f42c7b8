"""The integers. The core holds them as rationals, and computes the strong bases."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from escalier import _core
from escalier._errors import InputError
from escalier._extensions.flat import FlatPoly, FlatRing
from escalier._extensions.lists import FlatList
from escalier._messages import shorten

if TYPE_CHECKING:
    from escalier._controls import Run
    from escalier._core import Poly, PolyList, _Limits


class IntegerRing(FlatRing):
    def accepts(self, polys: PolyList) -> bool:
        return _core.is_integral(polys)

    def make(self, numerator: Poly, denominator: Poly | None = None) -> FlatPoly:
        value = numerator if denominator is None else numerator.div(denominator)
        if not self.accepts(self.core.collect([value])):
            raise InputError(f"{shorten(value.text())} has a fraction, which ZZ does not hold")
        return FlatPoly(self, value)

    def quotient(self, numerator: FlatPoly, constant: FlatPoly) -> FlatPoly:
        return self.make(numerator.numerator, constant.numerator)

    def basis(self, run: Run, polys: FlatList) -> tuple[FlatList, Any]:
        basis, stats = _core.strong_basis(polys.numerators(), run.limits())
        if run._report is not None:
            run._report("done", 0, len(basis), 0, 0)
        return self.from_flat(basis), stats

    def normal_forms(self, basis: FlatList, polys: FlatList, limits: _Limits) -> list[FlatPoly]:
        forms = _core.strong_normal_forms(basis.numerators(), polys.numerators(), limits)
        return self.from_flat(forms).polys

    def cofactors(self, run: Run, polys: FlatList, goal: FlatPoly) -> list[FlatPoly] | None:
        found = _core.strong_cofactors(polys.numerators(), goal.numerator, run.limits())
        return None if found is None else self.from_flat(found).polys
