"""The values of a family's parameters, from rows, arrays and tables."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from escalier._errors import InputError, InputTypeError, add_place
from escalier._messages import brief, shorten
from escalier._numbers import as_ratio


def as_table(values: Any, parameters: tuple[str, ...]) -> Any:
    """An array with a column for each parameter. It holds objects where that loses less."""
    if (names := _column_names(values)) is not None:
        columns = [_column(values, names, name) for name in parameters]
        if len({len(column) for column in columns}) > 1:
            raise InputError("the columns of values differ in length")
        if len({column.dtype for column in columns}) > 1:
            # A common type would round long integers, and give float32s other digits.
            columns = [np.fromiter(column, object, len(column)) for column in columns]
        return np.stack(columns, axis=1) if columns else np.empty((len(values), 0))
    if isinstance(values, np.ma.MaskedArray):
        values = np.where(np.ma.getmaskarray(values), np.array(None), values.data)
    if hasattr(values, "__array__"):
        table = np.asarray(values)
    elif isinstance(values, Iterable) and not isinstance(values, (str, bytes)):
        rows = [_row(row, parameters, number) for number, row in enumerate(values)]
        table = np.empty((len(rows), len(parameters)), object)
        for index, row in enumerate(rows):
            table[index] = np.fromiter(row, object, len(row))
    else:
        raise InputTypeError(f"values must be rows of numbers or a table, not {brief(values)}")
    if table.ndim != 2 or table.shape[1] != len(parameters):
        raise InputError(f"values must have the shape (N, {len(parameters)}), not {table.shape}")
    return table


def _column_names(values: Any) -> list[Any] | None:
    if isinstance(values, Mapping):
        return list(values)
    if hasattr(values, "column_names"):
        return list(values.column_names)
    if hasattr(values, "columns"):
        return list(values.columns)
    fields = getattr(getattr(values, "dtype", None), "names", None)
    return None if fields is None else list(fields)


def _column(values: Any, names: list[Any], parameter: str) -> Any:
    matches = [name for name in names if str(name) == parameter]
    if len(matches) != 1:
        raise InputError(
            f"the table has {len(matches) or 'no'} columns named {shorten(parameter)}; "
            f"its columns are {shorten(', '.join(map(str, names)))}"
        )
    column = values[matches[0]]
    if isinstance(column, (list, tuple)):
        return np.fromiter(column, object, len(column))
    if np.ndim(array := np.asarray(column)) != 1:
        raise InputError(f"the column {shorten(parameter)} is not a sequence of numbers")
    return array


def _row(row: Any, parameters: tuple[str, ...], number: int) -> list[Any]:
    if isinstance(row, Mapping):
        named = {str(name): value for name, value in row.items()}
        if missing := [name for name in parameters if name not in named]:
            raise InputError(f"row {number} has no value for {shorten(missing[0])}")
        return [named[name] for name in parameters]
    if not isinstance(row, Iterable) or isinstance(row, (str, bytes, set, frozenset)):
        raise InputError(
            f"values must have the shape (N, {len(parameters)}), but row {number} is {brief(row)}"
        )
    if len(entries := list(row)) != len(parameters):
        raise InputError(f"row {number} has {len(entries)} values for {len(parameters)} parameters")
    return entries


def exact_values(table: Any, first: int, characteristic: int) -> bytes | list[tuple[int, int]]:
    """Some rows as the core takes them. `first` is the number of the first."""
    if table.dtype.kind in "ib" or (table.dtype.kind == "u" and table.dtype.itemsize < 8):
        return bytes(table.astype(np.int64).tobytes())
    ratios = []
    for index, value in enumerate(table.flat):
        try:
            if (ratio := as_ratio(value)) is None:
                raise InputTypeError(f"{brief(value)} is not a rational number")
            if characteristic and not ratio[1] % characteristic:
                raise InputError(f"the denominator of {brief(value)} is zero in the domain")
        except InputError as error:
            add_place(error, f"row {first + index // table.shape[1]}")
            raise
        ratios.append(ratio)
    return ratios


def float_values(table: Any) -> Any:
    """A missing value becomes NaN."""
    if table.dtype.kind in "fiub":
        return table.astype(np.float64, copy=False)
    floats = np.empty(table.shape)
    for index, value in enumerate(table.flat):
        if value is None or type(value).__name__ == "NAType":
            value = np.nan
        try:
            if isinstance(value, (str, bytes, complex, np.complexfloating)):
                raise TypeError
            floats.flat[index] = float(value)
        except OverflowError:
            floats.flat[index] = np.inf
        except TypeError:
            row = index // table.shape[1]
            raise InputTypeError(f"row {row}: {brief(value)} is not a real number") from None
    return floats
