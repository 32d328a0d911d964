"""A table of pandas, GeoPandas or Polars, or a dict of columns. None of them is imported."""

import decimal
import math
import numbers
from collections.abc import Iterable, Mapping
from typing import Any

from .._core.errors import InputError
from .grid import Cell, Grid, HeaderScore, Row, is_filled

_Columns = list[tuple[object, list[Any]]]


def read(role: str, frame: Any, header_score: HeaderScore) -> Grid:
    if hasattr(frame, "iloc") and hasattr(frame, "columns"):
        columns = _of_pandas(frame, header_score)
    elif hasattr(frame, "get_columns"):
        columns = [(column.name, column.to_list()) for column in frame.get_columns()]
    elif isinstance(frame, Mapping) and all(map(_is_column, frame.values())):
        columns = [(name, list(values)) for name, values in frame.items()]
    else:
        raise InputError(
            f"{role} must name a CSV or xlsx file, or be a data frame, got {type(frame).__name__}"
        )
    if len({len(values) for _, values in columns}) > 1:
        raise InputError(f"{role}: the columns differ in length")
    crs = None
    if getattr(frame, "active_geometry_name", None) in [name for name, _ in columns if name]:
        coordinates, crs = _coordinates(frame.geometry)
        columns += coordinates
    body = zip(*(map(_cell, values) for _, values in columns), strict=True)
    rows = [Row(number, list(cells)) for number, cells in enumerate(body)]
    header = Row(-1, [_cell(name) for name, _ in columns])
    return Grid(role, "row", [header, *(row for row in rows if is_filled(row.cells))], crs=crs)


def _is_column(values: object) -> bool:
    return isinstance(values, Iterable) and not isinstance(values, str | Mapping)


def _of_pandas(frame: Any, header_score: HeaderScore) -> _Columns:
    """The index is a column too, unless it only numbers the rows."""
    columns = [(name, _values(series)) for name, series in frame.items()]
    header, index = [_cell(name) for name, _ in columns], frame.index
    # A matrix's header counts from its second cell, so it gains if it lacks a column of names.
    lacks_names = header_score(["", *header]) > header_score(header)
    if index.dtype.kind in "iu" and index.name is None and not lacks_names:
        return columns
    levels = [
        (name or "index", _values(index.get_level_values(level)))
        for level, name in enumerate(index.names)
        if name is None or name not in frame.columns
    ]
    return levels + columns


def _values(series: Any) -> list[Any]:
    pairs = zip(series.tolist(), series.isna().tolist(), strict=True)
    return [None if is_missing else value for value, is_missing in pairs]


def _coordinates(geometry: Any) -> tuple[_Columns, str | None]:
    """Degrees become those of WGS 84. Projected coordinates stay in their own units."""
    on_earth = geometry.crs is not None and geometry.crs.is_geographic
    shapes = _values(geometry.to_crs(4326) if on_earth else geometry)

    def along(axis: str) -> list[Any]:
        return [
            getattr(shape, axis, f"a {shape.geom_type}: take its centroid") if shape else None
            for shape in shapes
        ]

    across, up = ("lon", "lat") if on_earth else ("x", "y")
    crs = None if on_earth or geometry.crs is None else geometry.crs.to_string()
    return [(f"geometry {across}", along("x")), (f"geometry {up}", along("y"))], crs


def _cell(value: Any) -> Cell:
    if isinstance(value, float):
        return "" if math.isnan(value) else float(value)
    if isinstance(value, bool):
        return str(value)
    if isinstance(value, numbers.Integral):
        return int(value)
    if isinstance(value, numbers.Real | decimal.Decimal):
        return _cell(float(value))
    return "" if value is None else str(value).strip()
