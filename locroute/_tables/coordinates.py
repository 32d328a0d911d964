"""Coordinates that are legal and probably a mistake, judged over all of a scenario's tables."""

import itertools
from collections.abc import Sequence

import numpy as np

from locroute_kernels.arrays import Floats, Mask
from locroute_kernels.sphere import great_circle

from .._core.crs import system_named
from .._core.places import Places, judged_by_caller
from .._core.warn import warn_of_input
from .scenario import PLANE, Scenario
from .table import Table

_FAR_KM = 300
_WIDEST_REGION = 30
"""In degrees."""
_FAR_IN_A_PLANE = 1e5
"""In metres or feet, the origin of a national grid is farther than this from its towns."""


class _Map:
    """The places of several tables, one after another, as rows of x and y or of lon and lat."""

    def __init__(self, tables: Sequence[tuple[Table, Places]]) -> None:
        self.tables = tables
        self.each = [points for _, places in tables if (points := places._points()) is not None]
        self.points = np.concatenate(self.each)
        self.is_zero: Mask = np.count_nonzero(self.points, axis=1) == 0

    def name_first(self, chosen: Mask) -> str:
        """Say where the first of the chosen places is listed, its name, and how many more."""
        row, more = int(chosen.argmax()), int(chosen.sum()) - 1
        for table, places in self.tables:
            if row < len(table):
                name = (places.names or ())[row]
                return f"{table.where(row)}: {name!r}" + (f" (and {more:,} more)" if more else "")
            row -= len(table)
        raise AssertionError("each place belongs to a table")


def warn_of_coordinates(scenario: Scenario) -> None:
    on_earth = [(table, places) for table, places in scenario.places if places.lat is not None]
    in_plane = [(table, places) for table, places in scenario.places if places.x is not None]
    if on_earth:
        _warn_of_null_island(earth := _Map(on_earth), in_degrees=True)
        _warn_of_swaps(earth)
    if in_plane and scenario.given.get("crs") != PLANE:
        plane = _Map(in_plane)
        crs = next((places.crs for _, places in in_plane if places.crs), None)
        is_geographic = any(places._is_in_degrees for _, places in in_plane)
        in_degrees = is_geographic or _look_like_degrees(plane.points[~plane.is_zero], crs)
        _warn_of_null_island(plane, in_degrees=in_degrees)
        if not in_degrees and not plane.is_zero.any():
            _warn_of_projected_null_island(in_plane)
        if scenario.is_measured:
            _warn_of_mixed_units(plane)
        if in_degrees and scenario.is_measured and not is_geographic:
            roles = " and ".join(table.role for table, _ in in_plane)
            is_of_a_frame = crs is not None and "crs" not in scenario.given
            cure = (
                "call set_crs(4326, allow_override=True)"
                if is_of_a_frame
                else 'say crs = "EPSG:4326"'
            )
            warn_of_input(
                f"the x and y of {roles} look like degrees, and are measured as a plane; if they "
                f'are longitude and latitude, {cure}; if not, say crs = "{PLANE}"'
            )


def _warn_of_null_island(places: _Map, *, in_degrees: bool) -> None:
    """A geocoder that fails often gives 0, 0, which is in the sea off West Africa."""
    others = places.points[~places.is_zero]
    if not places.is_zero.any() or not len(others):
        return
    if in_degrees:
        nearest, spread = (
            _kilometres(others, np.zeros(2)).min(),
            _kilometres(others, others[0]).max(),
        )
        # Whole degrees all over the globe are made up, and 0, 0 may well be among them.
        is_lone = nearest > _FAR_KM and (nearest > spread or (others % 1).any())
    else:
        nearest = np.hypot(*others.T).min()
        is_lone = nearest > max(_FAR_IN_A_PLANE, 3 * np.hypot(*np.ptp(others, axis=0)))
    if is_lone:
        warn_of_input(
            f"{places.name_first(places.is_zero)} lies at 0, 0, {nearest:,.0f}"
            f"{' km' if in_degrees else ''} from the nearest other place, as when an address was "
            "not found; correct its coordinates, or remove the row"
        )


