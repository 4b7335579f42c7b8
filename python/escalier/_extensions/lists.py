"""Lists of polynomials over the further domains, and how they move between rings."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

from escalier._controls import Controls
from escalier._errors import InputError, add_place
from escalier._extensions import division
from escalier._polynomial import quotient

if TYPE_CHECKING:
    from escalier._core import Poly, PolyList, _Limits, _Report
    from escalier._extensions.flat import FlatPoly, FlatRing
    from escalier._ring import Ring


class FlatList:
    def __init__(
        self, ring: FlatRing, polys: Iterable[FlatPoly], conditions: Iterable[Poly] = ()
    ) -> None:
        self.ring = ring
        self.polys = list(polys)
        self.conditions = list(conditions)
        """Polynomials in the parameters that were divided by on the way here."""

    def __len__(self) -> int:
        return len(self.polys)

    def get(self, index: int) -> FlatPoly:
        return self.polys[index]

    def equals(self, other: FlatList) -> bool:
        pairs = zip(self.polys, other.polys, strict=True)
        return len(self) == len(other) and all(f.equals(g) for f, g in pairs)

    def text(self, header: str, separator: str, footer: str, spaced: bool) -> str:
        texts = (f.text() if spaced else f.text().replace(" ", "") for f in self.polys)
        return header + separator.join(texts) + footer

    def to_bytes(self) -> bytes:
        parts = [part for f in self.polys for part in (f.numerator, f.below)]
        if self.conditions:
            parts += [self.ring.core.constant(0, 1)] * 2 + self.conditions
        return self.ring.core.collect(parts).to_bytes()

    def numerators(self) -> PolyList:
        return self.ring.core.collect([f.numerator for f in self.polys])

    def leads(self) -> PolyList:
        """The leading monomials, in the ring of the variables alone."""
        plain = self.ring.plain._handle
        return plain.collect([plain.from_terms([(f.lead, 1, 1)]) for f in self.polys if f])

    def normal_forms(self, polys: FlatList, limits: _Limits | None = None) -> FlatList:
        forms = self.ring.normal_forms(self, polys, limits or (None, None, None, None, None))
        return FlatList(self.ring, forms)

    def is_groebner(self) -> bool:
        basis, given = self.groebner(certify=True)[0], [f for f in self.polys if f]
        return all(any(division.leads_divide(f, g) for f in given) for g in basis.polys)

    def minimal(self) -> FlatList:
        self.ring.domain._require_field("a monic basis")
        kept: list[FlatPoly] = []
        for f in division.ascending(self.polys):
            if not any(division.leads_divide(g, f) for g in kept):
                kept.append(f.monic())
        return FlatList(self.ring, reversed(kept))

    def interreduce(self) -> FlatList:
        self.ring.domain._require_field("a monic basis")
        return FlatList(self.ring, division.interreduce(self.polys))

    def groebner(
        self,
        algorithm: str = "auto",
        threads: int | None = None,
        timeout: float | None = None,
        seed: int | None = None,
        progress: _Report | None = None,
        max_memory: int | None = None,
        first_primes: object = None,
        basis_in: object = None,
        certify: bool = False,
        eliminated: int = 0,
    ) -> tuple[FlatList, Any]:
        # The core has the list of algorithms, and the message for a wrong one.
        if algorithm != "auto":
            self.ring.core.collect([]).groebner(algorithm)
        with Controls(algorithm, threads, timeout, max_memory, seed, certify, None).start() as run:
            run._report = progress
            run.check()
            basis, stats = self.ring.basis(run, self)
        basis.polys = [f for f in basis.polys if not any(f.lead[:eliminated])]
        return basis, stats


def adopt(ring: Ring, source: Ring, polys: Any) -> Any:
    """`Ring._adopt` where either domain is a further one. Variables and generators go by name."""
    inner: Any = ring._handle
    flat = ring if ring.domain._is_plain else inner.flat
    if source.domain._is_plain:
        above, below = flat._adopt(source, polys), None
    else:
        above = flat._adopt(polys.ring.flat, polys.numerators())
        below = flat._adopt(
            polys.ring.flat, polys.ring.core.collect([f.below for f in polys.polys])
        )
    results = []
    for index in range(len(above)):
        try:
            pair = [part.get(index) for part in (above, below) if part is not None]
            pair = pair if flat is ring else [inner.make(part) for part in pair]
            results.append(quotient(ring, *pair) if len(pair) > 1 else pair[0])
        except InputError as error:
            add_place(error, f"polynomial {index + 1}")
            raise
    adopted = inner.collect(results)
    if source.domain == ring.domain and polys.conditions:
        kept = flat._adopt(polys.ring.flat, polys.ring.core.collect(polys.conditions))
        adopted.conditions = [kept.get(index) for index in range(len(kept))]
    return adopted
