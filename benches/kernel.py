"""The rate of the block kernel inside real runs, beside the hardware's ceiling, on one thread.

Rates are in 10^9 multiply-adds a second. Ours is the kernel's count over the whole time of
elimination. The ceiling is that of NumPy's product of dense matrices of doubles.
"""

import argparse
import os
import sys
from time import perf_counter

import escalier as es
from cases import P16, P31, classic_text
from report import Table, describe_setting


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("systems", nargs="*", default=["katsura11", "cyclic8", "eco12"])
    parser.add_argument("--repeats", type=int, default=3)
    options = parser.parse_args()

    print(describe_setting(), end="\n\n")
    table = Table(["system", "p", "kernel", "our rate", "ceiling"])
    for name in options.systems:
        for p in (P31, P16):
            system = es.loads(classic_text(name, p))
            rates, ceilings = [], []
            for _ in range(options.repeats):
                stats = es.groebner(system, threads=1).stats
                rates.append(stats.multiply_adds / stats.phases["eliminate"] / 1e9)
                ceilings.append(_ceiling())
            table.add([name, p, stats.kernel, f"{max(rates):.1f}", f"{max(ceilings):.1f}"])
    return 0


def _ceiling(size: int = 1500) -> float:
    os.environ["OPENBLAS_NUM_THREADS"] = "1"
    import numpy as np

    matrix = np.ones((size, size))
    start = perf_counter()
    matrix @ matrix
    return size**3 / (perf_counter() - start) / 1e9


if __name__ == "__main__":
    sys.exit(main())
