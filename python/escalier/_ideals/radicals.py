"""Radicals: the polynomials that vanish wherever an ideal does."""

from __future__ import annotations

from escalier import _core
from escalier._ideals.elimination import eliminate, listed, quotient, with_inverse

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

    from escalier._basis import GroebnerBasis
    from escalier._controls import Run
    from escalier._ideals.ideal import Ideal
    from escalier._polynomial import Polynomial


def contains(run: Run, ideal: Ideal, f: Polynomial) -> bool:
    basis = ideal._basis(run, "grevlex")
    # The general test takes a step for each unit of an exponent, where a monomial can be squared.
    power, highest = run.normal_forms(basis, [f])[0], max((g.degree() for g in basis), default=0)
    for _ in range(highest.bit_length() if basis.ring.domain._is_field else 0):
        if len(power._handle) == 1 and power.degree() <= min(highest, _core.MAX_EXPONENT // 2):
            power = run.normal_forms(basis, [power.monic() ** 2])[0]
    if not power:
        return True
    system = with_inverse(basis, f)
    return run.basis(system, system.ring) == [1]


def exponent(run: Run, ideal: Ideal, f: Polynomial) -> int | None:
    basis = ideal._any_basis(run)

    def reduced(g: Polynomial) -> Polynomial:
        return run.normal_forms(basis, [g])[0]

    squares = [reduced(f)]
    if squares[0] and not contains(run, ideal, f):
        return None
    while squares[-1]:
        squares.append(reduced(squares[-1] * squares[-1]))
    # The binary digits of the largest power that is not in the ideal, from the top.
    power, largest = basis.ring(1), 0
    for place in reversed(range(len(squares) - 1)):
        if product := reduced(power * squares[place]):
            power, largest = product, largest + 2**place
    return largest + 1


def radical(run: Run, ideal: Ideal) -> Sequence[Polynomial]:
    ideal.ring.domain._require_field("a radical")
    size = ideal._measure(run)
    basis, ring = size.basis, size.basis.ring
    if all(len(f._handle) == 1 for f in basis):
        supports = ([min(power, 1) for power in f.terms()[0][0]] for f in basis)
        return run.basis(listed(ring, (ring.from_terms([(s, 1)]) for s in supports)), ring)
    if len(basis) == 1:
        return [_squarefree_part(run, basis[0])]
    size.require_finite(run, "then only a principal or monomial ideal has its radical computed")
    # Seidenberg's lemma: it is enough that each variable has an equation without repeated roots.
    equations = []
    for name in reversed(ring.variables):
        equation = _values_of(run, basis, name)
        if equation.degree() == size.degree:
            return basis
        equations.append(equation)
    remainders = [f for f in run.normal_forms(basis, equations) if f]
    return run.basis(listed(ring, [*basis, *remainders]), ring) if remainders else basis


def _values_of(run: Run, basis: GroebnerBasis, name: str) -> Polynomial:
    """The polynomial whose simple roots are the values of a variable at the solutions."""
    ring = basis.ring
    line = ring._replace([name], None, "grevlex")
    if ring.domain.characteristic or not ring.domain._is_plain:
        return _squarefree_part(run, eliminate(run, basis, line)[0])
    coefficients = _core.parametrize(basis._handle, ring._position(name), run.limits())[1][0][0]
    return line.from_terms(((power,), value) for power, value in enumerate(coefficients))


def _squarefree_part(run: Run, f: Polynomial) -> Polynomial:
    ring = f.ring
    if not ring.domain._is_plain:
        if 0 < ring.domain.characteristic <= f.degree():
            ring.domain._require_plain("a radical with degrees as high as the characteristic")
        return quotient(run, listed(ring, [f]), map(f.diff, ring.variables))[0]
    from escalier._interop import flint

    return flint.squarefree_part(f)
