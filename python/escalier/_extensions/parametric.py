"""Rational functions in parameters.

Two routes take turns. The core computes the basis of the flat ring, which is one over the fractions
too. That is quick with few parameters, but it also works out every special case. Buchberger's
algorithm on FLINT's polynomials ignores those, and wins where the parameters are many.
"""

from __future__ import annotations

from collections.abc import Generator, Iterable
from functools import cached_property
from math import lcm
from time import monotonic
from typing import TYPE_CHECKING, Any

import flint

from escalier import _core
from escalier._errors import MemoryLimit, Timeout
from escalier._extensions.flat import FlatPoly, FlatRing
from escalier._extensions.fraction_free import Completion, Reducer, Row, finished
from escalier._extensions.lists import FlatList
from escalier._ring import shared_ring

if TYPE_CHECKING:
    from escalier._controls import Run
    from escalier._core import Poly, PolyList, _Limits

_FIRST_TURN = 0.003
_GROWTH = 3


class ParametricRing(FlatRing):
    @cached_property
    def context(self) -> Any:
        """FLINT's ring of the parameters: over the integers, or modulo the characteristic."""
        names, p = self._plain_names[self.count :], self.domain.characteristic
        if not p:
            return flint.fmpz_mpoly_ctx.get(names, ordering="degrevlex")
        kind: Any = flint.nmod_mpoly_ctx if p < 2**64 else flint.fmpz_mod_mpoly_ctx
        return kind.get(names, ordering="degrevlex", modulus=p)

    @cached_property
    def _plain_names(self) -> tuple[str, ...]:
        return tuple(f"v{index}" for index in range(len(self.flat.variables)))

    def to_flint(self, polys: Iterable[Poly]) -> list[Any]:
        """Polynomials in the parameters, all times one number that clears their denominators."""
        count, lists = self.count, [f.terms() for f in polys]
        scale = lcm(*{value.denominator for terms in lists for _, value in terms})
        return [
            self.context.from_dict(
                {e[count:]: c.numerator * (scale // c.denominator) for e, c in terms}
            )
            for terms in lists
        ]

    def from_flint(self, f: Any) -> Poly:
        # Text is FLINT's fastest way out.
        reader = shared_ring(self._plain_names, self.flat.domain, self.flat.order)._handle
        poly = reader.parse(str(f))
        assert poly is not None
        return self.core.collect([poly]).get(0)

    def to_row(self, numerator: Poly, denominator: Poly) -> tuple[Row, Any]:
        parts = numerator.split(self.count, None)
        *coefficients, below = self.to_flint([*(part for _, part in parts), denominator])
        return {e: c for (e, _), c in zip(parts, coefficients, strict=True)}, below

    def from_row(self, row: Row, denominator: Any) -> FlatPoly:
        """The row and the denominator may have no common factor."""
        terms = [self.from_flint(value).mul(self.monomial(e)) for e, value in row.items()]
        return self._scaled(self.core.sum(terms), self.from_flint(denominator))

    def _scaled(self, numerator: Poly, denominator: Poly) -> FlatPoly:
        lead = denominator.split(len(self.flat.variables), 1)[0][1]
        is_whole = denominator.degree(None) == 0 or not len(numerator)
        return FlatPoly(self, numerator.div(lead), None if is_whole else denominator.div(lead))

    def make(self, numerator: Poly, denominator: Poly | None = None) -> FlatPoly:
        if denominator is None:
            return FlatPoly(self, numerator)
        if denominator.degree(None) == 0 or numerator.degree(None) <= 0:
            return self._scaled(numerator, denominator)
        row, below = self.to_row(numerator, denominator)
        common = below
        for value in sorted(row.values(), key=len):
            if (common := common.gcd(value)).is_constant():
                return self._scaled(numerator, denominator)
        return self.from_row({e: value / common for e, value in row.items()}, below / common)

    def quotient(self, numerator: FlatPoly, constant: FlatPoly) -> FlatPoly:
        return self.make(
            numerator.numerator.mul(constant.below), numerator.below.mul(constant.numerator)
        )

    def _rows(self, polys: PolyList) -> list[Row]:
        return [self.to_row(polys.get(index), self.one)[0] for index in range(len(polys))]

    def basis(self, run: Run, polys: FlatList) -> tuple[FlatList, Any]:
        from escalier._stats import Stats

        start, generators = monotonic(), polys.numerators()
        by_pairs = Completion(self, run)
        by_blocks = Completion(self, run)
        winner, stats = self._race(run, generators, by_pairs, by_blocks)
        basis = [self.from_row(element.row, element.coefficient) for element in winner.basis]
        conditions = [f.denominator for f in polys.polys if f.denominator is not None]
        conditions += [self.from_flint(f) for f in winner.reducer.divisors.values()]
        if stats is None:
            counts = by_pairs.pairs, by_pairs.zero_reductions, 0
            stats = Stats("fraction-free", None, 1, 0, 0, *counts, monotonic() - start, {}, ())
        if run._report is not None:
            run._report("done", 0, len(basis), 0, 0)
        return FlatList(self, basis, polys.conditions + conditions), stats

    def _race(
        self, run: Run, generators: PolyList, by_pairs: Completion, by_blocks: Completion
    ) -> tuple[Completion, Any]:
        algorithm, turn = run.controls.algorithm, _FIRST_TURN
        runners: list[tuple[Completion, Generator[None, None, None]]] = []
        if algorithm in ("auto", "buchberger"):
            runners.append((by_pairs, by_pairs.complete(lambda: self._rows(generators))))
        tries_blocks, stats = algorithm != "buchberger", None
        while True:
            if tries_blocks:
                try:
                    flat, stats = self._flat_basis(run, generators, turn if runners else None)
                    runners.insert(0, (by_blocks, by_blocks.adopt(self._minimal_rows(flat))))
                    tries_blocks = False
                except Timeout:
                    run.check()
                except MemoryLimit:
                    if not runners:
                        raise
                    tries_blocks = False
            for runner, steps in runners:
                end = monotonic() + 2 * turn
                for _ in steps:
                    run.check()
                    if monotonic() > end:
                        break
                else:
                    return runner, stats if runner is by_blocks else None
            turn *= _GROWTH

    def _flat_basis(
        self, run: Run, generators: PolyList, seconds: float | None
    ) -> tuple[PolyList, Any]:
        threads, left, seed, report, memory = run.limits()
        limit = min((time for time in (seconds, left) if time is not None), default=None)

        def forward(phase: str, *counts: int) -> None:
            if report is not None and phase != "done":
                report(phase, *counts)

        algorithm, certify = run.controls.algorithm, run.controls.certify
        return generators.groebner(
            algorithm, threads, limit, seed, forward, memory, certify=certify
        )

    def _minimal_rows(self, flat_basis: PolyList) -> list[Row]:
        """Ascending. Of equal leading monomials, that with the smallest coefficient is kept."""
        kept: dict[tuple[int, ...], Poly] = {}
        for index in reversed(range(len(flat_basis))):
            lead = flat_basis.get(index).split(self.count, 1)[0][0]
            if not any(all(map(int.__le__, other, lead)) for other in kept):
                kept[lead] = flat_basis.get(index)
        return self._rows(self.core.collect(list(kept.values())))

    def normal_forms(self, basis: FlatList, polys: FlatList, limits: _Limits) -> list[FlatPoly]:
        reducer = Reducer(self)
        reducer.elements = list(map(reducer.element, self._rows(basis.numerators())[::-1]))
        forms = []
        for f in polys.polys:
            row, below = self.to_row(f.numerator, f.below)
            scale = finished(reducer.reduce(row, keeps_scale=True), limits[1])
            loose = self.from_row(row, scale * below)
            forms.append(self.make(loose.numerator, loose.denominator))
        return forms

    def cofactors(self, run: Run, polys: FlatList, goal: FlatPoly) -> list[FlatPoly] | None:
        """The flat basis shows which multiple of the goal needs no fractions."""
        reducer, generators = Reducer(self), polys.numerators()
        flat_basis = self._flat_basis(run, generators, None)[0]
        reducer.elements = list(map(reducer.element, self._minimal_rows(flat_basis)))
        row = self.to_row(goal.numerator, self.one)[0]
        scale = self.from_flint(finished(reducer.reduce(row, keeps_scale=True), run.limits()[1]))
        grevlex = self.flat._replace(None, None, "grevlex")
        target = grevlex._adopt(self.flat, self.core.collect([goal.numerator.mul(scale)])).get(0)
        found = _core.cofactors(grevlex._adopt(self.flat, generators), target, run.limits())
        if found is None:
            return None
        found, below = self.flat._adopt(grevlex, found), scale.mul(goal.below)
        return [
            self.make(found.get(index).mul(f.below), below) for index, f in enumerate(polys.polys)
        ]
