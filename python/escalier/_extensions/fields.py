"""Checking the modulus of an algebraic extension."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import flint

from escalier._errors import InputError
from escalier._inputs import gather
from escalier._messages import brief
from escalier._polynomial import Polynomial

if TYPE_CHECKING:
    from escalier._core import Poly
    from escalier._domains import Domain

_MAX_DEGREE = 10_000


def univariate(f: Poly, index: int, p: int) -> Any:
    """As a polynomial of python-flint, if it has only the variable at `index`."""
    coefficients: list[Any] = [0] * (f.degree(index) + 1)
    for powers, value in f.terms():
        coefficients[powers[index]] = value if p else flint.fmpq(value.numerator, value.denominator)
    return flint.fmpz_mod_poly_ctx(p)(coefficients) if p else flint.fmpq_poly(coefficients)


def as_modulus(modulus: Any, base: Domain) -> Polynomial:
    """Monic and irreducible, in a ring of its one variable."""
    ring, polys = gather([modulus], None, base, "grevlex")
    f = Polynomial(ring, polys.get(0))
    used = [name for name in ring.variables if f.degree(name) > 0]
    if len(used) != 1:
        raise InputError(f"a modulus is a polynomial in one variable, and {brief(f)} is not")
    if f.degree() > _MAX_DEGREE:
        raise InputError(f"the modulus has degree {f.degree()}, past the limit of {_MAX_DEGREE}")
    line = ring._replace(used, None, None)
    f, p = line(f).monic(), base.characteristic
    factor = univariate(f._handle, 0, p).factor()[1][0][0]
    if factor.degree() < f.degree():
        shown = line.from_terms(((power,), int(c)) for power, c in enumerate(factor.coeffs()))
        raise InputError(
            f"the modulus {brief(f)} is reducible over {brief(base)}, so it gives no field: "
            f"it has the factor {brief(shown)}"
        )
    return f
