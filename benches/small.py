"""Small systems from text to text in a warm loop, against grobx; and the time of the import.

Both run on one thread. A ratio is grobx's time over ours.
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

import peers
import programs
from cases import P31, Case, classic_text, from_folder
from contest import contest, disagreement
from report import Table, describe_setting, mean_cell, ratio_cell

_SMALL_SECONDS = 1e-3
_SYSTEMS = ["katsura2", "katsura3", "katsura4", "katsura5", "cyclic4", "cyclic5", "eco6", "noon3"]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("systems", nargs="*", default=_SYSTEMS)
    parser.add_argument("--folder", type=Path, help="its cases that grobx does in under 1 ms")
    parser.add_argument("--order", default="grevlex")
    parser.add_argument("--seconds", type=float, default=0.2, help="the length of one loop")
    parser.add_argument("--repeats", type=int, default=3)
    options = parser.parse_args()
    pythons = {"escalier": sys.executable, "grobx": peers.require("grobx")}

    print(describe_setting(), end="\n\n")
    table = Table(["system", "p", "escalier µs", "grobx µs", "ratio"])
    ratios = []
    for case in _cases(options):
        entrants = [programs.escalier(case, 1), *programs.peer("grobx", case, 1)]
        if problem := disagreement(contest(case, entrants, repeats=1, limit=60)):
            sys.exit(f"{case.name}, p = {case.p}: {problem}")
        ours, theirs = _warm_seconds(case, pythons, options.seconds, options.repeats)
        if options.folder is None or theirs < _SMALL_SECONDS:
            ratios.append(theirs / ours)
            times = f"{ours * 1e6:.1f}", f"{theirs * 1e6:.1f}"
            table.add([case.name, case.p, *times, ratio_cell(ratios[-1])])
    print(f"\ngeometric mean: {mean_cell(ratios)}")
    for program, python in pythons.items():
        print(f"import {program}: {_import_seconds(python, program) * 1e3:.1f} ms")
    return 0


def _cases(options: argparse.Namespace) -> list[Case]:
    if options.folder is None:
        return [
            Case(name, p, options.order, "small", partial(classic_text, name, p))
            for p in (P31, 0)
            for name in options.systems
        ]
    # The recorded times only spare us the cases that are far too long.
    records = map(json.loads, (options.folder / "expected.jsonl").read_text().splitlines())
    return [
        case
        for case, record in zip(from_folder(options.folder), records, strict=True)
        if case.order == options.order and record["seconds"].get("grobx", 1) <= _SMALL_SECONDS
    ]


def _warm_seconds(case: Case, pythons: dict[str, str], seconds: float, repeats: int) -> list[float]:
    job = {"text": case.make_text(), "order": case.order, "seconds": seconds}
    turns = [
        [programs.run_job(python, "loop", program=name, **job) for name, python in pythons.items()]
        for _ in range(repeats)
    ]
    return list(map(min, zip(*turns, strict=True)))


def _import_seconds(python: str, module: str) -> float:
    code = f"from time import perf_counter as now; t = now(); import {module}; print(now() - t)"
    # An installed package has its bytecode. Let the first run give the working tree the same.
    with tempfile.TemporaryDirectory() as cache:
        environment = os.environ | {"PYTHONPYCACHEPREFIX": cache, "PYTHONDONTWRITEBYTECODE": ""}
        runs = [subprocess.check_output([python, "-c", code], env=environment) for _ in range(10)]
    return min(map(float, runs))


if __name__ == "__main__":
    sys.exit(main())
