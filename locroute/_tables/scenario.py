"""What a scenario or a call of `from_tables` says: its numbers, and its tables."""

import contextlib
import difflib
import functools
import os
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any, Literal

from locroute_kernels.arrays import Floats

from .._core import validate
from .._core.errors import InputError, UnknownKeyError
from .._core.places import Places
from .._disk.encoding import checked_encoding
from .._disk.text import ZIP_SIGNATURE, Fetch, utf8_lines
from . import delimited, frames, workbook
from .advice import TableKey
from .cells import Cell
from .columns import Column
from .grid import FindHeader, Grid, best_row, header_key
from .notation import DECIMAL_MARKS
from .table import Table

PLANE = "plane"
"""The value of `crs` which says that x and y are in a plane of the user's own."""


class Scenario:
    """The keys of a scenario file, or of a call of `from_tables`.

    Args:
        given: The keys and their values. A value of None counts as not given.
        origin: The scenario file, beside which its tables are looked for; or None.
        fetch: Gets a table's bytes.
        takes_options: False for a table that is named on its own, with no way to give options.
    """

    def __init__(
        self,
        given: Mapping[str, Any],
        origin: Path | None,
        fetch: Fetch,
        *,
        takes_options: bool = True,
    ) -> None:
        self.given = {key: value for key, value in given.items() if value is not None}
        self._origin, self._fetch = origin, fetch
        self._language: Literal["toml", "python"] | None = None
        if takes_options:
            self._language = "python" if origin is None else "toml"
        self.tables: list[Table] = []
        """Those that have been read."""
        self.places: list[tuple[Table, Places]] = []
        """The tables of places among them."""
        self.distances_to: dict[str, tuple[Sequence[str], Floats]] = {}
        """By the role of some sites: the names of those served, and their distances to them."""
        self.roads: Any = None
        """The `RoadMap`, once it has been read."""
        self.is_measured = False
        """Whether lengths are taken from the coordinates."""

    def expect(self, required: str, optional: str) -> None:
        """Refuse missing and unknown keys. Each argument lists keys with spaces between them."""
        known = [*required.split(), *optional.split(), "decimal", "encoding", "crs"]
        require_known(self.given, known, "")
        for key in required.split():
            if key not in self.given:
                raise InputError(f"the key {key!r} is missing")
        validate.choice("decimal", self.given.get("decimal", "."), DECIMAL_MARKS)

    @contextlib.contextmanager
    def without(self, key: str) -> Iterator[None]:
        """Meanwhile, act as if this key were not given."""
        given, self.given = self.given, {k: v for k, v in self.given.items() if k != key}
        try:
            yield
        finally:
            self.given = given

    def table(
        self,
        role: str,
        columns: Sequence[Column],
        *,
        settings: Sequence[str] = (),
        find_header: FindHeader | None = None,
    ) -> Table:
        """Read the table under the key `role`, whose options may be `settings` or name `columns`.

        Unless `find_header` says otherwise, the header is the row that names the most `columns`.
        """
        table, options = split_options(self.given[role])
        known = ["table", "sheet", "encoding", "ignore", *(column.key for column in columns)]
        require_known(options, [*known, *settings], f"{role}.")
        by_names = functools.partial(best_row, score=columns_named(columns, options))
        key = TableKey(role, table, options, self._language)
        grid = self._grid(key, find_header or by_names)
        self.tables.append(Table(grid, key, columns, self.given.get("decimal")))
        return self.tables[-1]

    def _grid(self, key: TableKey, find_header: FindHeader) -> Grid:
        role, table, options, _ = key
        common = checked_encoding("encoding", self.given.get("encoding"))
        encoding = checked_encoding(f"{role}.encoding", options.get("encoding")) or common
        if not isinstance(table, str | os.PathLike):
            return frames.read(role, table)
        if table == "":
            raise InputError(f"{role} must name a CSV or xlsx file, and is empty")
        path, sheet = beside(self._origin, table), options.get("sheet")
        data = self._fetch(path)
        if data.startswith(ZIP_SIGNATURE):
            return workbook.read(path, data, key, find_header)
        if sheet is not None:
            raise InputError(f"{path}: is not an xlsx workbook, so it has no sheet {sheet!r}")
        data = utf8_lines(path, data, encoding, key.language and key.spelt_with(encoding="cp1250"))
        return delimited.read(path, data, find_header)


def split_options(given: object) -> tuple[object, dict[str, Any]]:
    """A table may be given alone, or under the key "table" with its options."""
    if not isinstance(given, Mapping):
        return given, {}
    if "table" in given or any(isinstance(value, str) for value in given.values()):
        return given.get("table"), dict(given)
    return given, {}


def beside(origin: Path | None, name: str | os.PathLike[str]) -> Path:
    return Path(name) if origin is None else origin.parent / name


def columns_named(
    columns: Sequence[Column], options: Mapping[str, object]
) -> Callable[[list[Cell]], int]:
    """Return a score for header rows: how many of the columns a row names."""
    headers = [
        {header_key(own)}
        if isinstance(own := options.get(column.key), str)
        else set(column.headers)
        for column in columns
    ]

    def header_score(cells: list[Cell]) -> int:
        keys = set(map(header_key, cells))
        return sum(not keys.isdisjoint(names) for names in headers)

    return header_score


def require_known(given: Iterable[object], known: Sequence[str], prefix: str) -> None:
    for key in map(str, given):
        if key not in known:
            close = difflib.get_close_matches(key.lower()[:100], known, 1)
            hint = f"did you mean {close[0]!r}?" if close else f"the keys are {', '.join(known)}"
            raise UnknownKeyError(f"unknown key {prefix + key!r}: {hint}")
