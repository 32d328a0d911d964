"""A table of pandas, GeoPandas or Polars, or a dict of columns. pandas is never imported."""

import decimal
import math
import numbers
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from .._core.errors import InputError
from .cells import Cell, Cells, CodedCells, NumberCells
from .grid import Grid, Row, require_size

_Columns = list[tuple[object, Cells]]


def read(role: str, frame: Any) -> Grid:
    index: tuple[int, ...] = ()
    counter = geometry = None
    if hasattr(frame, "iloc") and hasattr(frame, "to_frame") and frame.ndim == 1:
        frame = frame.to_frame("value" if frame.name is None else frame.name)
    if hasattr(frame, "iloc") and hasattr(frame, "columns"):
        while frame.columns.nlevels > 1 and frame.columns.get_level_values(0).nunique() == 1:
            frame = frame.droplevel(0, axis=1)  # a pivot puts the name of its values above them
        shapes = getattr(frame, "active_geometry_name", None)
        if shapes is not None and shapes in frame.columns:
            geometry = frame.geometry
        columns = [
            (name, _cells(series) if geometry is None or name != shapes else _kinds(series))
            for name, series in frame.items()
        ]
        if frame.index.dtype.kind in "iu" and frame.index.name is None:
            counter = _cells(frame.index)
        else:
            columns, index = _with_index(frame.index, columns)
    elif hasattr(frame, "get_columns"):
        columns = [(column.name, _cells(column)) for column in frame.get_columns()]
    elif isinstance(frame, Mapping) and all(map(_is_column, frame.values())):
        columns = [(name, _cells(values)) for name, values in frame.items()]
    else:
        raise InputError(
            f"{role} must name a CSV or xlsx file, or be a data frame, got {type(frame).__name__}"
        )
    lengths = {len(cells) for _, cells in columns}
    if len(lengths) > 1:
        raise InputError(f"{role}: the columns differ in length")
    count = max(lengths, default=0)
    require_size(role, count, len(columns))
    header = Row(-1, [_cell(name) for name, _ in columns])
    grid = Grid(role, "row", header, [cells for _, cells in columns], np.arange(count))
    return grid._replace(levels=index, counter=counter, geometry=geometry)


def _is_column(values: object) -> bool:
    return isinstance(values, Iterable) and not isinstance(values, str | Mapping)


def _with_index(index: Any, columns: _Columns) -> tuple[_Columns, tuple[int, ...]]:
    """Put each level of the index before the columns, unless it is one of them already."""
    names = [name for name, _ in columns]
    levels: _Columns = []
    for level, name in enumerate(index.names):
        if name is None or name not in names:
            unnamed = "index" if index.nlevels == 1 else f"level_{level}"
            levels.append((name or unnamed, _cells(index.get_level_values(level))))
    kept = [len(levels) + names.index(name) for name in index.names if name in names]
    return levels + columns, (*range(len(levels)), *kept)


def _kinds(geometry: Any) -> Cells:
    """A geometry is read apart from the cells, so its column only shows which rows have one."""
    return _cells(geometry.geom_type)


def _cells(values: Any) -> Cells:
    dtype = getattr(values, "dtype", None)
    if isinstance(dtype, np.dtype) and dtype.kind in "fiu" and not np.ma.isMaskedArray(values):
        if values.ndim == 1:
            return NumberCells(np.asarray(values))
    elif hasattr(values, "factorize"):
        return _of_pandas(values)
    elif hasattr(values, "null_count") and hasattr(dtype, "is_float"):
        return _of_polars(values)
    return CodedCells.of(map(_cell, values))


def _of_pandas(series: Any) -> Cells:
    try:
        codes, distinct = series.factorize()
    except TypeError:  # cells that cannot be hashed, such as lists
        pass
    else:
        # Among Python's objects True equals 1, so only text is sure to be told apart.
        if series.dtype != object or all(isinstance(value, str) for value in distinct):
            cells = [*map(_cell, distinct.tolist()), *([""] if (codes < 0).any() else [])]
            return CodedCells(cells, np.where(codes < 0, len(distinct), codes))
    pairs = zip(series.tolist(), series.isna().tolist(), strict=True)
    return CodedCells.of("" if is_missing else _cell(value) for value, is_missing in pairs)


def _of_polars(series: Any) -> Cells:
    if series.dtype.is_float() or (series.dtype.is_integer() and not series.null_count()):
        return NumberCells(series.to_numpy())
    if str(series.dtype).startswith(("String", "Categorical", "Enum")):
        from .columnar import of_polars

        return of_polars(series)
    return CodedCells.of(map(_cell, series.to_list()))


def _cell(value: Any) -> Cell:
    if isinstance(value, str):
        return value.strip()
    if isinstance(value, float):
        return "" if math.isnan(value) else float(value)
    if isinstance(value, bool):
        return str(value)
    if isinstance(value, numbers.Integral):
        return int(value)
    if isinstance(value, numbers.Real | decimal.Decimal):
        return _cell(float(value))
    return "" if value is None else str(value).strip()
