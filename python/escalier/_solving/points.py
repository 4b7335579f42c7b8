"""One solution over QQ: its rational coordinates, and enclosures of the others."""

from __future__ import annotations

import math
from dataclasses import dataclass
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from flint import acb, arb, fmpq

from escalier._pickling import stored
from escalier._solving.roots import exact_polynomial, precision

if TYPE_CHECKING:
    from escalier._solving.algebraic import Representation
    from escalier._solving.roots import ComplexRoot, RealRoot

_FLOAT_BITS = 53
_FIRST_BITS = 80
# A part of a complex number that is still not told from zero at this accuracy rounds to zero.
_LAST_BITS = 320


def _bits(digits: int) -> int:
    return math.ceil(digits * math.log2(10)) + 2


def _nearest(value: Fraction) -> float:
    try:
        return float(value)
    except OverflowError:
        return math.inf if value > 0 else -math.inf


def _rounded(mantissa: int, exponent: int) -> Fraction:
    """To the bits of a float, without its limits on the exponent."""
    surplus = max(mantissa.bit_length() - _FLOAT_BITS, 0)
    mantissa, exponent = (2 * mantissa + 2**surplus) >> (surplus + 1), exponent + surplus
    return Fraction(mantissa << max(exponent, 0), 1 << max(-exponent, 0))


def _rounded_part(part: Any, is_final: bool) -> Fraction | None:
    """What all of an `arb` rounds to, so that equal numbers get equal floats."""
    with precision(part.bits() + 64):
        lower, upper = (_rounded(*map(int, end.man_exp())) for end in (part.lower(), part.upper()))
    if lower == upper:
        return lower
    if is_final:
        return Fraction(0) if part.contains(0) else lower
    return None


