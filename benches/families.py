"""`Family`: exact bases against our own `groebner` in a loop, and floats against NumPy's `eig`."""

import argparse
import sys
from collections.abc import Callable
from itertools import combinations_with_replacement
from time import perf_counter

import numpy as np

import escalier as es
from report import Table, describe_setting


def with_free_coefficients(system: es.System, domain: object) -> es.Family:
    """The family with the monomials of a system, and a parameter for each coefficient."""
    numbers = iter(range(10**9))
    term = system.ring.from_terms
    polys = [" + ".join(f"c{next(numbers)}*{term([(e, 1)])}" for e, _ in f.terms()) for f in system]
    return es.Family(
        polys, system.ring.variables, [f"c{n}" for n in range(next(numbers))], domain=domain
    )


def general_quadrics(size: int) -> es.Family:
    names = [f"x{index}" for index in range(size)]
    monomials = ["*".join(pair) for pair in combinations_with_replacement([*names, "1"], 2)]
    rows = [[f"c{i}_{j}" for j in range(len(monomials))] for i in range(size)]
    polys = [" + ".join(map("{}*{}".format, row, monomials)) for row in rows]
    return es.Family(polys, names, [name for row in rows for name in row])


def _best(works: list[Callable[[], object]], repeats: int) -> list[float]:
    def once(work: Callable[[], object]) -> float:
        start = perf_counter()
        kept = work()
        seconds = perf_counter() - start
        del kept
        return seconds

    return list(
        map(min, zip(*([once(work) for work in works] for _ in range(repeats)), strict=True))
    )


def _exact(count: int, repeats: int) -> None:
    p = 2**31 - 1
    family = with_free_coefficients(es.systems.katsura(6), es.GF(p))
    rows = np.random.default_rng(0).integers(1, p, (count, len(family.parameters)))
    shapes = [[e for e, _ in f.terms()] for f in es.systems.katsura(6)]

    def system(row: list[int]) -> es.System:
        values = iter(row)
        return es.loads(
            es.dumps([family.ring.from_terms((e, next(values)) for e in s) for s in shapes])
        )

    systems = list(map(system, rows.tolist()))
    if family.groebner(rows) != list(map(es.groebner, systems)):
        sys.exit("the bases differ")
    loop, *ours = _best(
        [
            lambda: [es.groebner(system, threads=1) for system in systems],
            lambda: family.groebner(rows, threads=1),
            lambda: family.groebner(rows, threads=2),
        ],
        repeats,
    )
    table = Table(["katsura6", "µs a row", "times the loop"], 28)
    names = "groebner in a loop", "Family.groebner, 1 thread", "Family.groebner, 2 threads"
    for name, seconds in zip(names, [loop, *ours], strict=True):
        table.add([name, f"{seconds / count * 1e6:.1f}", f"{loop / seconds:.2f}"])


def _floating(count: int, repeats: int) -> None:
    family, random = general_quadrics(3), np.random.default_rng(0)
    rows, matrices = random.standard_normal((count, 30)), random.standard_normal((count, 8, 8))
    found = family.solve(rows)
    eig, *ours = _best(
        [
            lambda: np.linalg.eig(matrices),
            lambda: family.solve(rows, threads=1),
            lambda: family.solve(rows, threads=2),
        ],
        repeats,
    )
    table = Table(["three quadrics", "µs a row", "of eig's time"], 28)
    names = "numpy.linalg.eig", "Family.solve, 1 thread", "Family.solve, 2 threads"
    for name, seconds in zip(names, [eig, *ours], strict=True):
        table.add([name, f"{seconds / count * 1e6:.1f}", f"{seconds / eig:.2f}"])
    accurate = (found.residuals < 1e-8).all(axis=1) & found.ok
    print(
        f"\n{accurate.sum()} of {count} rows under 1e-8; {found.retried.sum()} were retried exactly"
    )


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", type=int, default=100_000, help="a fiftieth as many are exact")
    parser.add_argument("--repeats", type=int, default=3)
    options = parser.parse_args()
    print(describe_setting(), end="\n\n")
    _exact(options.rows // 50, options.repeats)
    print()
    _floating(options.rows, options.repeats)
    return 0


if __name__ == "__main__":
    sys.exit(main())
