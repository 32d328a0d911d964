"""A solution as CSV tables or as GeoJSON."""

from __future__ import annotations

import csv
import io
import json
import math
import os
from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np

from locroute_kernels.arrays import Floats

from .._core.errors import InputError
from .._core.problem_type import Problem
from .._core.result import Result, SolutionT
from .._disk.atomic import write_files
from .._disk.text import as_path
from .chart import Chart, chart_for, cut_at_antimeridian, places_in, wrapped
from .layers import Columns, Layer, Points
from .views import layer_names, layers_of, require_coordinates

SUFFIXES = (".csv", ".geojson")


def export(
    problem: Problem[SolutionT], result: Result[SolutionT] | SolutionT, path: str | os.PathLike[str]
) -> list[Path]:
    """Write a solution as CSV tables or as GeoJSON, under the names of the problem's places.

    GeoJSON is in WGS 84 whenever the places have latitudes and longitudes, or a known `crs`.
    Old files are replaced only once all the new ones are complete.

    Args:
        problem: The problem that was solved.
        result: A result that has a solution, or a feasible solution itself.
        path: Its ending chooses the format. `plan.geojson` holds all points and lines. `plan.csv`
            holds the sites, and the other tables go beside it, as `plan-customers.csv` and so on.

    Returns:
        The files that were written, with `path` first.

    Raises:
        InputError: The result does not solve the problem, the ending is another, GeoJSON lacks
            coordinates, or a file cannot be written.

    Examples:
        >>> problem = locroute.facility_location.generate(customers=5, sites=3)
        >>> paths = locroute.export(problem, locroute.solve(problem), "plan.csv")
        >>> [path.name for path in paths]
        ['plan.csv', 'plan-customers.csv', 'plan-flows.csv']
    """
    paths, layers = paths_of(problem, as_path(path)), layers_of(problem, result)
    is_csv = paths[0].suffix.lower() == ".csv"
    contents = map(_csv, layers.values()) if is_csv else [_geojson(layers)]
    write_files(dict(zip(paths, contents, strict=True)))
    return paths


def paths_of(problem: object, path: Path) -> list[Path]:
    """Return the files that `export` would write, or raise the error that it would."""
    if path.suffix.lower() not in SUFFIXES:
        raise InputError(f"{path}: the name must end in {' or '.join(SUFFIXES)}")
    if path.suffix.lower() == ".geojson":
        require_coordinates(problem, "GeoJSON")
        return [path]
    others = (name.replace("_", "-") for name in layer_names(problem)[1:])
    return [path, *(path.with_stem(f"{path.stem}-{name}") for name in others)]


def _csv(layer: Layer) -> bytes:
    columns = dict(layer.columns)
    if isinstance(layer, Points) and layer.places is not None:
        axes = {axis: getattr(layer.places, axis) for axis in ("lat", "lon", "x", "y")}
        columns |= {axis: values for axis, values in axes.items() if values is not None}
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(columns)
    writer.writerows(zip(*(map(_cell, _plain(each)) for each in columns.values()), strict=True))
    # By the byte-order mark Excel knows that it is UTF-8.
    return text.getvalue().encode("utf-8-sig", "replace")


def _cell(value: object) -> object:
    if isinstance(value, str):  # a spreadsheet would run these as formulas
        return f"'{value}" if value.lstrip().startswith(("=", "+", "-", "@")) else value
    if isinstance(value, bool):
        return "yes" if value else "no"
    return f"{value:.15g}" if isinstance(value, float) else value


def _geojson(layers: dict[str, Layer]) -> bytes:
    chart = chart_for(places_in(layers), "GeoJSON", keeps_plane=False)
    features = [
        {"type": "Feature", "geometry": geometry, "properties": {"layer": name} | _properties(row)}
        for name, layer in layers.items()
        for geometry, row in zip(_geometries(layer, chart), _rows(layer.columns), strict=False)
    ]
    document: dict[str, object] = {"type": "FeatureCollection"}
    if chart.crs and not chart.in_degrees:
        # RFC 7946 knows only WGS 84. A GIS may know this system, and read this older member.
        document["crs"] = {"type": "name", "properties": {"name": chart.crs}}
    return json.dumps(document | {"features": features}, allow_nan=False).encode()


def _geometries(layer: Layer, chart: Chart) -> list[dict[str, object]]:
    if not isinstance(layer, Points):
        return [_line(path, chart) for path in chart.paths(layer)]
    if (points := chart.points(layer.places)) is None:
        return []
    if chart.in_degrees:
        points = np.column_stack([wrapped(points[:, 0]), points[:, 1]])
    return [{"type": "Point", "coordinates": spot} for spot in points.tolist()]


def _line(path: Floats, chart: Chart) -> dict[str, object]:
    path = path[[0, 0]] if len(path) == 1 else path  # a line needs two points
    parts = [part.tolist() for part in (cut_at_antimeridian(path) if chart.in_degrees else [path])]
    if len(parts) == 1:
        return {"type": "LineString", "coordinates": parts[0]}
    return {"type": "MultiLineString", "coordinates": parts}


def _properties(row: dict[str, object]) -> dict[str, object]:
    """No limit is null, so that a GIS sees a column of numbers."""
    return {key: None if value == math.inf else value for key, value in row.items()}


def _rows(columns: Columns) -> Iterator[dict[str, object]]:
    for row in zip(*map(_plain, columns.values()), strict=True):
        yield dict(zip(columns, row, strict=True))


def _plain(column: Sequence[object] | np.ndarray) -> list[object]:
    """Return a column in Python's own types."""
    values = column.tolist() if isinstance(column, np.ndarray) else column
    return [value.item() if isinstance(value, np.generic) else value for value in values]