class AlgebraicPoint:
    """The solution at one root; that is `None` if all the coordinates are `exact`."""

    def __init__(
        self,
        representation: Representation,
        root: RealRoot | ComplexRoot | None,
        exact: list[Fraction | None],
        multiplicity: int,
        digits: int,
    ) -> None:
        self.multiplicity = multiplicity
        self.position = 0
        """Its place among all the points of the representation."""
        # The coefficients are rational, so a real root gives a real point; and t is real at one.
        self.is_real = root is None or root.is_real
        self.family: object = representation
        self._representation = representation
        self._root = root
        self._exact = exact
        self._irrational = [index for index, value in enumerate(exact) if value is None]
        self._balls: dict[int, Any] = {}
        self._real_coordinates: dict[int, bool] = {}
        if self._irrational:
            self._enclose(self._irrational[0], max(_bits(digits), _FIRST_BITS))
        self._parts = [self._round(index) for index in range(len(exact))]
        self.key = (not self.is_real, self._parts)

    def exact(self, index: int) -> Fraction | None:
        return self._exact[index]

    def approximate(self, index: int) -> complex:
        return complex(*map(_nearest, self._parts[index]))

    def ball(self, index: int, digits: int) -> Any:
        if (value := self._exact[index]) is not None:
            with precision(_bits(digits) + 8):
                return arb(fmpq(value.numerator, value.denominator))
        is_real = self._is_real(index)
        ball = self._enclose(index, _bits(digits))
        return ball.real if is_real else ball

    def minimal_polynomial(self, index: int) -> list[int]:
        if (value := self._exact[index]) is not None:
            return [-value.numerator, value.denominator]
        return list(map(int, self._minimal(index).coeffs()))

    def to_sympy(self, index: int) -> Any:
        import sympy

        if (value := self._exact[index]) is not None:
            return sympy.Rational(value.numerator, value.denominator)
        polynomial = sympy.Poly(self.minimal_polynomial(index)[::-1], sympy.Symbol("x"))
        roots = self._representation.roots_of(self._minimal(index))
        position, bits = self._locate(index)
        if position < len(roots.real):
            return sympy.rootof(polynomial, position)
        # SymPy lists the other roots in an order of its own.
        numbers = range(len(roots.real), polynomial.degree())
        candidates = [sympy.rootof(polynomial, number) for number in numbers]
        while len(candidates) > 1:
            ball = self._enclose(index, bits)
            candidates = [root for root in candidates if _enclosure(root, bits).overlaps(ball)]
            bits *= 2
        return candidates[0]

    def __reduce__(self) -> Any:
        floats = [
            None if self._exact[i] is not None else self.approximate(i)
            for i in range(len(self._exact))
        ]
        facts = self.position, self.multiplicity, self.is_real
        return StoredPoint(self._representation, *facts, self._exact, floats).__reduce__()

    def _enclose(self, index: int, bits: int) -> Any:
        representation, root, balls = self._representation, self._root, self._balls
        assert root is not None
        while index not in balls or balls[index].rel_accuracy_bits() < bits:
            lost = representation.lost_bits
            enclosure = root.enclosure(bits + lost)
            balls = representation.evaluate(enclosure, self._irrational, bits + lost + 16)
            accuracy = min(ball.rel_accuracy_bits() for ball in balls.values())
            lost = max(lost + bits - accuracy + 32, 0) if accuracy > 0 else 2 * lost + bits
            representation.lost_bits = lost
            if accuracy >= bits:
                self._balls = balls
            balls = self._balls
        return balls[index]

    def _round(self, index: int) -> list[Fraction]:
        if (value := self._exact[index]) is not None:
            return [value, Fraction(0)]
        bits = _FIRST_BITS
        while True:
            ball = self._enclose(index, bits)
            parts = [_rounded_part(part, bits >= _LAST_BITS) for part in (ball.real, ball.imag)]
            if None not in parts:
                return [part or Fraction(0) for part in parts]
            bits *= 4

    def _is_real(self, index: int) -> bool:
        """A solution that is not real can still have real coordinates."""
        if self.is_real or not self._enclose(index, _FIRST_BITS).imag.contains(0):
            return self.is_real
        if index not in self._real_coordinates:
            roots = self._representation.roots_of(self._minimal(index))
            self._real_coordinates[index] = self._locate(index)[0] < len(roots.real)
        return self._real_coordinates[index]

    def _minimal(self, index: int) -> Any:
        """Of the factors of the variable's eliminant, the one that vanishes here."""
        factors, bits = self._representation.eliminant_factors(index), _FIRST_BITS
        while len(factors) > 1:
            ball = self._enclose(index, bits)
            with precision(2 * bits):
                factors = [f for f in factors if exact_polynomial(f)(ball).contains(0)]
            bits *= 2
        return factors[0]

    def _locate(self, index: int) -> tuple[int, int]:
        """Which root of its minimal polynomial a coordinate is, with the real ones first and
        ascending; and the accuracy that showed it."""
        roots = self._representation.roots_of(self._minimal(index))
        listed: list[RealRoot | ComplexRoot]
        listed = [*roots.real, *([] if self.is_real else roots.non_real())]
        candidates, bits = list(enumerate(listed)), _FIRST_BITS // 2
        while len(candidates) > 1:
            bits *= 2
            ball = acb(self._enclose(index, bits))
            candidates = [c for c in candidates if ball.overlaps(acb(c[1].enclosure(bits)))]
        return candidates[0][0], bits


@dataclass(eq=False)
class StoredPoint:
    """A point from a pickle. Its root is isolated again only when more than floats is asked for."""

    family: Representation
    position: int
    multiplicity: int
    is_real: bool
    values: list[Fraction | None]
    floats: list[complex | None]

    def exact(self, index: int) -> Fraction | None:
        return self.values[index]

    def approximate(self, index: int) -> complex:
        value = self.values[index]
        return complex(self.floats[index] or 0) if value is None else complex(_nearest(value))

    def ball(self, index: int, digits: int) -> Any:
        return self._point().ball(index, digits)

    def minimal_polynomial(self, index: int) -> list[int]:
        return self._point().minimal_polynomial(index)

    def to_sympy(self, index: int) -> Any:
        return self._point().to_sympy(index)

    def __reduce__(self) -> Any:
        facts = self.position, self.multiplicity, self.is_real
        return stored("AlgebraicPoint", self.family, *facts, self.values, self.floats)

    def _point(self) -> AlgebraicPoint:
        return self.family.point(self.position, self.is_real)


def _enclosure(number: Any, bits: int) -> Any:
    """Of an algebraic number of SymPy's, whose `evalf` is right to the digits asked for."""
    digits = bits // 3 + 10
    parts = number.evalf(digits).as_real_imag()
    with precision(4 * digits):
        centre = acb(*(arb(str(part)) for part in parts))
        error = arb(0, (abs(centre) / 2**bits).upper())
        return centre + acb(error, error)
