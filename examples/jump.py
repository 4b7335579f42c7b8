"""The basis of x^2 + e*x*y + y^2 - 1 and y^3 - 3*x^2*y jumps at e = 0. Its solutions do not."""

import escalier as es

SYSTEM = ["x^2 + e*x*y + y^2 - 1", "y^3 - 3*x^2*y"]

generic = es.groebner(SYSTEM, parameters="e", order="lex")
print(*generic, f"where none of {generic.conditions} is zero", sep="\n")

values = [0, 1e-6, 1e-3]
bases = es.Family(SYSTEM, "x, y", "e", order="lex").groebner([[e] for e in values])
at_zero = es.solve(bases[0]).to_numpy()
for e, basis in zip(values, bases, strict=True):
    largest = max(abs(coefficient) for f in basis for _, coefficient in f.terms())
    moved = max(abs(at_zero - point).max(axis=1).min() for point in es.solve(basis).to_numpy())
    print(
        f"e = {e}: leading monomials {basis.leading_monomials()}, "
        f"coefficients up to {float(largest):.3g}, solutions moved by {moved:.3g}"
    )
    assert moved <= e
assert bases[0].leading_monomials() != bases[1].leading_monomials()
