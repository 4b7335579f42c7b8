"""Tables of results. They are Markdown, and line up in a terminal too."""

import os
import platform
from collections.abc import Sequence
from pathlib import Path
from statistics import geometric_mean

import escalier as es
from contest import Result


class Table:
    """Prints each row as it comes, and keeps the text. The first column is a name."""

    def __init__(self, headings: Sequence[str], name_width: int = 18) -> None:
        self.widths = [name_width, *(max(len(heading), 10) for heading in headings[1:])]
        self.lines: list[str] = []
        self.add(headings)
        self.add(["-" * name_width, *("-" * (width - 1) + ":" for width in self.widths[1:])])

    def add(self, cells: Sequence[object]) -> None:
        name, *figures = map(str, cells)
        padded = [name.ljust(self.widths[0]), *map(str.rjust, figures, self.widths[1:])]
        self.lines.append(f"| {' | '.join(padded)} |")
        print(self.lines[-1], flush=True)

    def __str__(self) -> str:
        return "\n".join(self.lines)


def describe_setting() -> str:
    """Which package runs on which machine."""
    processor = platform.machine()
    if (cpuinfo := Path("/proc/cpuinfo")).exists():
        model = cpuinfo.read_text().partition("model name")[2].partition("\n")[0]
        processor = model.strip(" \t:") or processor
    kernel = os.environ.get("ESCALIER_KERNEL") or es._core.available_kernels()[0]
    origin = "installed" if "site-packages" in Path(es.__file__).parts else "from the working tree"
    machine = f"{processor}, {os.cpu_count()} cores"
    return f"escalier {es.__version__} ({origin}), {kernel} kernel; {machine}"


def time_cell(result: Result | None) -> str:
    if result is None:
        return "-"
    if result.best:
        return f"{result.best.seconds:.{3 if result.best.seconds >= 0.1 else 5}f}"
    return f">{result.stopped_after:.1f}" if result.stopped_after else "failed"


def ratio(above: Result | None, below: Result | None) -> float | None:
    """One time over another, if both programs finished."""
    if above and above.best and below and below.best:
        return above.best.seconds / below.best.seconds
    return None


def ratio_cell(value: float | None) -> str:
    return "-" if value is None else f"{value:.2f}"


def mean_cell(ratios: Sequence[float | None]) -> str:
    """The geometric mean, with the number of cases that it covers."""
    known = [value for value in ratios if value is not None]
    return f"{geometric_mean(known):.2f} ({len(known)} of {len(ratios)})" if known else "-"
