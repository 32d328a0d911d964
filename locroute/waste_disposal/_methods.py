"""The methods "auto", "heuristic" and "mip", and their settings."""

from dataclasses import dataclass
from typing import ClassVar

from .._core.problem_type import Method
from .._core.run import Run
from .._searches.siting import methods
from ._mip import STRONGEST_CUTS, build_model, require_model, require_model_size
from ._prepare import siting_of
from ._problem import WasteDisposal
from ._solution import Solution


@dataclass(frozen=True)
class Auto(Method):
    """Lagrangian branch-and-bound, with `Heuristic`'s searches beside it. An iteration is a node.

    Relaxing demand and waste balance leaves a continuous knapsack for each site, and for each level
    a 0-1 knapsack that opens enough capacity. The volume algorithm raises that bound, and probing
    fixes sites. On large problems a second bound prices paths from customer to disposal site.

    Examples:
        >>> problem = locroute.waste_disposal.generate(customers=10, plants=4, disposal_sites=3)
        >>> method = locroute.waste_disposal.Auto()
        >>> result = locroute.solve(problem, method=method)
        >>> print(result.status)
        optimal
    """

    name: ClassVar[str] = "auto"

    def _solve(self, problem: WasteDisposal, run: Run[Solution]) -> None:
        if siting := siting_of(problem, run):
            methods.solve_by_branching(siting)


@dataclass(frozen=True)
class Heuristic(Method):
    """Simulated annealing over the open sites, in turns with dives and short trees in regions.

    Each thread runs a search of its own. An iteration is one move tried, or one node. The bound is
    the Lagrangian bound of the root node of `Auto`.

    Examples:
        >>> problem = locroute.waste_disposal.generate(customers=10, plants=4, disposal_sites=3)
        >>> method = locroute.waste_disposal.Heuristic()
        >>> result = locroute.solve(problem, method=method)
        >>> result.objective <= 1.01 * locroute.solve(problem).objective
        True
    """

    name: ClassVar[str] = "heuristic"
    _exact: ClassVar[bool] = False

    def _solve(self, problem: WasteDisposal, run: Run[Solution]) -> None:
        if siting := siting_of(problem, run):
            methods.solve_by_local_search(siting)


@dataclass(frozen=True, kw_only=True)
class Mip(Method):
    """A model of Bloemhof-Ruwaard, Salomon and Van Wassenhove, section 2, on HiGHS.

    It starts from a solution of a short annealing run, and takes up to 1,000,000 flow variables. An
    iteration is one node.

    Args:
        model: "M1" has a variable for each flow, (1) to (7). "M2" has one for each customer, plant
            and disposal site together, (12) to (17). It can be made tighter, but is far larger.
        cuts: The letters of the valid inequalities to add, as in `lp_bound`, or "" for none. By
            default they are the strongest: "AB" for M1, and "BC" for M2.

    Raises:
        InputError: `model` or `cuts` is not one that `lp_bound` takes.

    Examples:
        >>> problem = locroute.waste_disposal.generate(customers=10, plants=4, disposal_sites=3)
        >>> method = locroute.waste_disposal.Mip(model="M2")
        >>> result = locroute.solve(problem, method=method)
        >>> print(result.status)
        optimal
    """

    model: str = "M1"
    cuts: str | None = None

    name: ClassVar[str] = "mip"
    _added_settings: ClassVar[tuple[str, ...]] = ("cuts",)

    def __post_init__(self) -> None:
        require_model(self.model, "" if self.cuts is None else self.cuts)

    def _solve(self, problem: WasteDisposal, run: Run[Solution]) -> None:
        require_model_size(self.name, problem, self.model)
        if siting := siting_of(problem, run):
            cuts = STRONGEST_CUTS[self.model] if self.cuts is None else self.cuts
            methods.solve_by_mip(
                siting, lambda: build_model(siting, siting.capacity, self.model, cuts)
            )