def _warn_of_projected_null_island(tables: Sequence[tuple[Table, Places]]) -> None:
    """Most projections move latitude 0 and longitude 0 to other numbers."""
    on_earth = []
    for table, places in tables:
        if places._degrees is not None:
            lon, lat = places._degrees.round(6).T
            with judged_by_caller():
                on_earth.append((table, Places(names=places.names, lat=lat, lon=lon)))
    if on_earth:
        _warn_of_null_island(_Map(on_earth), in_degrees=True)


def _warn_of_mixed_units(places: _Map) -> None:
    """Find a table that was left in degrees when another was projected."""
    listed = [
        (table.role, np.abs(points).max(axis=1))
        for (table, _), points in zip(places.tables, places.each, strict=True)
    ]
    for (role, sizes), (other_role, other_sizes) in itertools.permutations(listed, 2):
        if 0 < sizes.max() <= 180 and other_sizes.min() > _FAR_IN_A_PLANE:
            warn_of_input(
                f"the x and y of {role} are as small as degrees, and those of {other_role} as "
                "large as a projection's; they are measured in one plane, so give both in the "
                "same system"
            )
            return


def _warn_of_swaps(places: _Map) -> None:
    """Find a table, or else a place, that is far from the rest and would be near if swapped."""
    listed = [
        (table.role, kept)
        for (table, _), points in zip(places.tables, places.each, strict=True)
        if len(kept := points[points.any(axis=1)])
    ]
    for (role, points), (other_role, others) in itertools.combinations(listed, 2):
        small, large = sorted([points, others], key=len)
        if _would_be_near(small, large).all() or _would_be_near(large, small).all():
            warn_of_input(
                f"the {role} are far from the {other_role}, and would be among them if latitude "
                "and longitude were swapped in one of the two tables; if they are, swap that "
                "table's two headers"
            )
            return
    if (
        listed
        and (is_swapped := _would_be_near(places.points, places.points[~places.is_zero])).any()
    ):
        warn_of_input(
            f"{places.name_first(is_swapped)} is far from the other places, and would be among "
            "them with its latitude and longitude swapped; if they are, swap them back"
        )


def _would_be_near(points: Floats, others: Floats) -> Mask:
    """Return which points are far from `others`, and a fifth as far at most once swapped."""
    middle = np.median(others, axis=0)
    radius = np.sort(_kilometres(others, middle))[(len(others) - 1) * 3 // 4]
    now, swapped = _kilometres(points, middle), _kilometres(points[:, ::-1], middle)
    is_far = now > max(_FAR_KM, 3 * radius)
    near: Mask = is_far & (swapped < now / 5) & (np.abs(points[:, 0]) <= 90)
    return near


def _kilometres(points: Floats, place: Floats) -> Floats:
    return great_circle(points, place[None, :])[:, 0]


def _look_like_degrees(points: Floats, crs: str | None) -> bool:
    """Return whether x and y are plainly degrees, in either order.

    Degrees have fractions, and keep within 90 on one axis and 180 on the other. A plane of the
    user's own starts near its origin, while a region's degrees lie farther from 0 than they spread
    on some axis, or reach west of -90.
    """
    if crs is not None and system_named(crs) is not None and (np.abs(points) <= [180, 90]).all():
        return bool((points % 1).any())  # no real places lie so near a projection's origin
    if len(points) < 2 or np.mean((2 * points % 1).any(axis=1)) < 0.5:
        return False
    nearest, farthest = np.abs(points).min(axis=0), np.abs(points).max(axis=0)
    if farthest.min() > 85 or farthest.max() > 180:
        return False
    spread = np.ptp(points, axis=0)
    # By chance, a few places all over a square of 100 often keep off one of its sides.
    fills_a_square = points.min() >= 0 and points.max() <= 100 and spread.max() > _WIDEST_REGION
    if fills_a_square and (farthest[1] > 72 or (points.round(1) == points).all()):
        return False
    is_a_town = len(points) > 3 and (nearest > 5 * spread).all()
    is_off_origin = is_a_town or (nearest > np.maximum(spread, 10)).any()
    return bool(is_off_origin or (points.min() < -90 and farthest.min() < 72))
