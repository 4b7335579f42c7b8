"""How fast text is read, and whether the time is linear in its length."""

import argparse
import random
import sys
from collections.abc import Callable
from itertools import combinations_with_replacement, cycle, islice
from time import perf_counter

import escalier as es
from report import Table, describe_setting

_NAMES = [f"x{index}" for index in range(10)]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--repeats", type=int, default=3)
    repeats = parser.parse_args().repeats

    print(describe_setting(), end="\n\n")
    table = Table(["expanded text", "MB", "seconds", "MB/s"])
    for name, p, header in (
        ("msolve, GF(p)", 2**31 - 1, True),
        ("msolve, QQ", 0, True),
        ("plain", 0, False),
    ):
        for megabytes in 10, 100:
            text = _expanded(megabytes, p, header)
            seconds = _best(text, repeats)
            table.add(
                [name, round(len(text) / 1e6), f"{seconds:.3f}", f"{len(text) / 1e6 / seconds:.0f}"]
            )

    print()
    table = Table(["general parser", "3,000 terms", "30,000 terms", "ratio"])
    spellings: dict[str, Callable[[int], str]] = {
        "implicit products": lambda k: f"{k}x^{k % 300}y^{k // 300}",
        "brackets": lambda k: f"(x^{k % 300} - {k})*y^{k // 300}",
        "LaTeX": lambda k: f"\\frac{{{k}}}{{7}} x^{{{k % 300}}} \\cdot y^{{{k // 300}}}",
    }
    for name, term in spellings.items():
        small, large = (" + ".join(map(term, range(count))) for count in (3000, 30_000))
        # Equally long spells in turn, so that a drifting machine treats both alike.
        turns = [
            (sum(_best(small, 1) for _ in range(10)) / 10, _best(large, 1)) for _ in range(repeats)
        ]
        short, long = map(min, zip(*turns, strict=True))
        table.add([name, f"{short:.3f}", f"{long:.3f}", f"{long / short:.1f}"])
    return 0


def _expanded(megabytes: int, p: int, has_header: bool) -> str:
    """Polynomials of 2,000 terms, as in a basis. Over QQ the coefficients are fractions."""
    draw, ring = random.Random(0).randrange, es.Ring(_NAMES, es.GF(p) if p else es.QQ)
    choices = islice(combinations_with_replacement(range(len(_NAMES)), 6), 0, 4000, 2)
    exponents = [[choice.count(index) for index in range(len(_NAMES))] for choice in choices]
    polys = [ring.from_terms((e, draw(1, 2**31)) for e in exponents) / 3**9 for _ in range(10)]
    lines = [str(f).replace(" ", "") for f in polys]
    body = ",\n".join(islice(cycle(lines), round(megabytes * 1e6 / len(lines[0]))))
    return f"{','.join(_NAMES)}\n{p}\n" * has_header + body


def _best(text: str, repeats: int) -> float:
    def once() -> float:
        start = perf_counter()
        system = es.loads(text)
        seconds = perf_counter() - start
        del system
        return seconds

    return min(once() for _ in range(repeats))


if __name__ == "__main__":
    sys.exit(main())
