"""The coordinates of a GeoPandas frame, held against its columns of latitude and longitude."""

from typing import Any

import numpy as np

from locroute_kernels.arrays import Floats, Mask

from .._core.errors import InputError
from .._core.warn import warn_of_input
from .amounts import try_columns
from .columns import LAT, LON
from .scenario import PLANE
from .table import Table

_SAME_DEGREES = 0.01
"""About a kilometre, which allows for rounding and for another datum."""


def read_geometry(table: Table, stated_crs: object) -> dict[str, Any]:
    """Return the arguments of `Places`: degrees of WGS 84, or x and y in the frame's own units."""
    geometry = table.grid.geometry.iloc[table.grid.numbers]
    position = table.header.index(str(geometry.name).strip())
    table.used[position] = "coordinates"
    is_point = ((geometry.geom_type == "Point") & ~geometry.is_empty).to_numpy()
    if not is_point.all():
        shape = geometry.iloc[row := int(is_point.argmin())]
        fault = f"it is a {shape.geom_type}: take its centroid" if shape else "the cell is empty"
        raise table.error(row, position, fault)
    crs = geometry.crs
    on_earth = crs is not None and crs.is_geographic
    if crs is not None and not on_earth and stated_crs not in (None, PLANE):
        if not (isinstance(stated_crs, str) and crs.equals(stated_crs, ignore_axis_order=True)):
            raise InputError(f"crs is {stated_crs!r}, and {table.role} are in {crs.to_string()}")
    elif crs is None and stated_crs is not None:
        return _in_plane(geometry, stated_crs)
    if (columns := _columns_instead(table, geometry)) is not None:
        del table.used[position]
        return columns
    if not on_earth:
        return _in_plane(geometry, stated_crs or (crs and crs.to_string()))
    lon, lat = _points(geometry.to_crs(4326))
    if (is_off := ~((np.abs(lat) <= LAT.most) & (LON.least <= lon) & (lon <= LON.most))).any():
        raise table.error(
            row := int(is_off.argmax()),
            position,
            f"{geometry.iloc[row].wkt} is no longitude and latitude, in that order, as its crs "
            "says; swap the two, or give the frame its true crs with set_crs",
        )
    return {"lat": lat, "lon": lon}


def _points(geometry: Any) -> tuple[Floats, Floats]:
    return geometry.x.to_numpy(), geometry.y.to_numpy()


def _in_plane(geometry: Any, crs: object) -> dict[str, Any]:
    x, y = _points(geometry)
    return {"x": x, "y": y, "crs": crs}


def _columns_instead(table: Table, geometry: Any) -> dict[str, Any] | None:
    """Return the columns lat and lon if the geometry was plainly built from them, and built wrong.

    That is so if it holds the same numbers under no crs or a projected one, or holds them swapped.
    Any other geometry counts, with a warning if the columns contradict it.
    """
    columns = try_columns(table, LAT, LON)
    if columns is None:
        return None
    (lat, lon), (x, y), crs = columns, _points(geometry), geometry.crs
    is_same, is_swapped = _near(lon, lat, x, y).all(), _near(lon, lat, y, x).all()
    names = [table.title(table.matches(axis)[0]) for axis in (LAT, LON)]
    where = f"{table.grid.origin}: the geometry"
    headers = {axis.key: table.header[table.matches(axis)[0]] for axis in (LAT, LON)}
    advice = f"mend it, or choose the columns with {table.key.spelt_with(**headers)}"
    if is_same and crs is not None and crs.is_geographic:
        return None
    if is_same or is_swapped:
        if crs is not None or not is_same:
            fault = f"holds degrees, and its crs is {crs}" if is_same else "has its x and y swapped"
            warn_of_input(
                f"{where} {fault}, so it is passed over for {' and '.join(names)}; {advice}"
            )
        for axis in (LAT, LON):
            table.position(axis)
        return {"lat": lat, "lon": lon}
    if crs is not None and (crs.is_geographic or crs.is_projected):
        is_apart = ~_near(lon, lat, *_points(geometry.to_crs(4326))) & ~np.isnan(lat + lon)
        if is_apart.any():
            warn_of_input(
                f"{where} is used, and contradicts {' and '.join(names)} in {is_apart.sum():,} of "
                f"{len(lat):,} rows, first in {table.row(int(is_apart.argmax()))}; {advice}"
            )
    return None


def _near(lon: Floats, lat: Floats, x: Floats, y: Floats) -> Mask:
    with np.errstate(invalid="ignore"):  # a point that its crs cannot place is infinite
        east = (lon - x + 180) % 360 - 180
    near: Mask = (np.abs(east) <= _SAME_DEGREES) & (np.abs(lat - y) <= _SAME_DEGREES)
    return near
