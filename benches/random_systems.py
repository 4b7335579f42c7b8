"""Random systems, each fixed by its arguments. The first argument is the characteristic."""

from functools import cache
from itertools import combinations, combinations_with_replacement
from random import Random

import escalier as es

_RATIONAL_BOUND = 9


def quadrics(p: int, variables: int, count: int) -> list[es.Polynomial]:
    """Dense quadrics. With more of them than variables, a solution is planted."""
    return _dense_system(p, variables, count, degree=2)


def cubics(p: int, variables: int, count: int) -> list[es.Polynomial]:
    """Dense cubics. With more of them than variables, a solution is planted."""
    return _dense_system(p, variables, count, degree=3)


def minors(p: int, variables: int, side: int, size: int) -> list[es.Polynomial]:
    """The minors of one size of a square matrix of affine linear forms."""
    ring, random = _ring(p, variables), Random(f"minors {p} {variables} {side} {size}")
    matrix = [[_dense(ring, 1, random) for _ in range(side)] for _ in range(side)]

    @cache
    def minor(rows: tuple[int, ...], columns: tuple[int, ...]) -> es.Polynomial:
        total = ring(0 if rows else 1)
        for index, column in enumerate(columns):
            rest = minor(rows[1:], columns[:index] + columns[index + 1 :])
            total += (-1) ** index * matrix[rows[0]][column] * rest
        return total

    subsets = list(combinations(range(side), size))
    return [minor(rows, columns) for rows in subsets for columns in subsets]


def _dense_system(p: int, variables: int, count: int, degree: int) -> list[es.Polynomial]:
    ring, random = _ring(p, variables), Random(f"dense {p} {variables} {count} {degree}")
    polys = [_dense(ring, degree, random) for _ in range(count)]
    if count <= variables:
        return polys
    point = [_coefficient(ring, random) for _ in range(variables)]
    return [f - f(*point) for f in polys]


def _ring(p: int, variables: int) -> es.Ring:
    return es.Ring([f"x{index}" for index in range(variables)], es.GF(p) if p else es.QQ)


def _dense(ring: es.Ring, degree: int, random: Random) -> es.Polynomial:
    size = len(ring.variables)
    # The extra index stands for the factor 1.
    products = combinations_with_replacement(range(size + 1), degree)
    return ring.from_terms(
        ([product.count(index) for index in range(size)], _coefficient(ring, random))
        for product in products
    )


def _coefficient(ring: es.Ring, random: Random) -> int:
    p = ring.domain.characteristic
    return random.randrange(p) if p else random.randint(-_RATIONAL_BOUND, _RATIONAL_BOUND)
