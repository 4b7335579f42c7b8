"""The exact bases of a family: replayed where the record holds, and elsewhere computed afresh."""

from __future__ import annotations

from contextlib import closing
from typing import TYPE_CHECKING, Any

from escalier import _core
from escalier._basis import GroebnerBasis
from escalier._batch import local
from escalier._batch.counting import counter
from escalier._batch.many import Task
from escalier._batch.tables import as_table, exact_values
from escalier._errors import MemoryLimit, Timeout, add_place
from escalier._system import sequence_of

if TYPE_CHECKING:
    from escalier._batch.family import Family
    from escalier._controls import Controls

_FIRST_CHUNK = 16
_MAX_CHUNK = 2048


def bases(family: Family, values: Any, controls: Controls) -> list[GroebnerBasis]:
    table = as_table(values, family.parameters)
    p, grevlex = family.ring.domain.characteristic, family.ring._replace(None, None, "grevlex")
    may_replay = p > 0 and controls.algorithm in ("auto", "f4") and not controls.certify
    task = Task(None, None, family.ring.order, controls.unwatched())
    results: list[Any] = []
    size, missed = _FIRST_CHUNK, None
    progress: Any = controls.progress
    with counter(progress, len(table)) as report:
        while (first := len(results)) < len(table):
            rows = table[first : first + size]
            chunk: list[Any] = [None] * len(rows)
            if may_replay:
                chunk = _replayed(family, rows, first, missed, controls)
            misses = [index for index, basis in enumerate(chunk) if basis is None]
            # A record made at special values holds for few others, so another is tried.
            missed = rows[misses[-1]][None] if 2 * len(misses) > len(rows) else None
            for index in misses:
                row = exact_values(rows[index][None], first + index, p)
                chunk[index] = sequence_of(grevlex, family._shape.specialise(row))
            unfinished = misses if family.ring == grevlex else list(range(len(rows)))
            with closing(local.outcomes((chunk[index] for index in unfinished), task)) as outcomes:
                for index, outcome in zip(unfinished, outcomes, strict=True):
                    if isinstance(outcome, Exception):
                        add_place(outcome, f"row {first + index}")
                        raise outcome
                    chunk[index] = outcome
            results += chunk
            size = min(2 * size, _MAX_CHUNK)
            report(len(results), 0)
    return results


def _replayed(
    family: Family, rows: Any, first: int, teacher: Any, controls: Controls
) -> list[GroebnerBasis | None]:
    """`teacher` is a row to make a new record at, if one is needed."""
    p, grevlex = family.ring.domain.characteristic, family.ring._replace(None, None, "grevlex")
    values, record = exact_values(rows, first, p), family._record
    if record is None or teacher is not None:
        try:
            row = exact_values(rows[:1] if teacher is None else teacher, first, p)
            family._record = record = family._shape.record(row, controls.start().limits())
        except (Timeout, MemoryLimit) as error:
            add_place(error, f"row {first}")
            raise
    threads, timeout = controls.threads, controls.timeout
    limits = threads, timeout and timeout * len(rows), controls.seed, None, controls.max_memory
    try:
        found = family._shape.replay(record, values, len(rows), limits)
    except (Timeout, MemoryLimit):
        return [None] * len(rows)  # The limits hold for each row, which a fresh run will show.
    stats = _core.Record.stats(threads)
    return [None if basis is None else GroebnerBasis(grevlex, basis, stats) for basis in found]
