"""The LP bound, the rounding and the tabu search of Albareda-Sambola, Díaz and Fernández."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, ClassVar

import numpy as np

from locroute_kernels.routing.tabu import TourTabu
from locroute_kernels.routing.tours import Tours

from ..._core import validate
from ..._core.errors import InputError
from ..._core.limits import require_size
from ..._core.problem_type import Method
from ..._core.run import Run
from ..._core.threads import supervise
from .._bounds import split
from .._prepare import Prepared, prepare, require_one_tour
from .._problem import LocationRouting
from .._solution import Solution
from .._what_if import prepare_unforced
from .capacities import Capacities
from .rounding import rounded

if TYPE_CHECKING:
    from .rlr1 import Fractional

_MOST_VARIABLES = 500_000
_STEPS_BETWEEN_POLLS = 20
_SPLIT_NODES, _SPLIT_PART = 1000, 0.2
"""The most nodes, and the most of the time that is left, for the ATSP of the split bound."""


def lp_bound(problem: LocationRouting, *, strong_lp: bool = True) -> float:
    """Compute the LP bound RLR1 of section 2.1 of the paper, for one tour a depot.

    Args:
        problem: It must have no `vehicle_capacity`, limits on the routes or `site_rules`, and at
            most 500,000 for its depots times its customers squared.
        strong_lp: As in `Rounding`.

    Returns:
        A lower bound on the optimum. It is infinite if even the LP has no solution.

    Raises:
        InputError: The problem is of another class, has one of those, or is too large.

    Examples:
        >>> problem = locroute.location_routing.generate(customers=6, depots=3)
        >>> 0 < locroute.location_routing.lp_bound(problem) <= locroute.solve(problem).objective
        True
    """
    _require_rlr1("lp_bound", problem)
    is_strong, run = validate.flag("strong_lp", strong_lp), Run.standalone(None)
    if prepared := prepare_unforced(problem, run):
        run.has_integer_objective = False
        supervise(run, lambda: _relax(prepared, Capacities.of(prepared, is_strong), is_strong))
    return run.bound + run.offset


@dataclass(frozen=True, kw_only=True)
class Rounding(Method):
    """Algorithm 2.1 of Albareda-Sambola, Díaz and Fernández, which rounds the LP of `lp_bound`.

    It is for one tour a depot, with no limits on the routes and no site rules. If the rounding
    overloads a depot, the status is "unknown". With both flags off, it is the paper's.

    Args:
        epsilon: The depots that the LP opens by more than this, from 0 to 1, are opened.
        strong_lp: True cuts each capacity down to the total demand, and separates (2.8) by minimum
            cuts. False takes the capacities as given, and adds (2.8) only for subtours that no
            depot reaches. That gives bounds as weak as those that the paper reports.
        repair: Whether a rounding that overloads a depot is made again, with regard to the
            capacities. It then opens further depots if it must.

    Raises:
        InputError: A setting is out of range.

    Examples:
        >>> problem = locroute.location_routing.generate(customers=6, depots=3)
        >>> result = locroute.solve(problem, method=locroute.location_routing.Rounding())
        >>> print(result.bound == locroute.location_routing.lp_bound(problem))
        True
    """

    epsilon: float = 0.01
    strong_lp: bool = True
    repair: bool = True

    name: ClassVar[str] = "rounding"
    _unsupported: ClassVar[tuple[str, ...]] = ("site_rules",)
    _added_settings: ClassVar[tuple[str, ...]] = ("strong_lp", "repair")

    def __post_init__(self) -> None:
        validate.number("epsilon", self.epsilon, 0, 1)
        for setting in self._added_settings:
            self._check_flag(setting)

    def _solve(self, problem: LocationRouting, run: Run[Solution]) -> None:
        _require_rlr1(self.name, problem)
        if not (prepared := prepare(problem, run)):
            return
        capacities = Capacities.of(prepared, self.strong_lp)
        with run.phase("rlr1"):
            fractional = _relax(prepared, capacities, self.strong_lp)
        if fractional:
            tours = rounded(prepared, capacities, fractional, self.epsilon, self.repair)
            _offer(prepared, tours.state()[2])
            self._improve(prepared, capacities, tours)

    def _improve(self, prepared: Prepared, capacities: Capacities, tours: Tours) -> None:
        pass


@dataclass(frozen=True, kw_only=True)
class Tabu(Rounding):
    """The tabu search of Albareda-Sambola, Díaz and Fernández (Algorithms 2.2 and 2.3).

    It is for one tour a depot, and starts from `Rounding`. Intensification phases move customers
    between tours, and diversification phases change the depots. An iteration is one move. The bound
    is the better of `lp_bound` and `split_bound`. With its five flags off, it is the paper's.

    Args:
        epsilon: As in `Rounding`.
        strong_lp: As in `Rounding`.
        repair: As in `Rounding`.
        iterations: The most iterations in one intensification phase.
        patience: Such a phase also ends after this many iterations without a feasible solution.
        tenure: For how many iterations a customer may not return to a tour. Without
            `remember_sets`, a depot may not change again for as many diversification phases.
        phases: The number of diversification phases. By default it is the number of depots.
        theta_1: The iterations between two changes of the penalty on overloads.
        theta_2: The iterations between two changes of the factor by which that penalty changes.
        reset_penalty: Whether each phase starts from the first penalty again. It falls nine times
            as fast as it rises, so it does not recover from a phase without overloads.
        remember_sets: Whether the sets of depots that were searched are tabu, in place of the
            depots that changed. N4 then takes the cheapest new set that has enough capacity in
            all, even if it overloads the new depot. A depot that N3 could then close counts as
            saved.
        reinsert: Whether, beside 2-opt, a customer may move to another place in its own tour.

    Raises:
        InputError: A setting is out of range.

    Examples:
        >>> problem = locroute.location_routing.generate(customers=6, depots=3)
        >>> result = locroute.solve(problem, method=locroute.location_routing.Tabu(tenure=3))
        >>> print(result.status)
        feasible
    """

    iterations: int = 2000
    patience: int = 1000
    tenure: int = 5
    phases: int | None = None
    theta_1: int = 10
    theta_2: int = 100
    reset_penalty: bool = True
    remember_sets: bool = True
    reinsert: bool = True

    name: ClassVar[str] = "tabu"
    _added_settings: ClassVar[tuple[str, ...]] = (
        *Rounding._added_settings,
        "reset_penalty",
        "remember_sets",
        "reinsert",
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        for name, least in {
            "iterations": 1,
            "patience": 1,
            "tenure": 0,
            "theta_1": 2,
            "theta_2": 1,
        }.items():
            self._check_whole(name, least, 10**9)
        if self.phases is not None:
            self._check_whole("phases", 0)
        for setting in ("reset_penalty", "remember_sets"):
            if self.phases == 0 and self._is_changed(setting):
                raise InputError(f"{setting} has no effect with phases=0")

    def _improve(self, prepared: Prepared, capacities: Capacities, tours: Tours) -> None:
        run = prepared.run
        _report_split_bound(prepared)
        penalty = float(np.median(prepared.distance) or 1) / (prepared.demand.mean() or 1)
        tabu = TourTabu(
            tours,
            capacities.least_total,
            penalty,
            self.tenure,
            self.theta_1,
            self.theta_2,
            resets_penalty=self.reset_penalty,
            remembers_sets=self.remember_sets,
            reinserts=self.reinsert,
        )
        with run.phase("tabu"):
            self._intensify(prepared, tabu)
            for _ in range(prepared.depots if self.phases is None else self.phases):
                if run.stopped or not (made := tabu.diversify()):
                    break
                run.count(f"moves_N{made}")
                self._intensify(prepared, tabu)

    def _intensify(self, prepared: Prepared, tabu: TourTabu) -> None:
        run, end, continues = prepared.run, tabu.iterations + self.iterations, True
        while True:
            if tabu.best_excess == 0 and run.improves(tabu.best_cost * (1 + 1e-12)):
                _offer(prepared, tabu.best)
            if run.stopped or not continues or tabu.iterations >= end:
                return
            before = tabu.iterations
            continues = tabu.intensify(
                min(_STEPS_BETWEEN_POLLS, end - before, run.iterations_left), self.patience
            )
            run.count_iterations("moves", tabu.iterations - before)


def _require_rlr1(name: str, problem: LocationRouting) -> None:
    require_one_tour(name, problem)
    size = len(problem.demand) ** 2 * len(problem.depot_capacity)
    require_size(name, size, _MOST_VARIABLES, "variables for RLR1")


def _relax(prepared: Prepared, capacities: Capacities, is_strong: bool) -> Fractional | None:
    from .rlr1 import Rlr1

    return Rlr1(prepared, capacities, is_strong).solve()


def _report_split_bound(prepared: Prepared) -> None:
    run = prepared.run
    with run.phase("split_bound"):
        seconds = _SPLIT_PART * run.seconds_left
        prepared.report_bound(split(prepared, nodes=_SPLIT_NODES, seconds=seconds))


def _offer(prepared: Prepared, tours: list[list[int]]) -> None:
    prepared.offer((k, [place - prepared.depots for place in tour]) for k, tour in enumerate(tours))
