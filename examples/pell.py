"""The simultaneous Pell equations a*x^2 - c*z^2 = 1 and b*y^2 - d*z^2 = 1, reduced by
elimination."""

from math import isqrt

import escalier as es

PELL = ["a*x^2 - c*z^2 = 1", "b*y^2 - d*z^2 = 1"]

[conic] = es.Ideal(PELL, parameters="a, b, c, d").eliminate("z").basis()
print("without z, one Pell-like equation is left:", conic * conic.denominator(), "= 0")

# With u = z^2 and v = x*y*z, each solution is an integer point of an elliptic curve.
[curve] = (
    es.Ideal([*PELL, "u = z^2", "v = x*y*z"], parameters="a, b, c, d").eliminate("x, y, z").basis()
)
print("all solutions lie on", curve * curve.denominator(), "= 0")

values = {"a": 1, "b": 1, "c": 2, "d": 6}
found = []
for z in range(1, 1000):
    x, y = isqrt(1 + values["c"] * z * z), isqrt(1 + values["d"] * z * z)
    if conic.subs(values)(x, y) == 0 and curve.subs(values)(z * z, x * y * z) == 0:
        found.append((x, y, z))
print(f"for {values} and z under 1000:", found)
assert found == [(3, 5, 2)]
