"""Toric ideals against 4ti2's `groebner`, and many right-hand sides against SciPy's `milp`.

4ti2's time is that of its process, less that of a run on a matrix of one row and two columns.
"""

import argparse
import shutil
import subprocess
import sys
import tempfile
from itertools import combinations, product
from pathlib import Path
from time import perf_counter

import numpy as np

from escalier.apps import IntegerProgram, toric_ideal
from report import Table, describe_setting, mean_cell, ratio_cell


def _margins(*shape: int) -> list[list[int]]:
    """The sums of a table along each line."""
    cells = list(product(*map(range, shape)))
    return [
        [int(tuple(cell[axis] for axis in axes) == place) for cell in cells]
        for axes in combinations(range(len(shape)), len(shape) - 1)
        for place in product(*(range(shape[axis]) for axis in axes))
    ]


def _by_4ti2(matrix: list[list[int]]) -> tuple[float, int]:
    program = shutil.which("4ti2-groebner") or sys.exit("4ti2 is missing: apt-get install 4ti2")
    with tempfile.TemporaryDirectory() as folder:
        for suffix, rows in ("mat", matrix), ("cost", [[1] * len(matrix[0])]):
            lines = [f"{len(rows)} {len(rows[0])}", *(" ".join(map(str, row)) for row in rows)]
            Path(folder, f"a.{suffix}").write_text("\n".join(lines) + "\n")
        start = perf_counter()
        subprocess.run([program, "-q", "a"], cwd=folder, check=True, capture_output=True)
        return perf_counter() - start, int(Path(folder, "a.gro").read_text().split()[0])


def _by_escalier(matrix: list[list[int]]) -> tuple[float, int]:
    start = perf_counter()
    size = len(toric_ideal(matrix).basis())
    return perf_counter() - start, size


def _toric(count: int, highest: int) -> None:
    random = np.random.default_rng(0)
    cases = {"4 x 4": _margins(4, 4), "3 x 3 x 3": _margins(3, 3, 3)}
    cases |= {
        f"random {n + 1}": random.integers(0, highest + 1, (4, 10)).tolist() for n in range(count)
    }
    start_up = min(_by_4ti2([[1, 1]])[0] for _ in range(10))
    table, ratios = Table(["matrix", "our size", "its size", "escalier", "4ti2", "ratio"]), []
    for name, matrix in cases.items():
        turns = [(_by_escalier(matrix), _by_4ti2(matrix)) for _ in range(3)]
        (ours, size), (theirs, their_size) = map(min, zip(*turns, strict=True))
        theirs = max(theirs - start_up, 1e-4)
        ratios.append(theirs / ours)
        table.add([name, size, their_size, f"{ours:.4f}", f"{theirs:.4f}", ratio_cell(ratios[-1])])
    print(f"\ngeometric mean: {mean_cell(ratios)}; 4ti2 starts in {start_up:.4f} s\n")


def _programs(count: int) -> None:
    from scipy.optimize import LinearConstraint, milp

    random = np.random.default_rng(0)
    matrix, costs = random.integers(1, 10, (2, 6)), random.integers(1, 20, 6)
    sides = random.integers(0, 20, (count, 6)) @ matrix.T + random.integers(0, 2, (count, 2))
    start = perf_counter()
    program = IntegerProgram(costs, matrix)
    ours = [program.solve(b).fun for b in sides]
    middle = perf_counter()
    options = {"mip_rel_gap": 0}
    theirs = [
        milp(costs, constraints=LinearConstraint(matrix, b, b), integrality=1, options=options).fun
        for b in sides
    ]
    end = perf_counter()
    differ = sum(a != (b and round(b)) for a, b in zip(ours, theirs, strict=True))
    print(
        f"{count} right-hand sides of a 2 x 6 matrix: {middle - start:.3f} s with the test set, "
        f"milp {end - middle:.1f} s, ratio {(end - middle) / (middle - start):.0f}; "
        f"{differ} answers differ"
    )


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--matrices", type=int, default=6)
    parser.add_argument("--highest", type=int, default=9, help="entry of a random matrix")
    parser.add_argument("--sides", type=int, default=10_000)
    options = parser.parse_args()
    print(describe_setting(), end="\n\n")
    _toric(options.matrices, options.highest)
    if options.sides:
        _programs(options.sides)
    return 0


if __name__ == "__main__":
    sys.exit(main())
