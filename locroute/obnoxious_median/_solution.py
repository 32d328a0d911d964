"""A set of open sites."""

import textwrap
from collections.abc import Iterable
from dataclasses import dataclass

from numpy.typing import ArrayLike

from locroute_kernels.arrays import Indices

from .._core import result, validate
from .._core.errors import InputError


@dataclass(frozen=True, init=False, eq=False, repr=False)
class Solution(result.Solution):
    """The open `sites`, which solvers give in rising order, and their `names` if they have any."""

    sites: Indices
    names: tuple[str, ...] | None

    def __init__(self, *, sites: ArrayLike, names: Iterable[str] | None = None) -> None:
        self._set(
            sites=validate.frozen(validate.indices("sites", sites)),
            names=None if names is None else tuple(map(str, names)),
        )
        if self.names is not None and len(self.names) != len(self.sites):
            raise InputError(f"names must list {len(self.sites)} sites, got {len(self.names)}")

    def _summary(self) -> dict[str, str]:
        labels = self.names or [str(site) for site in self.sites]
        if self.names and len(labels) <= 12:
            return {"sites": "\n".join(labels)}
        separator = "; " if any("," in label for label in labels) else ", "
        return {"sites": textwrap.fill(separator.join(labels), 80, break_on_hyphens=False)}
