"""Pappus's theorem, and a lemma on congruences, each with a certificate."""

import escalier as es
from escalier.apps import prove

Point = tuple[es.Polynomial | int, es.Polynomial | int]


def collinear(p: Point, q: Point, r: Point) -> object:
    return (q[0] - p[0]) * (r[1] - p[1]) - (r[0] - p[0]) * (q[1] - p[1])


# A, B, C lie on one axis and D, E, F on the other. P, Q, R are where their cross joins meet.
px, py, qx, qy, rx, ry, a, b, c, d, e, f = es.Ring("px, py, qx, qy, rx, ry, a, b, c, d, e, f").gens
A, B, C, D, E, F = (a, 0), (b, 0), (c, 0), (0, d), (0, e), (0, f)
P, Q, R = (px, py), (qx, qy), (rx, ry)
joins = [(A, E, P), (B, D, P), (A, F, Q), (C, D, Q), (B, F, R), (C, E, R)]
hypotheses = [collinear(*points) for points in joins]
not_parallel = [a * d - b * e, a * d - c * f, b * e - c * f]

pappus = prove(hypotheses, collinear(P, Q, R), nonzero=not_parallel)
print("P, Q and R are collinear:", pappus)
assert pappus.check()

variant = prove(hypotheses, collinear(P, Q, A), nonzero=not_parallel)
print("P, Q and A are collinear:", variant)
assert not variant

lemma = prove(["coprime(a, n)", "a*x = a*y (mod n)"], "x = y (mod n)")
print("a unit modulo n cancels:", lemma)
assert lemma.check()
