"""The solutions of a family in floating point, with the exact solver behind the template."""

from __future__ import annotations

from contextlib import closing
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from escalier._batch import local
from escalier._batch.counting import counter
from escalier._batch.many import Task
from escalier._batch.tables import as_table, exact_values, float_values
from escalier._errors import EscalierError, InputError
from escalier._messages import brief
from escalier._pickling import stored
from escalier._system import sequence_of

if TYPE_CHECKING:
    from escalier._batch.family import Family
    from escalier._controls import Controls

_NUMBERS_AT_ONCE = 1 << 19
_TOLERANCE = 1e-8


@dataclass(frozen=True, eq=False, repr=False)
class FamilySolutions:
    """What `Family.solve` returns: NumPy arrays with an entry for each of N rows of values."""

    points: Any
    """Complex, of shape (N, degree, variables); NaN where a row has fewer solutions."""
    residuals: Any
    """The relative residual of each point, of shape (N, degree)."""
    ok: Any
    """Whether all the solutions of a row were found, and are distinct and accurate."""
    retried: Any
    """Whether a row went to the exact solver."""

    def __repr__(self) -> str:
        rows, degree, _ = self.points.shape
        return f"<FamilySolutions: {rows} rows of up to {degree} points, {self.ok.sum()} ok>"

    def __reduce__(self) -> Any:
        return stored("FamilySolutions", self.points, self.residuals, self.ok, self.retried)


def solutions(family: Family, values: Any, controls: Controls) -> FamilySolutions:
    if family.ring.domain.characteristic:
        raise InputError(
            f"solve works in floating point and needs QQ, not {brief(family.ring.domain)}; "
            "for exact points, pass the result of groebner to solve_many"
        )
    table = as_table(values, family.parameters)
    floats, degree = float_values(table), family._generic_degree(controls)
    if family._solver is None:
        family._solver = family._shape.float_solver(degree, controls.start().limits())
    count, shape = len(table), (degree, len(family.variables))
    found = FamilySolutions(
        np.empty((count, *shape), complex),
        np.empty((count, degree)),
        np.empty(count, bool),
        np.zeros(count, bool),
    )
    size = max(_NUMBERS_AT_ONCE // max(degree * shape[1], 16), 64)
    limits = controls.threads, None, controls.seed, None, None
    progress: Any = controls.progress
    with counter(progress, count) as report:
        failed = 0
        for first in range(0, count, size):
            part, rows = slice(first, first + size), floats[first : first + size]
            parts = family._solver.solve(rows.tobytes(), len(rows), limits)
            for whole, content in zip(
                (found.points, found.residuals, found.ok), parts, strict=True
            ):
                whole[part] = np.frombuffer(content, whole.dtype).reshape(whole[part].shape)
            found.retried[part] = ~found.ok[part] & np.isfinite(rows).all(axis=1)
            if len(retries := first + np.flatnonzero(found.retried[part])):
                _retry(family, (table, floats), retries.tolist(), found, controls)
            failed += int((~found.ok[part]).sum())
            report(first + len(rows), failed)
    return found


def _retry(
    family: Family,
    values: tuple[Any, Any],
    rows: list[int],
    found: FamilySolutions,
    controls: Controls,
) -> None:
    table, floats = values
    grevlex, degree = family.ring._replace(None, None, "grevlex"), found.points.shape[1]
    assert family._solver is not None
    systems = (
        sequence_of(grevlex, family._shape.specialise(exact_values(table[row][None], row, 0)))
        for row in rows
    )
    with closing(
        local.outcomes(systems, Task(None, None, None, controls.unwatched(), 15))
    ) as exact:
        for row, outcome in zip(rows, exact, strict=True):
            if isinstance(outcome, EscalierError):
                continue
            if isinstance(outcome, Exception):
                raise outcome
            points = outcome.to_numpy().astype(complex)[:degree]
            residuals = [
                family._solver.residual(floats[row].tobytes(), z.tobytes()) for z in points
            ]
            found.points[row, : len(points)] = points
            found.residuals[row, : len(points)] = residuals
            found.ok[row] = (
                len({z.tobytes() for z in points}) == len(outcome)
                and all(solution.multiplicity == 1 for solution in outcome)
                and all(residual <= _TOLERANCE for residual in residuals)
            )
