"""The table and euclidean formats of the obnoxious p-median benchmarks.

A file is a list of `key = value`, where a value is one word, a list in braces, or a list of such
lists. `n` is the number of clients and `m` that of sites.
"""

import math
import re
from typing import NamedTuple

import numpy as np

from locroute_kernels.arrays import Floats

from ..._core import validate
from ..._core.limits import require_pairs
from ..._core.places import Places
from ..._disk.text import TextFile
from ...obnoxious_median import ObnoxiousMedian
from ..format import Format, Precedence

_KEY = re.compile(r"\s*+(\w++)[ \t]*+=\s*+")
_VALUE = re.compile(r"\{(?:[^{}=]++|\{[^{}=]*+\})*+\}|[^\s{}=]++")
_ROW = re.compile(r"([^{}]*+)\{([^{}]*+)\}")
_KEYS = ("type", "n", "m", "p", "dim", "clients", "facilities", "table")


class _Value(NamedTuple):
    text: str
    at: int


def read_table(file: TextFile, *, p: int | None = None, rows: str | None = None) -> ObnoxiousMedian:
    entries = _Entries(file)
    clients, sites = entries.count("n"), entries.count("m")
    labels, table = entries.rows("table", least=0.0)
    if stray := next(filter(None, labels), None):
        raise file.error(f"{stray!r} stands between the table's rows", at=entries.value("table").at)
    shapes = {"sites": (sites, clients), "clients": (clients, sites)}
    allowed = tuple(shapes) if rows is None else (validate.choice("rows", rows, tuple(shapes)),)
    fitting = [meaning for meaning in allowed if shapes[meaning] == table.shape]
    if not fitting:
        raise file.error(
            f"the table has {table.shape[0]} rows of {table.shape[1]}, which does not fit "
            f"n={clients} clients and m={sites} sites" + (f" with rows={rows!r}" if rows else ""),
            at=entries.value("table").at,
        )
    distance = table.T if fitting[0] == "sites" else table
    return entries.problem(
        distance, p, entries.names("clients", "n"), entries.names("facilities", "m")
    )


def read_euclidean(file: TextFile, *, p: int | None = None) -> ObnoxiousMedian:
    entries = _Entries(file)
    dimensions = entries.count("dim") if "dim" in entries.values else 2
    points, places = [], []
    for key, size in (("clients", "n"), ("facilities", "m")):
        names, coordinates = entries.rows(key, least=-1e100)
        if coordinates.shape != (entries.count(size), dimensions):
            raise file.error(
                f"{key} lists {len(names)} points of {coordinates.shape[1]} coordinates, "
                f"but {size}={entries.count(size)} and dim={dimensions}",
                at=entries.value(key).at,
            )
        x, y = coordinates.T if dimensions == 2 else (None, None)
        points.append(coordinates)
        places.append(Places(names=names, x=x, y=y))
    require_pairs(*map(len, points))
    from scipy.spatial.distance import cdist

    return entries.problem(cdist(points[0], points[1]), p, *places)


class _Entries:
    """The `key = value` entries of a file."""

    def __init__(self, file: TextFile) -> None:
        self._file, self.values = file, dict[str, _Value]()
        text, at = file.text.rstrip(), 0
        while at < len(text):
            if not (key := _KEY.match(text, at)):
                at = len(text) - len(text[at:].lstrip())
                raise file.error(f"expected key = value, got {text[at : at + 20]!r}", at=at)
            name = key[1].lower()
            if name not in _KEYS or name in self.values:
                fault = "is given twice" if name in _KEYS else f"is none of {', '.join(_KEYS)}"
                raise file.error(f"the key {key[1]!r} {fault}", at=key.start(1))
            if not (value := _VALUE.match(text, key.end())):
                raise file.error(
                    f"{name} is incomplete: a brace is missing, or the file is cut short",
                    at=key.start(1),
                )
            self.values[name], at = _Value(value[0], value.start()), value.end()

    def value(self, key: str) -> _Value:
        if key not in self.values:
            raise self._file.error(f"the key {key!r} is missing")
        return self.values[key]

    def count(self, key: str) -> int:
        text, at = self.value(key)
        if not re.fullmatch("[0-9]{1,18}", text):
            raise self._file.error(f"{key} must be a whole number, got {text[:20]!r}", at=at)
        return int(text)

    def names(self, key: str, size: str) -> Places | None:
        if key not in self.values:
            return None
        text, at = self.values[key]
        names = [name.strip() for name in text.strip("{}").split(",")]
        if len(names) != self.count(size):
            message = f"{key} lists {len(names)} names, but {size}={self.count(size)}"
            raise self._file.error(message, at=at)
        return Places(names=names)

    def rows(self, key: str, least: float) -> tuple[list[str], Floats]:
        """Return the text before each inner list of a value, and those lists as a matrix."""
        text, at = self.value(key)
        labels, rows, end = list[str](), list[list[float]](), 1
        while row := _ROW.match(text, end):
            labels.append(row[1].strip().strip(",").strip())
            rows.append(self._numbers(row[2], at + row.start(2), least))
            if len(rows[-1]) != len(rows[0]):
                message = f"this row has {len(rows[-1])} values, and the first has {len(rows[0])}"
                raise self._file.error(message, at=at + row.start(2))
            end = row.end()
        if not rows or text[end:-1].replace(",", "").strip():
            raise self._file.error(f"{key} must be a list of rows in braces", at=at + end)
        return labels, np.array(rows)

    def problem(
        self, distance: Floats, p: int | None, clients: Places | None, sites: Places | None
    ) -> ObnoxiousMedian:
        p = self.count("p") if p is None else p
        return ObnoxiousMedian(distance=distance, p=p, clients=clients, sites=sites)

    def _numbers(self, text: str, at: int, least: float) -> list[float]:
        numbers = []
        for cell in text.split(","):
            try:
                number = float(cell)
            except ValueError:
                number = math.nan
            if not least <= number <= 1e100:
                wanted = "a distance" if least == 0 else "a coordinate"
                at += len(cell) - len(cell.lstrip())
                raise self._file.error(f"{cell.strip()[:30]!r} is not {wanted}", at=at)
            numbers.append(number)
            at += len(cell) + 1
        return numbers


FORMATS = [
    Format(
        "euclidean", Precedence.KEYWORDS, r"^[ \t]*type[ \t]*=[ \t]*euclidean\b", read_euclidean
    ),
    Format(
        "table", Precedence.KEYWORDS, r"^[ \t]*(type[ \t]*=[ \t]*table\b|table[ \t]*=)", read_table
    ),
]
