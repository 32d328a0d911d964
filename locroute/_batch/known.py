"""Best-known values, to set a batch's objectives beside. No solver sees them."""

import math
from collections import defaultdict
from pathlib import Path, PurePath

from .._core.problem_type import PROBLEM_TYPES
from .._disk.text import read_bytes
from .._tables.amounts import read_block, read_columns
from .._tables.columns import Column
from .._tables.scenario import Scenario
from .outcome import Outcome

_FILE = Column("file", "instance name path")
_VALUE = Column("value", "known best bestknown optimum objective", -math.inf, math.inf)
_OPTIONS = [Column(key) for key in ("p", "capacity", "facilities", "radius")]


class BestKnownValues:
    """A table with the columns file and value, and perhaps the options that a value is for."""

    def __init__(self, path: Path) -> None:
        table = Scenario({"known": path}, None, read_bytes, takes_options=False).table(
            "known", [_FILE, _VALUE, *_OPTIONS]
        )
        columns = [column for column in _OPTIONS if table.has(column)]
        options = read_block(table, list(map(table.position, columns)), columns, gaps=True)
        [values] = read_columns(table, _VALUE)
        self._rows = defaultdict(list)
        for file, value, row in zip(
            table.labels(table.position(_FILE)), values, options, strict=True
        ):
            stated = {c.key: x for c, x in zip(columns, row, strict=True) if not math.isnan(x)}
            self._rows[PurePath(file).name].append((PurePath(file).parts, stated, float(value)))

    def gap(self, outcome: Outcome) -> float | None:
        """Return (objective - known) / |known|, positive if worse, if one row fits best."""
        parts = Path(outcome.file).absolute().parts
        fitting = [
            (_common_end(parts, own), value)
            for own, stated, value in self._rows.get(parts[-1], [])
            if all(outcome.options.get(key) == wanted for key, wanted in stated.items())
        ]
        values = {value for length, value in fitting if length == max(fitting)[0]}
        if len(values) != 1 or outcome.problem is None or not math.isfinite(outcome.objective):
            return None
        [value] = values
        excess = (outcome.objective - value) * (
            -1 if PROBLEM_TYPES[outcome.problem].maximises else 1
        )
        return excess / abs(value) if value else math.copysign(math.inf, excess) if excess else 0.0


def _common_end(one: tuple[str, ...], other: tuple[str, ...]) -> int:
    pairs = zip(reversed(one), reversed(other), strict=False)
    return next((at for at, (a, b) in enumerate(pairs) if a != b), min(len(one), len(other)))
