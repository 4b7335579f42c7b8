"""`groebner_many` on two threads against a loop over grobx, and its memory on a longer stream.

The systems come as text, with random coefficients on the monomials of small benchmark systems.
"""

import argparse
import random
import sys
import tempfile
from pathlib import Path

import escalier as es
import peers
import programs
from cases import P31
from report import Table, describe_setting

_SHAPES = [es.systems.katsura(3), es.systems.katsura(4), es.systems.noon(3), es.systems.eco(5)]


def _write_systems(path: Path, count: int, p: int) -> None:
    draw = random.Random(0).randrange
    shapes = [
        (
            ",".join(s.ring.variables),
            [[str(s.ring.from_terms([(e, 1)])) for e, _ in f.terms()] for f in s],
        )
        for s in (_SHAPES if p else _SHAPES[:1])
    ]
    with path.open("w") as file:
        for index in range(count):
            names, polys = shapes[index % len(shapes)]
            sums = (
                "+".join(f"{draw(1, p or 10)}*{m}".removesuffix("*1") for m in f) for f in polys
            )
            file.write(f"{names} {p} {','.join(sums)}\n")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--count", type=int, default=100_000)
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--p", type=int, default=P31)
    options = parser.parse_args()
    entrants = {
        "grobx in a loop": (peers.require("grobx"), "grobx", 1),
        "groebner_many": (sys.executable, "bases", 1),
        "the same, printed": (sys.executable, "texts", 1),
    }
    print(describe_setting(), end="\n\n")
    table = Table(["program", "systems", "systems a second", "times grobx", "peak MB"])
    with tempfile.TemporaryDirectory() as folder:
        source = Path(folder) / "systems"
        _write_systems(source, options.count, options.p)

        def run(python: str, program: str, passes: int) -> list[float]:
            return programs.run_job(
                python, "stream", program=program, source=str(source), passes=passes
            )

        turns = [[run(*entrant) for entrant in entrants.values()] for _ in range(options.repeats)]
        results = [*map(min, zip(*turns, strict=True)), run(sys.executable, "bases", 10)]
    for name, (seconds, count, peak) in zip([*entrants, "groebner_many"], results, strict=True):
        ratio = count / seconds / (options.count / results[0][0])
        table.add([name, count, round(count / seconds), f"{ratio:.2f}", f"{peak / 1e6:.1f}"])
    return 0


if __name__ == "__main__":
    sys.exit(main())
