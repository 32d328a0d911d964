"""Method "branch_and_cut": its settings."""

from dataclasses import dataclass
from typing import ClassVar

from ..._core import validate
from ..._core.limits import require_size
from ..._core.problem_type import Method
from ..._core.run import Run
from .._heuristic import Tabu
from .._prepare import prepare
from .._problem import ObnoxiousMedian
from .._solution import Solution

_MOST_PAIRS = 250_000


@dataclass(frozen=True, kw_only=True)
class BranchAndCut(Method):
    """Section 4 of Belotti, Labbé, Maffioli and Ndiaye, over HiGHS LPs. An iteration is one node.

    Attributes:
        cuts: The families to separate, any of "A", "B" and "C": (6), (9) and (11).
        root_rounds: The most rounds of separation at the root.
        node_rounds: The same at every other node.
        tabu: Whether to start from the solution of the tabu search (4.1).
        gamma: The weight of the LP's values in the rounding (4.3).
        mu: The discount for each rank in the rounding.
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
        validate.whole("root_rounds", self.root_rounds, 0)
        validate.whole("node_rounds", self.node_rounds, 0)
        validate.number("gamma", self.gamma, 0, 1)
        validate.number("mu", self.mu, 0, 1)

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
