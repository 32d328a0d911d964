"""A solution as pandas frames. pandas and GeoPandas are loaded only when they are asked for."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from .._core import validate
from .._core.errors import require_extra
from .._core.problem_type import Problem
from .._core.result import Result, Solution
from .chart import chart_for, places_in
from .geojson import geometries
from .layers import Layer
from .tables import table_of
from .views import layers_of, require_coordinates

if TYPE_CHECKING:
    import pandas


def to_frames[SolutionT: Solution](
    problem: Problem[SolutionT], result: Result[SolutionT] | SolutionT, *, geo: bool = False
) -> dict[str, pandas.DataFrame]:
    """Return the tables that `export` writes, as pandas frames. It needs the extra `frames`.

    Args:
        problem: The problem that was solved.
        result: A result that has a solution, or a feasible solution itself.
        geo: Whether to make them GeoDataFrames, with the points and lines of the GeoJSON export.
            That needs the extra `geo`. In a table without places, each geometry is None.

    Returns:
        The frames by the tables' names, such as "sites", "customers" and "flows".

    Raises:
        InputError: The result does not solve the problem, or `geo` lacks coordinates.
        ModuleNotFoundError: pandas, or for `geo` GeoPandas, is not installed.

    Examples:
        >>> problem = locroute.facility_location.generate(customers=5, sites=3)
        >>> frames = locroute.to_frames(problem, locroute.solve(problem))
        >>> list(frames), list(frames["flows"].columns)
        (['sites', 'customers', 'flows'], ['from', 'to', 'amount', 'cost'])
    """
    if validate.flag("geo", geo):
        require_extra("geopandas", "geo", "a GeoDataFrame")
        require_coordinates(problem, "a GeoDataFrame")
        return _geo_frames(layers_of(problem, result))
    require_extra("pandas", "frames", "a data frame")
    import pandas

    layers = layers_of(problem, result)
    return {name: pandas.DataFrame(table_of(layer)) for name, layer in layers.items()}


def _geo_frames(layers: dict[str, Layer]) -> dict[str, pandas.DataFrame]:
    import geopandas
    from shapely.geometry import shape

    chart = chart_for(places_in(layers), "a GeoDataFrame", keeps_plane=False)
    frames: dict[str, pandas.DataFrame] = {}
    for name, layer in layers.items():
        table = table_of(layer)
        shapes: list[Any] = list(map(shape, geometries(layer, chart)))
        shapes = shapes or [None] * len(next(iter(table.values())))
        # A crs in which the places cannot be found on the earth is of no use to GeoPandas.
        geometry = geopandas.GeoSeries(shapes, crs="EPSG:4326" if chart.in_degrees else None)
        frames[name] = geopandas.GeoDataFrame(table, geometry=geometry)
    return frames
