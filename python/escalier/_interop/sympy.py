"""To and from SymPy, by walking expressions: nothing goes through text."""

from __future__ import annotations

import sys
from functools import reduce
from typing import TYPE_CHECKING, Any

from escalier._domains import GF
from escalier._errors import InputError
from escalier._expansion import Expansion
from escalier._interop import Description
from escalier._messages import brief
from escalier._numbers import as_exponent, decimal_ratio
from escalier._polynomial import Polynomial

try:
    import sympy as sympy
    from sympy.polys.rings import PolyElement
except ModuleNotFoundError as error:
    error.add_note("SymPy is optional; install it with: pip install sympy")
    raise

if TYPE_CHECKING:
    from escalier._core import Poly
    from escalier._ring import Ring


def owns(value: object) -> bool:
    if getattr(value, "is_Matrix", False):
        return False
    return isinstance(value, (sympy.Expr, sympy.Poly, sympy.Rel, PolyElement))


def describe(value: Any) -> Description:
    if isinstance(value, sympy.Poly):
        generators, domain = value.gens, value.domain
    elif isinstance(value, PolyElement):
        generators, domain = value.ring.symbols, value.ring.domain
    else:
        return Description(tuple(map(str, value.free_symbols)), radicals=_radicals(value))
    is_numeric = domain.is_ZZ or domain.is_QQ or domain.is_FiniteField
    is_simple = is_numeric and all(generator.is_Symbol for generator in generators)
    return Description(
        tuple(str(generator) for generator in generators if generator.is_Symbol),
        ordered=True,
        domain=GF(int(domain.characteristic())) if domain.is_FiniteField else None,
        radicals=() if is_simple else _radicals(value.as_expr()),
    )


def _radicals(expression: Any) -> set[Any]:
    from escalier._interop.radicals import radicals_in

    return radicals_in(expression)


def convert(ring: Ring, value: Any) -> Poly:
    if isinstance(value, (sympy.Poly, PolyElement)):
        value = value.as_expr()
    symbols = value.free_symbols
    if len(set(map(str, symbols))) < len(symbols):
        raise InputError(f"{brief(value)} holds different symbols with the same name")
    expansion = Expansion(ring, len(value.args))
    try:
        if isinstance(value, sympy.Eq):
            left, right = (_evaluate(ring, side, expansion) for side in value.args)
            return left.sub(right)
        return _evaluate(ring, value, expansion)
    except RecursionError:
        raise InputError(
            "the SymPy expression nests deeper than Python's recursion limit"
        ) from None


def export(polynomial: Polynomial) -> Any:
    if polynomial.ring.domain._generators:
        return _export_by_parts(polynomial)
    symbols = [sympy.Symbol(name) for name in polynomial.ring.variables]
    terms = [
        sympy.Mul(
            sympy.Rational(coefficient.numerator, coefficient.denominator),
            *(symbol**power for symbol, power in zip(symbols, powers, strict=True) if power),
        )
        for powers, coefficient in polynomial.terms()
    ]
    return sympy.Add(*terms)


def _export_by_parts(polynomial: Polynomial) -> Any:
    f: Any = polynomial._handle
    domain, terms = polynomial.ring.domain, []
    for exponents, part in f.parts:
        value = f.coefficient(part)
        above, below, monomial = (
            export(Polynomial(f.ring.flat, flat))
            for flat in (value.numerator, value.below, f.ring.monomial(exponents))
        )
        if (root := getattr(domain, "_root", None)) is not None:
            above = above.xreplace({sympy.Symbol(domain._generators[0]): root}).expand()
        terms.append(above / below * monomial)
    return sympy.Add(*terms)


def _evaluate(ring: Ring, node: Any, expansion: Expansion) -> Poly:
    core = ring._handle
    if node.is_Symbol and node.is_commutative:
        name = str(node)
        return core.variable(
            ring._positions[name] if name in ring._positions else ring._position(name)
        )
    if node.is_Rational:
        return core.constant(int(node.p), int(node.q))
    if node.is_Float:
        return core.constant(*decimal_ratio(_spelling(node)))
    if node.is_Add:
        return expansion.sum([_evaluate(ring, term, expansion) for term in node.args])
    if node.is_Mul:
        return reduce(
            expansion.product, (_evaluate(ring, factor, expansion) for factor in node.args)
        )
    if node.is_Pow and node.exp.is_Integer:
        base = _evaluate(ring, node.base, expansion)
        power = expansion.power(base, as_exponent(abs(int(node.exp))))
        return power if node.exp >= 0 else expansion.quotient(core.constant(1, 1), power)
    if (root := getattr(ring.domain, "_root", None)) is not None and _radicals(node) == {node}:
        from escalier._interop.radicals import coordinates

        generator = core.variable(len(ring.variables))
        values = enumerate(coordinates(node, root))
        return core.sum([_evaluate(ring, c, expansion).mul(generator.pow(k)) for k, c in values])
    raise InputError(f"{brief(node)} is not a polynomial with coefficients in {brief(ring.domain)}")


def _spelling(number: Any) -> str:
    """Python's `repr` for a `Float` that is a Python float, and else SymPy's own digits."""
    double = float(number)
    exact = sys.float_info.min <= abs(double) <= sys.float_info.max and number == sympy.Float(
        double
    )
    return repr(double) if exact else str(number)
