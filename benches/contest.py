"""Timing several programs on one case, in turns, and comparing their answers."""

import hashlib
import sys
import tempfile
from dataclasses import dataclass, field
from pathlib import Path

from cases import Case
from programs import Entrant, Failed, Run, Stopped, run_job

_RUN_ONCE_SECONDS = 30
# A second way to run a program is dropped once it is this many times slower than the first.
_VARIANT_FACTOR = 1.5
# Singular matters only where it is the fastest peer, and elsewhere it can need hours.
_SINGULAR_FACTOR = 5
_GRACE_SECONDS = 1


@dataclass
class Result:
    """How one program did on one case."""

    best: Run | None = None
    answers: set[str] = field(default_factory=set)
    """The fingerprints of all its runs, each starting with the size of the basis."""
    stopped_after: float | None = None
    failure: str | None = None


def contest(case: Case, entrants: list[Entrant], repeats: int, limit: float) -> dict[str, Result]:
    """The best of `repeats` runs of each program, with `limit` seconds for each."""
    results = {entrant.program: Result() for entrant in entrants}
    with tempfile.TemporaryDirectory() as folder:
        source, target = Path(folder, "system.ms"), Path(folder, "answer.txt")
        source.write_text(case.make_text())
        fingerprints: dict[bytes, str] = {}
        fastest: dict[Entrant, Run] = {}
        for _ in range(repeats):
            for entrant in entrants:
                result = results[entrant.program]
                allowed = min(limit, _useful_seconds(entrant.program, results))
                target.unlink(missing_ok=True)
                try:
                    run = entrant.run(source, target, allowed)
                    result.answers.add(_fingerprint(case, source, target, fingerprints))
                except Stopped:
                    result.stopped_after = allowed
                except Failed as failure:
                    result.failure = str(failure)
                else:
                    result.best = min(result.best or run, run)
                    fastest[entrant] = min(fastest.get(entrant, run), run)
            entrants = [
                e for e, run in fastest.items() if _worth_repeating(run, results[e.program])
            ]
    return results


def disagreement(results: dict[str, Result]) -> str | None:
    """Each program's answers, unless they are all the same."""
    answers = {name: result.answers for name, result in results.items() if result.answers}
    if len(set().union(*answers.values())) <= 1:
        return None
    return ", ".join(f"{name} {'/'.join(sorted(found))}" for name, found in answers.items())


def _useful_seconds(program: str, results: dict[str, Result]) -> float:
    """The time past which a run can no longer change the figures."""
    bounds = [float("inf")]
    for name, result in results.items():
        if result.best and name == program and not name.startswith("escalier"):
            bounds.append(_VARIANT_FACTOR * result.best.seconds)
        elif result.best and program == "singular" and not name.startswith("escalier"):
            bounds.append(_SINGULAR_FACTOR * result.best.seconds)
    return min(bounds) + _GRACE_SECONDS


def _worth_repeating(run: Run, result: Result) -> bool:
    assert result.best is not None
    return run.seconds <= min(_RUN_ONCE_SECONDS, _VARIANT_FACTOR * result.best.seconds)


def _fingerprint(case: Case, source: Path, answer: Path, known: dict[bytes, str]) -> str:
    """An answer is parsed only the first time that its bytes are seen.

    That happens in another process: the peak memory of this one is a floor under its children's.
    """
    with answer.open("rb") as file:
        digest = hashlib.file_digest(file, "sha256").digest()
    if digest not in known:
        files = {"source": str(source), "answer": str(answer)}
        known[digest] = run_job(sys.executable, "fingerprint", order=case.order, **files)
    return known[digest]
