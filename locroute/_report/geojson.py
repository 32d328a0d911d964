"""Layers as GeoJSON."""

import json
import math
from collections.abc import Iterator

import numpy as np

from locroute_kernels.arrays import Floats

from .chart import Chart, chart_for, cut_at_antimeridian, places_in, wrapped
from .layers import Columns, Layer, Points
from .tables import plain


def as_geojson(layers: dict[str, Layer]) -> bytes:
    chart = chart_for(places_in(layers), "GeoJSON", keeps_plane=False)
    features = [
        {"type": "Feature", "geometry": geometry, "properties": {"layer": name} | _properties(row)}
        for name, layer in layers.items()
        for geometry, row in zip(geometries(layer, chart), _rows(layer.columns), strict=False)
    ]
    document: dict[str, object] = {"type": "FeatureCollection"}
    if chart.crs and not chart.in_degrees:
        # RFC 7946 knows only WGS 84. A GIS may know this system, and read this older member.
        document["crs"] = {"type": "name", "properties": {"name": chart.crs}}
    return json.dumps(document | {"features": features}, allow_nan=False).encode()


def geometries(layer: Layer, chart: Chart) -> list[dict[str, object]]:
    """Return one for each row, or none at all if the layer lacks coordinates."""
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
    for row in zip(*map(plain, columns.values()), strict=True):
        yield dict(zip(columns, row, strict=True))
