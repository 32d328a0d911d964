"""Where the nodes of a road table lie, and at which of them each place is."""

import re

import numpy as np

from locroute_kernels.arrays import Floats, Indices
from locroute_kernels.sphere import EARTH_RADIUS_KM, on_unit_sphere

from .._core.crs import is_same_system
from .._core.errors import InputError
from .._core.places import Places, list_places
from .._core.warn import warn_of_input
from .cells import is_number
from .columns import NODE, Column
from .place_table import PlaceTable
from .scenario import PLANE
from .table import Table

GEOMETRY = Column("geometry", "wkt geom")

_NUMBER = r"([-+]?[\d.]+(?:e[-+]?\d+)?)"
_LINE_ENDS = re.compile(
    rf"LINESTRING[ ZM]*\(\s*{_NUMBER}\s+{_NUMBER}.*,\s*{_NUMBER}\s+{_NUMBER}[^,]*\)",
    re.IGNORECASE | re.DOTALL,
)
_FAR = 3
"""A place is far from the roads at this many times the straight length of a long road."""


def nodes_from_geometry(
    roads: Table, names: list[str], ends: Indices, stated_crs: str | None
) -> Places:
    """Return the nodes, with the coordinates of their roads' ends if the table has lines.

    `ends` has shape (roads, 2). A line runs from its road's first end to its second.
    """
    if roads.grid.geometry is not None:
        points, crs = _ends_of_shapes(roads)
    elif roads.has(GEOMETRY):
        points, crs = _ends_of_texts(roads), None
    else:
        return Places(names=names)
    spot = np.empty((len(names), 2))
    spot[ends] = points
    is_off = (np.abs(spot[ends] - points) > 1e-4 * np.ptp(spot, axis=0).max()).any(axis=(1, 2))
    if is_off.any():
        warn_of_input(
            f"{roads.where(int(is_off.argmax()))}: the line does not end where other roads put its "
            "nodes, so places may be snapped to the wrong ones; give a table of nodes"
        )
    crs = crs or (None if stated_crs == PLANE else stated_crs)
    return Places(names=names, x=spot[:, 0], y=spot[:, 1], crs=crs)


def _ends_of_shapes(roads: Table) -> tuple[Floats, str | None]:
    """Return shape (roads, 2 ends, 2 axes) from a GeoPandas frame, and its crs."""
    geometry = roads.grid.geometry.iloc[roads.grid.numbers].reset_index(drop=True)
    position = roads.header.index(str(geometry.name).strip())
    roads.used[position] = "coordinates"
    is_line = ((geometry.geom_type == "LineString") & ~geometry.is_empty).to_numpy()
    if not is_line.all():
        raise roads.error(int(is_line.argmin()), position, "a road must be one LineString")
    points = geometry.get_coordinates()
    first = np.searchsorted(points.index.to_numpy(), np.arange(len(geometry) + 1))
    ends: Floats = points.to_numpy()[np.column_stack([first[:-1], first[1:] - 1])]
    return ends, geometry.crs and geometry.crs.to_string()


def _ends_of_texts(roads: Table) -> Floats:
    """Do the same for well-known text, as a frame leaves it in a CSV file."""
    position = roads.position(GEOMETRY)
    texts, codes = roads.coded_labels(position)
    ends = np.empty((len(texts), 4))
    for code, text in enumerate(texts):
        found = _LINE_ENDS.fullmatch(text)
        if found is None or not all(map(is_number, found.groups())):
            row = int(np.argmax(codes == code))
            raise roads.error(row, position, "a road must be one LINESTRING")
        ends[code] = list(map(float, found.groups()))
    return ends[codes].reshape(-1, 2, 2)


def nodes_of(places: PlaceTable, nodes: Places, ends: Indices) -> Indices:
    """Return each place's node: the one in its column, the one of its name, or else the nearest.

    Names that are numbers may match by chance, so for those the coordinates come first.
    """
    table, names = places.table, nodes.names or ()
    if table.has(NODE):
        return table.references(table.position(NODE), names, "ends of the roads")
    can_snap = places.places._points() is not None and nodes._points() is not None
    known = set(names)
    is_known = np.array([name in known for name in places.names])
    if can_snap and (not is_known.all() or all(map(is_number, places.names))):
        return _nearest_nodes(places, nodes, ends)
    if not is_known.all():
        lost = list_places(places.places, np.flatnonzero(~is_known), places.nouns[0])
        raise InputError(
            f"{table.grid.origin}: no road begins or ends at {lost}; name each one's node in a "
            "column node, or give coordinates both to them and to the roads' nodes"
        )
    return table.references(places.names_position, names, "ends of the roads")


def _nearest_nodes(places: PlaceTable, nodes: Places, ends: Indices) -> Indices:
    from scipy.spatial import KDTree

    own, theirs, unit = _in_one_space(places, nodes)
    used = np.unique(ends)
    way, nearest = map(np.asarray, KDTree(theirs[used]).query(own))
    long_road = np.percentile(np.linalg.norm(theirs[ends[:, 0]] - theirs[ends[:, 1]], axis=1), 95)
    if len(far := np.flatnonzero(way > _FAR * long_road)):
        warn_of_input(
            f"{places.table.grid.origin}: the nearest road node is up to {way.max():.3g}{unit} "
            f"from {list_places(places.places, far, places.nouns[0])}, and that way is not "
            "counted: check the coordinates, and that the roads cover the region"
        )
    found: Indices = used[nearest.astype(np.intp)]
    return found


def _in_one_space(places: PlaceTable, nodes: Places) -> tuple[Floats, Floats, str]:
    """Return coordinates of both in which straight lines rank as distances do, and their unit."""
    own, theirs = places.places._assuming(nodes.crs), nodes._assuming(places.places.crs)
    spots, points, degrees = own._points(), theirs._points(), theirs._degrees
    assert spots is not None
    assert points is not None
    if own.lat is not None and not theirs.crs and (np.abs(points) <= [360, 90]).all():
        degrees = points  # a file keeps no crs, and such small numbers beside degrees are degrees
    if own._degrees is not None and degrees is not None:
        one, other = (EARTH_RADIUS_KM * on_unit_sphere(it).T for it in (own._degrees, degrees))
        return one, other, " km"
    is_alike = not own.crs or not theirs.crs or is_same_system(own.crs, theirs.crs)
    if own.x is None or theirs.x is None or not is_alike:
        raise InputError(
            f"{places.role} and the roads' nodes are in different coordinates: give both in "
            'degrees, or say what x and y are in, as in crs = "EPSG:25832"'
        )
    return spots, points, ""
