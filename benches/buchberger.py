"""Buchberger's algorithm on one and two threads, against Singular's `std`. Times are in seconds."""

import argparse
import sys
from functools import partial

import programs
from cases import P16, Case, classic_text
from contest import contest, disagreement
from report import Table, describe_setting, ratio, ratio_cell, time_cell


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("systems", nargs="*", default=["cyclic7", "katsura9"])
    parser.add_argument("--p", type=int, default=P16)
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--limit", type=float, default=300, help="seconds for one run")
    options = parser.parse_args()

    print(describe_setting(), end="\n\n")
    table = Table(["system", "1 thread", "2 threads", "Singular", "1 over Singular", "speed-up"])
    status = 0
    for name in options.systems:
        case = Case(
            name, options.p, "grevlex", "buchberger", partial(classic_text, name, options.p)
        )
        entrants = [programs.escalier(case, n, "buchberger", f"escalier-{n}") for n in (1, 2)]
        entrants += programs.peer("singular", case, threads=1)
        results = contest(case, entrants, options.repeats, options.limit)
        one, two, singular = results["escalier-1"], results["escalier-2"], results.get("singular")
        ratios = ratio(one, singular), ratio(one, two)
        table.add([name, *map(time_cell, (one, two, singular)), *map(ratio_cell, ratios)])
        if problem := disagreement(results) or one.failure or two.failure:
            print(f"{name}: {problem}", file=sys.stderr)
            status = 1
    return status


if __name__ == "__main__":
    sys.exit(main())
