"""A problem as a MIP in the user's own units and names, which `write_mip` puts into a file."""

import re
import unicodedata
from collections import Counter
from typing import Any

import numpy as np
from numpy.typing import NDArray

from locroute_kernels.arrays import Floats, Indices

from .errors import InputError
from .model import ModelBuilder
from .places import Places
from .rules import Rules

type Labels = NDArray[np.object_]
"""What the names of variables call each of some places."""

_LONGEST_LABEL = 60
_MOST_VARIABLES = 20_000_000
_SPELT_OUT = str.maketrans(
    {"ß": "ss", "ł": "l", "Ł": "L", "ø": "o", "Ø": "O", "đ": "d", "Đ": "D", "æ": "ae", "Æ": "Ae"}
)


class Formulation:
    """A model, and the names of those of its variables and rows that have one."""

    def __init__(self, builder: ModelBuilder | None = None, *, offset: float = 0.0) -> None:
        self.builder, self.offset = builder or ModelBuilder(), offset
        self.column_names: dict[int, str] = {}
        self.row_names: dict[int, str] = {}

    def name(self, columns: Indices, stem: str, *labels: Labels) -> Indices:
        """Call variables `stem(label,label)`, and return them. The labels are broadcast to them."""
        self.column_names |= _names(columns, stem, labels)
        return columns

    def name_rows(self, rows: Indices, stem: str, *labels: Labels) -> None:
        self.row_names |= _names(rows, stem, labels)

    def openings(
        self, stem: str, labels: Labels, fixed_cost: Floats, opened: Indices, closed: Indices
    ) -> Indices:
        """Add a binary variable for each site, within what is forced."""
        may_open = ~np.isin(np.arange(len(labels)), closed)
        opening = self.builder.variables(fixed_cost, may_open, integer=True)
        rows = self.builder.add(len(opened), 1, 1, (np.arange(len(opened)), opening[opened], 1))
        self.name_rows(rows, f"forced_{stem}", labels[opened])
        return self.name(opening, stem, labels)

    def add_rules(self, rules: Rules, opening: Indices) -> None:
        """Add each rule as it is stated, except that "not both" is strengthened to cliques."""
        size, total = (np.bincount(rules.rule, by, len(rules)) for by in (None, rules.weight == 1))
        is_pair = (size == 2) & (total == 2) & (rules.at_least == 0) & (rules.at_most == 1)
        self.builder.add_rows(rules.subset(is_pair).model_rows(opening, int(opening.max()) + 1))
        for stem, limit, is_kept, sign in [
            ("at_least", rules.at_least, rules.at_least > 0, -1),
            ("at_most", rules.at_most, (rules.at_most < np.inf) & ~is_pair, 1),
        ]:
            kept, open_end = rules.subset(is_kept), np.full(is_kept.sum(), -sign * np.inf)
            lower, upper = (open_end, limit[is_kept])[::sign]
            rows = self.builder.add(
                len(kept), lower, upper, (kept.rule, opening[kept.site], kept.weight)
            )
            self.name_rows(rows, f"rule_{stem}", labels_of(None, len(rules))[is_kept])


def labels_of(places: Places | None, count: int) -> Labels:
    """Return the places' names in the letters that every solver reads, or else their indices.

    A name that would then be empty, or the same as another, gets "#" and its index appended.
    """
    if places is None or places.names is None:
        return np.array([str(index) for index in range(count)], object)
    plain = list(map(_plain, places.names))
    times = Counter(plain)
    return np.array(
        [name if name and times[name] == 1 else f"{name}#{at}" for at, name in enumerate(plain)],
        object,
    )


def require_variables(count: int) -> None:
    if count > _MOST_VARIABLES:
        raise InputError(
            f"the model would have {count:,} variables or rows, and the limit is "
            f"{_MOST_VARIABLES:,}"
        )


def _plain(name: str) -> str:
    letters = unicodedata.normalize("NFKD", name.translate(_SPELT_OUT))
    without_accents = "".join(letter for letter in letters if not unicodedata.combining(letter))
    return re.sub(r"[^A-Za-z0-9.]+", "_", without_accents).strip("_")[:_LONGEST_LABEL]


def _names(indices: Indices, stem: str, labels: tuple[Labels, ...]) -> dict[int, str]:
    parts: list[Any] = [part.ravel().tolist() for part in np.broadcast_arrays(indices, *labels)]
    return {
        index: f"{stem}({','.join(own)})" if own else stem
        for index, *own in zip(*parts, strict=True)
    }
