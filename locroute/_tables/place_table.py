"""A table with a row for each place."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

from locroute_kernels.arrays import Floats

from .._core import validate
from .._core.errors import InputError
from .._core.places import Places
from .amounts import read_columns
from .columns import LAT, LON, NODE, Column, X, Y, name_of
from .geometry import read_geometry
from .grid import header_key
from .located import located_rows
from .scenario import PLANE, Scenario
from .table import Table
from .unused import has_optional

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
    names_position: int
    located: Places | None = None
    """If only some places need coordinates, those that have them. `places` then has only names."""
    as_role: str | None = None
    """What the places stand for, if not for the table's own role."""

    @property
    def role(self) -> str:
        return self.as_role or self.table.role

    @property
    def names(self) -> tuple[str, ...]:
        return self.places.names or ()

    @property
    def nouns(self) -> tuple[str, ...]:
        return _NOUNS[self.role]

    def require_coordinates(self, alternative: str = "") -> None:
        if self.places._points() is None:
            raise self.table.missing(f"the columns lat and lon, or x and y{alternative}", LAT, LON)


def read_places(
    scenario: Scenario,
    role: str,
    *required: Column,
    optional: Sequence[Column] = (),
    others: Sequence[Column] = (),
    partly_located: bool = False,
    also_named: str = "",
) -> PlaceTable:
    """Read the table `role`. `required` and `optional` hold numbers; the caller reads `others`.

    `also_named` is a further header for the names, which counts before the usual other ones.
    """
    name = name_of(*_NOUNS[role])
    name = name._replace(synonyms=f"{also_named} {name.synonyms}")
    if "roads" in scenario.given and role != "nodes" and NODE not in others:
        others = [*others, NODE]
    table = scenario.table(role, [name, LAT, LON, X, Y, *required, *optional, *others])
    position = _names_position(table, name)
    names, axes = table.labels(position, distinct=True), _axes_of(table)
    for column in required:  # so that none of them is taken for a near miss of an optional one
        if isinstance(table.options.get(column.key, ""), str):
            table.position(column)
    columns = [*required, *(column for column in optional if has_optional(table, column))]
    gaps = [*(axes if partly_located else ()), *(each for each in columns if each.may_be_empty)]
    numbers = read_columns(table, *axes, *columns, gaps=gaps)
    if header_key(names[-1]) in _TOTALS and any(map(_ends_in_its_sum, numbers)):
        raise table.error(len(names) - 1, position, "this row holds totals: remove it")
    values = dict(zip((column.key for column in columns), numbers[len(axes) :], strict=True))
    if not partly_located:
        return PlaceTable(table, _places(scenario, table, names, axes, numbers), values, position)
    part, numbers = located_rows(table, axes, numbers[: len(axes)])
    located = _places(scenario, part, part.labels(position), axes, numbers) if len(part) else None
    return PlaceTable(table, Places(names=names), values, position, located)


def _places(
    scenario: Scenario,
    table: Table,
    names: list[str],
    axes: Sequence[Column],
    numbers: list[Floats],
) -> Places:
    """Make the table's places. `numbers` begins with a column for each of the `axes`."""
    crs = scenario.given.get("crs")
    given: dict[str, Any] = dict(zip((axis.key for axis in axes), numbers, strict=False))
    if X in axes:
        given["crs"] = crs
    elif not axes and table.grid.geometry is not None:
        given = read_geometry(table, crs)
    if given.get("crs") == PLANE:
        del given["crs"]
    places = Places(names=names, **given)
    scenario.places.append((table, places))
    return places


def _names_position(table: Table, name: Column) -> int:
    """Without a column of names, take a pandas index, also one that was saved without a header."""
    grid = table.grid
    if table.has(name) and not _gives_way_to_index(table, name):
        return table.position(name)
    distinct = [at for at, cells in enumerate(grid.columns) if len(cells.coded()[0]) == len(table)]
    index = [*grid.levels, *([] if table.header[0] else [0])]
    if index:
        position = next((at for at in index if at in distinct), index[0])
    elif grid.counter is not None and all(
        table.has_numbers(at)
        or (grid.geometry is not None and table.header[at] == grid.geometry.name)
        for at in distinct
    ):  # a column of distinct words would be likelier to hold the names
        position = table.adopt_counter()
    else:
        return table.position(name)
    table.used[position] = name.key
    return position


def _gives_way_to_index(table: Table, name: Column) -> bool:
    """Several stores may share a city, and then that column does not name them."""
    if not table.grid.levels or name.key in table.options:
        return False
    [at, *_] = table.matches(name)
    repeats = len(table.grid.columns[at].coded()[0]) < len(table)
    return repeats and header_key(table.header[at]) in (
        "label",
        "place",
        "location",
        "town",
        "city",
    )


def _ends_in_its_sum(column: Floats) -> bool:
    """Allow 1 %, since a spreadsheet's figures are often rounded."""
    return 0 < column[-1] < math.inf and math.isclose(column[-1], column[:-1].sum(), rel_tol=0.01)


def _axes_of(table: Table) -> tuple[Column, ...]:
    """Choose the columns that the user names; or none, for a geometry; or degrees; or x and y."""
    named = [pair for pair in _AXES if any(axis.key in table.options for axis in pair)]
    for pair in named if table.grid.geometry is not None else named + _AXES:
        if all(map(table.has, pair)):
            return pair
    for one, other in [(LAT, LON), (LON, LAT), (X, Y), (Y, X)]:
        if table.has(one) and table.grid.geometry is None:
            raise table.missing("the columns lat and lon, or x and y", other)
    return ()


def key_or_column(
    scenario: Scenario, places: PlaceTable, column: Column, values: Floats | None
) -> Any:
    """Return the column's values, or else the one number for all under the key of its name."""
    if column.key not in scenario.given:
        return values
    if values is not None:
        raise InputError(
            f"{column.key} is given both as a key and in the table {places.role}: keep one of them"
        )
    return validate.number(column.key, scenario.given[column.key], infinite=True)
