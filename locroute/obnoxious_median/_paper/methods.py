"""Method "branch_and_cut": its settings."""

from dataclasses import dataclass
from typing import ClassVar

from ..._core import validate
from ..._core.limits import require_size
from ..._core.problem_type import Method
from ..._core.run import Run
from ..._core.warn import warn_of_input
from .._heuristic import Tabu
from .._prepare import prepare
from .._problem import ObnoxiousMedian
from .._solution import Solution

_MOST_PAIRS = 250_000


@dataclass(frozen=True, kw_only=True)
class BranchAndCut(Method):
    """The branch-and-cut of Belotti, Labbé, Maffioli and Ndiaye, section 4, over HiGHS LPs.

    It takes up to 250,000 pairs of client and site, and 1,000 clients. An iteration is one node.
    Site rules, which the paper lacks, are further rows of the LP.

    Args:
        cuts: The families to separate, any of "A", "B" and "C", which are the inequalities (6),
            (9) and (11).
        root_rounds: The most rounds of separation at the root.
        node_rounds: The most rounds at every other node.
        tabu: Whether to start from the solution of the tabu search (section 4.1).
        gamma: The weight of the LP's values in the rounding heuristic (section 4.3), from 0 to 1.
        mu: The discount for each rank of a site in that heuristic, from 0 to 1.

    Raises:
        InputError: A setting is out of range.

    Examples:
        >>> problem = locroute.obnoxious_median.generate(clients=12, sites=8, p=3)
        >>> method = locroute.obnoxious_median.BranchAndCut(cuts="AB")
        >>> result = locroute.solve(problem, method=method)
        >>> print(result.status, result.stats["cuts_C"])
        optimal 0
    """

    cuts: str = "ABC"
    root_rounds: int = 30
    node_rounds: int = 1
    tabu: bool = True
    gamma: float = 0.5
    mu: float = 0.85

    name: ClassVar[str] = "branch_and_cut"

    def __post_init__(self) -> None:
        validate.letters("cuts", self.cuts, "ABC")
        self._check_whole("root_rounds", 0)
        self._check_whole("node_rounds", 0)
        self._check_flag("tabu")
        validate.number("gamma", self.gamma, 0, 1)
        validate.number("mu", self.mu, 0, 1)
        self._warn_of_idle_settings()

    def _warn_of_idle_settings(self) -> None:
        if self.cuts and self._is_changed("cuts") and not (self.root_rounds or self.node_rounds):
            warn_of_input(f"cuts={self.cuts!r} has no effect with no rounds of separation")
        for setting in ("root_rounds", "node_rounds"):
            if not self.cuts and getattr(self, setting) and self._is_changed(setting):
                warn_of_input(f"{setting} has no effect without cuts")

    def _solve(self, problem: ObnoxiousMedian, run: Run[Solution]) -> None:
        clients, sites = problem.distance.shape
        require_size(self.name, clients * sites, _MOST_PAIRS, "pairs of client and site")
        require_size(self.name, clients**2, 4 * _MOST_PAIRS, "pairs of clients")
        for name in ("nodes", "cuts", "cuts_A", "cuts_B", "cuts_C", "separation_seconds"):
            run.count(name, 0)
        if prepared := prepare(problem, run):
            if self.tabu:
                Tabu(prepared, 0).warm_up(300)
            if not run.stopped:
                from .branch_and_cut import search

                search(prepared, self)
