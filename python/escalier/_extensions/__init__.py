"""The domains beyond QQ and GF(p).

A polynomial over one of them is held by the core in a *flat* ring, whose variables are the ring's
own and then the domain's generators, compared in that order. The classes here wrap such
polynomials, and have the methods of the core's `Ring`, `Poly` and `PolyList`, so that all else
works on either.
"""
