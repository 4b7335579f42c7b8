"""Real solutions against msolve, from text to enclosures. Times are in seconds.

Each run is a fresh process, and the programs take turns. A ratio is msolve's time over ours.
"""

import argparse
import sys

import programs
from cases import classic_text
from report import Table, describe_setting, ratio_cell


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("systems", nargs="*", default=["katsura8", "katsura9", "eco10", "cyclic7"])
    parser.add_argument("--threads", type=int, nargs="+", default=[1, 2])
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--limit", type=float, default=600, help="seconds for one run")
    options = parser.parse_args()

    print(describe_setting(), end="\n\n")
    table = Table(["system", "threads", "real solutions", "escalier", "msolve", "ratio"])
    for name in options.systems:
        for threads in options.threads:
            job = {"text": classic_text(name, 0), "threads": threads}
            ours, theirs = [], []
            for _ in range(options.repeats):
                ours.append(programs.run_job(sys.executable, "solve", options.limit, **job))
                theirs.append(programs.solve_by_msolve(limit=options.limit, **job))
            counts = {count for _, count in ours + theirs}
            if len(counts) > 1:
                sys.exit(f"{name}: the numbers of real solutions differ: {sorted(counts)}")
            times = min(ours)[0], min(theirs)[0]
            cells = [f"{seconds:.2f}" for seconds in times]
            table.add([name, threads, *counts, *cells, ratio_cell(times[1] / times[0])])
    return 0


if __name__ == "__main__":
    sys.exit(main())
