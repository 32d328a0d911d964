"""What became of one value of a sweep."""

import math
import numbers
from dataclasses import dataclass
from typing import Any

from .._core.result import Result

INVALID = "invalid"


@dataclass(frozen=True)
class SweepRun:
    """What became of one value of a sweep.

    Examples:
        >>> problem = locroute.PMedian(distance=[[0, 4], [4, 0]], p=1)
        >>> [(run.value, str(run.status)) for run in locroute.sweep(problem, "p", [2, 3]).runs]
        [(2, 'optimal'), (3, 'invalid')]
    """

    value: Any
    """As it was given."""
    status: str
    """The result's; or "invalid" if the problem refuses the value, or "error" if the run failed."""
    message: str
    """Why the run ended, or why there is no result."""
    result: Result[Any] | None
    """The whole result, with its solution and its summary."""

    @property
    def objective(self) -> float:
        """It is NaN if there is no solution."""
        return (
            math.nan if not self.result or self.result.solution is None else self.result.objective
        )

    @property
    def bound(self) -> float:
        """It is NaN if there is no finite bound."""
        return self.result.bound if self.result and math.isfinite(self.result.bound) else math.nan

    @property
    def _cell(self) -> object:
        """The value as a table holds it."""
        return self.value if isinstance(self.value, numbers.Real | str) else repr(self.value)

    @property
    def _open_sites(self) -> dict[str, list[str]]:
        """Their names, by their kind."""
        if not (self.result and self.result.summary):
            return {}
        by_kind = self.result.summary._sites_by_kind()
        return {kind: [site.name for site in sites] for kind, sites in by_kind.items()}
