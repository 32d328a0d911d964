"""A set of open sites."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass

from numpy.typing import ArrayLike

from locroute_kernels.arrays import Indices

from .._core import result, validate
from .._core.places import checked_names, format_names


@dataclass(frozen=True, init=False, eq=False, repr=False)
class Solution(result.Solution):
    """The open `sites`, which solvers give in rising order, and their `names` if they have any."""

    sites: Indices
    names: tuple[str, ...] | None

    def __init__(self, *, sites: ArrayLike, names: Iterable[str] | None = None) -> None:
        chosen = validate.frozen(validate.indices("sites", sites))
        self._set(sites=chosen, names=checked_names("names", names, len(chosen)))

    def _summary(self) -> dict[str, str]:
        return {"sites": format_names(self.sites, self.names)}
