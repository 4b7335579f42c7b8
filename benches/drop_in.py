"""`escalier.sympy.groebner` against SymPy's own, from expressions to expressions."""

import argparse
import sys
from time import perf_counter
from typing import Any

import sympy

import escalier as es
import escalier.sympy
from report import Table, describe_setting


def _timed(module: Any, polys: list[Any], symbols: list[Any]) -> tuple[float, float, Any]:
    """The seconds for the basis, those with its expressions too, and the basis."""
    sympy.core.cache.clear_cache()
    start = perf_counter()
    basis = module.groebner(polys, *symbols, order="grevlex")
    middle = perf_counter()
    list(basis.exprs)
    return middle - start, perf_counter() - start, basis


def main() -> int:
    argparse.ArgumentParser(description=__doc__).parse_args()
    print(describe_setting(), end="\n\n")
    table = Table(["system", "SymPy", "escalier", "ratio", "ratio with .exprs"])
    cases = {
        "textbook": (es.loads("x^3 - 2*x*y, x^2*y - 2*y^2 + x"), 200),
        "katsura6": (es.systems.katsura(6), 1),
        "cyclic6": (es.systems.cyclic(6), 1),
    }
    for name, (system, repeats) in cases.items():
        arguments = [f.to_sympy() for f in system], [x.to_sympy() for x in system.ring.gens]
        theirs, ours = [], [_timed(escalier.sympy, *arguments) for _ in range(2)]
        for _ in range(repeats):
            theirs.append(_timed(sympy, *arguments))
            ours.append(_timed(escalier.sympy, *arguments))
        if theirs[0][2] != ours[0][2]:
            sys.exit(f"{name}: the bases differ")
        slow, fast, slow_whole, fast_whole = (
            min(run[k] for run in runs) for k in (0, 1) for runs in (theirs, ours)
        )
        table.add(
            [
                name,
                f"{slow:.5f}",
                f"{fast:.5f}",
                f"{slow / fast:.1f}",
                f"{slow_whole / fast_whole:.1f}",
            ]
        )
    return 0


if __name__ == "__main__":
    sys.exit(main())
