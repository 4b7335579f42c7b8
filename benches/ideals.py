"""Ideals against Singular, on the grevlex cases of a folder or on a few classic systems.

`counts` compares the dimension, the degree, and the numbers of distinct and of real solutions.
`lift` times the cofactors of the basis element with the largest leading monomial, from the
generators alone; a ratio is Singular's time over ours. The exit status is 1 if we differ or fail.
"""

import argparse
import sys
from collections import Counter
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from time import perf_counter

import escalier as es
import programs
from cases import P16, Case, classic_text, from_folder
from report import Table, describe_setting, mean_cell, ratio_cell

_SYSTEMS = ["katsura4", "katsura5", "cyclic4", "cyclic5", "eco6", "noon3", "reimer4"]
_COUNTS = """
    LIB "primdec.lib"; LIB "rootsmr.lib";
    ideal @g = std(@i); print("dimension " + string(dim(@g)));
    if (dim(@g) >= 0) { print("degree " + string(mult(@g))); }
    if (dim(@g) == 0) {
        print("distinct " + string(vdim(std(radical(@g)))));
        if (char(basering) == 0) { print("real " + string(nrRootsDeterm(@g))); }
    }
"""
# A short run is repeated, so that the clock can tell.
_LIFT = """
    poly @f = {goal}; matrix @m; int @runs = 0; int @start = rtimer;
    while (@runs == 0 || rtimer - @start < 20000) {{ @m = lift(@i, ideal(@f)); @runs++; }}
    print("microseconds " + string(rtimer - @start)); print("runs " + string(@runs));
"""


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("task", choices=["counts", "lift"])
    parser.add_argument("--folder", type=Path, help="take the cases from its expected.jsonl")
    parser.add_argument("--p", type=int, nargs="+", help="only these characteristics")
    parser.add_argument("--limit", type=float, default=3, help="Singular's seconds for one case")
    options = parser.parse_args()
    if options.folder:
        cases = [case for case in from_folder(options.folder) if case.order == "grevlex"]
    else:
        pairs = [(name, p) for p in (P16, 0) for name in _SYSTEMS]
        cases = [Case(name, p, "grevlex", "", partial(classic_text, name, p)) for name, p in pairs]
    cases = [case for case in cases if options.p is None or case.p in options.p]
    print(describe_setting(), end="\n\n")
    task = _compare_counts if options.task == "counts" else _time_lifts
    problems = list(task(cases, options.limit))
    print(*problems, sep="\n", file=sys.stderr)
    return 1 if problems else 0


def _compare_counts(cases: list[Case], limit: float) -> Iterator[str]:
    agreed: Counter[str] = Counter()
    for case in cases:
        text = case.make_text()
        ideal = es.Ideal(es.loads(text), timeout=20 * limit)
        for fact, expected in programs.ask_singular(text, _COUNTS, limit).items():
            try:
                found = _count(ideal, fact)
            except es.Timeout:
                yield f"{case.name}, p = {case.p}: no answer in time for {fact}"
                break
            agreed[fact] += found == {expected}
            if found != {expected}:
                yield f"{case.name}, p = {case.p}: {fact} is {found}, for Singular {expected}"
    print(f"of {len(cases)} cases, we agree with Singular on: {dict(agreed)}")


def _count(ideal: es.Ideal, fact: str) -> set[int]:
    """The answers of each way that we have to find it."""
    if fact == "real":
        return {len(es.solve(ideal, real=True)), len(es.solve(ideal).real())}
    if fact == "distinct":
        listed = [] if ideal.ring.domain.characteristic else [len(es.solve(ideal))]
        return {ideal.radical().degree(), *listed}
    return {ideal.dimension() if fact == "dimension" else ideal.degree()}


def _time_lifts(cases: list[Case], limit: float) -> Iterator[str]:
    table = Table(["system", "p", "escalier ms", "Singular ms", "ratio"], name_width=32)
    ratios: list[float | None] = []
    for case in cases:
        system = es.loads(text := case.make_text())
        goal = next(iter(es.groebner(system)), system.ring(0))
        answer = programs.ask_singular(text, _LIFT.format(goal=goal), limit)
        if "runs" not in answer:
            ratios.append(None)
            continue
        theirs = answer["microseconds"] / answer["runs"] / 1e6
        runs, start, cofactors = 0, perf_counter(), None
        try:
            while not runs or perf_counter() - start < 0.02:
                cofactors = es.Ideal(system, threads=1, timeout=5 * limit).lift(goal)
                runs += 1
        except es.Timeout:
            yield f"{case.name}, p = {case.p}: no answer in time; it counts with the time allowed"
        ours = (perf_counter() - start) / max(runs, 1)
        if runs and not _adds_up(cofactors, system, goal):
            yield f"{case.name}, p = {case.p}: the cofactors do not add up"
        ratios.append(theirs / ours)
        times = f"{ours * 1e3:.2f}", f"{theirs * 1e3:.2f}"
        table.add([case.name, case.p, *times, ratio_cell(ratios[-1])])
    print(f"\ngeometric mean, where Singular finished: {mean_cell(ratios)}")


def _adds_up(cofactors: list[es.Polynomial] | None, system: es.System, goal: es.Polynomial) -> bool:
    if cofactors is None:
        return False
    products = (q.to_flint() * f.to_flint() for q, f in zip(cofactors, system, strict=True))
    return bool(sum(products) == goal.to_flint())


if __name__ == "__main__":
    sys.exit(main())
