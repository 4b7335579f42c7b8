"""LaTeX for notebooks. It is cut short, because a browser stalls on thousands of terms."""

import re
from collections.abc import Sequence
from fractions import Fraction

from escalier._core import format_integer
from escalier._polynomial import Polynomial

_MAX_TERMS = 50
_MAX_POLYNOMIALS = 30
_MAX_DIGITS = 200
_GREEK = re.compile(
    "[Gg]amma|[Dd]elta|[Tt]heta|[Ll]ambda|[Xx]i|[Pp]i|[Ss]igma|[Uu]psilon|[Pp]hi|[Pp]si|[Oo]mega"
    "|alpha|beta|epsilon|zeta|eta|iota|kappa|mu|nu|rho|tau|chi"
)
_INDEXED = re.compile(r"([^\W\d_]+)_?([0-9]+)")


def polynomial_latex(polynomial: Polynomial) -> str:
    names = polynomial.ring.variables
    pieces = []
    for powers, coefficient in polynomial._handle.terms(_MAX_TERMS):
        factors = [
            _variable(name) + (f"^{{{power}}}" if power > 1 else "")
            for name, power in zip(names, powers, strict=True)
            if power
        ]
        if abs(coefficient) != 1 or not factors:
            factors.insert(0, _magnitude(coefficient))
        pieces += ["-" if coefficient < 0 else "+", *factors]
    if (hidden := len(polynomial._handle) - _MAX_TERMS) > 0:
        pieces.append(rf"+ \cdots \text{{({hidden} more terms)}}")
    return " ".join(pieces).removeprefix("+ ") or "0"


def list_latex(polynomials: Sequence[Polynomial], brackets: tuple[str, str] = ("[", "]")) -> str:
    rows = [polynomial_latex(f) for f in polynomials[:_MAX_POLYNOMIALS]]
    if (hidden := len(polynomials) - _MAX_POLYNOMIALS) > 0:
        rows.append(rf"\text{{({hidden} more polynomials)}}")
    body = r"\begin{array}{l}" + r" \\ ".join(rows) + r"\end{array}"
    return rf"\left{brackets[0]}{body}\right{brackets[1]}"


def _variable(name: str) -> str:
    if indexed := _INDEXED.fullmatch(name):
        return f"{_variable(indexed[1])}_{{{indexed[2]}}}"
    if _GREEK.fullmatch(name):
        return "\\" + name
    # Of the characters that a name may hold, only the underscore means something to TeX.
    escaped = name.replace("_", r"\_")
    return escaped if len(name) == 1 else rf"\mathit{{{escaped}}}"


def _magnitude(number: Fraction | int) -> str:
    numerator = _integer(abs(number.numerator))
    if number.denominator == 1:
        return numerator
    return rf"\frac{{{numerator}}}{{{_integer(number.denominator)}}}"


def _integer(number: int) -> str:
    digits = format_integer(number)
    if len(digits) <= _MAX_DIGITS:
        return digits
    return rf"\underbrace{{{digits[:10]} \ldots {digits[-10:]}}}_{{{len(digits)} \text{{ digits}}}}"
