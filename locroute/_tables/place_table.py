"""A table with a row for each place."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

from locroute_kernels.arrays import Floats

from .._core.errors import InputError
from .._core.places import Places
from .columns import LAT, LON, Column, X, Y, name_of
from .grid import header_key
from .scenario import Scenario
from .table import Table

_NOUNS = {
    "clients": ("client", "customer"),
    "customers": ("customer", "client", "store"),
    "sites": ("site", "facility", "warehouse"),
    "plants": ("plant", "site", "factory"),
    "disposal_sites": ("disposalsite", "site", "landfill"),
    "depots": ("depot", "site"),
    "facilities": ("facility", "site"),
    "nodes": ("node", "junction"),
    "towns": ("town",),
}
_AXES = [(LAT, LON), (X, Y)]
_TOTALS = ("total", "totals", "grandtotal", "sum", "summe", "gesamt")


class PlaceTable(NamedTuple):
    """A table of places, with its names, its coordinates and its columns of numbers read."""

    table: Table
    places: Places
    values: dict[str, Floats]
    """Each column of numbers, under its key."""

    @property
    def role(self) -> str:
        return self.table.role

    @property
    def names(self) -> tuple[str, ...]:
        return self.places.names or ()

    @property
    def nouns(self) -> tuple[str, ...]:
        return _NOUNS[self.role]

    def require_coordinates(self, alternative: str = "") -> None:
        if self.places._points() is None:
            raise self.table.missing(f"the columns lat and lon, or x and y{alternative}", LAT)


def read_places(
    scenario: Scenario,
    role: str,
    *required: Column,
    optional: Sequence[Column] = (),
    others: Sequence[Column] = (),
) -> PlaceTable:
    """Read the table `role`. `required` and `optional` hold numbers; the caller reads `others`."""
    name = name_of(*_NOUNS[role])
    table = scenario.table(role, [name, LAT, LON, X, Y, *required, *optional, *others])
    names, axes = table.labels(table.position(name), distinct=True), _axes_of(table)
    columns = [*required, *filter(table.has_optional, optional)]
    numbers = table.numbers(*axes.values(), *columns)
    if header_key(names[-1]) in _TOTALS and any(map(_ends_in_its_sum, numbers)):
        raise table.error(len(names) - 1, table.position(name), "this row holds totals: remove it")
    given: dict[str, Any] = dict(zip(axes, numbers, strict=False))
    if "crs" in scenario.given and table.grid.crs not in (None, scenario.given["crs"]):
        raise InputError(f"crs is {scenario.given['crs']!r}, and {role} are in {table.grid.crs}")
    crs = scenario.given.get("crs", table.grid.crs) if "x" in axes else None
    places = Places(names=names, **given, crs=crs)
    values = dict(zip((column.key for column in columns), numbers[len(axes) :], strict=True))
    return PlaceTable(table, places, values)


def _ends_in_its_sum(column: Floats) -> bool:
    """Allow 1 %, since a spreadsheet's figures are often rounded."""
    return 0 < column[-1] < math.inf and math.isclose(column[-1], column[:-1].sum(), rel_tol=0.01)


def _axes_of(table: Table) -> dict[str, Column]:
    """Choose the coordinates: the columns that the user names, a geometry, degrees, or x and y."""
    named = [pair for pair in _AXES if any(axis.key in table.options for axis in pair)]
    for prefix, pairs in [("", named), ("geometry", _AXES), ("", _AXES)]:
        for pair in pairs:
            axes = {
                a.key: a._replace(key=prefix + a.key, synonyms="") if prefix else a for a in pair
            }
            if all(map(table.has, axes.values())):
                return axes
    for one, other in [(LAT, LON), (LON, LAT), (X, Y), (Y, X)]:
        if table.has(one):
            raise table.missing("the columns lat and lon, or x and y", other)
    return {}
