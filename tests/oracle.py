"""Bases by SymPy, with the orders written out again from their definitions."""

from fractions import Fraction
from typing import NamedTuple

import sympy
from hypothesis import strategies as st
from sympy.polys.groebnertools import groebner
from sympy.polys.orderings import MonomialOrder, grevlex, grlex, lex
from sympy.polys.rings import PolyRing

import escalier as es

ORDER_KINDS = ["lex", "grlex", "grevlex", "block", "weight", "matrix"]
_NAMED = {"lex": lex, "grlex": grlex, "grevlex": grevlex}


class KeyOrder(MonomialOrder):
    """SymPy caches rings by order, and takes any two orders of one class to be equal."""

    is_global = True

    def __init__(self, key):
        self.key = key

    def __call__(self, monomial):
        return self.key(monomial)

    def __eq__(self, other):
        return self is other

    def __hash__(self):
        return id(self)


class OrderPair(NamedTuple):
    ours: object
    theirs: MonomialOrder


@st.composite
def orders(draw, kind, size):
    if kind in _NAMED:
        return OrderPair(kind, _NAMED[kind])
    a, b = (draw(st.sampled_from(sorted(_NAMED))) for _ in range(2))
    if kind == "block":
        cut = draw(st.integers(1, size - 1))
        order = es.BlockOrder((a, cut), (b, size - cut))
        return OrderPair(order, KeyOrder(lambda m: (_NAMED[a](m[:cut]), _NAMED[b](m[cut:]))))
    if kind == "weight":
        weights = draw(st.lists(st.integers(0, 5), min_size=size, max_size=size))
        order = es.WeightOrder(weights, a)
        return OrderPair(order, KeyOrder(lambda m: (_dot(weights, m), _NAMED[a](m))))
    first = draw(st.lists(st.integers(1, 4), min_size=size, max_size=size))
    other = draw(st.lists(st.integers(-3, 3), min_size=size, max_size=size))
    # Signed unit rows at the end give the matrix full rank.
    signs = draw(st.lists(st.sampled_from([1, -1]), min_size=size, max_size=size))
    units = [[signs[i] * (i == j) for j in range(size)] for i in draw(st.permutations(range(size)))]
    rows = [first, other, *units]
    return OrderPair(es.MatrixOrder(rows), KeyOrder(lambda m: tuple(_dot(r, m) for r in rows)))


def reduced_basis(ring, polys, order):
    """The terms of each element, in the form that `Polynomial.terms` gives."""
    p = ring.domain.characteristic
    field = sympy.GF(p) if p else sympy.QQ
    theirs = PolyRing(ring.variables, field, order)

    def convert(c):
        return field(c) if p else field(c.numerator, c.denominator)

    def restore(c):
        return int(c) % p if p else Fraction(int(c.numerator), int(c.denominator))

    generators = [theirs.from_dict({m: convert(c) for m, c in f.terms()}) for f in polys if f]
    return [[(m, restore(c)) for m, c in g.terms()] for g in groebner(generators, theirs)]


def _dot(row, monomial):
    return sum(a * b for a, b in zip(row, monomial, strict=True))
