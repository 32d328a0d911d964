"""The LP bound, the rounding and the tabu search of Albareda-Sambola, Díaz and Fernández."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, ClassVar

import numpy as np

from locroute_kernels.knapsack import binary
from locroute_kernels.routing.tabu import TourTabu
from locroute_kernels.routing.tours import Tours

from ..._core import validate
from ..._core.limits import require_size
from ..._core.problem_type import Method
from ..._core.run import Run
from ..._core.threads import supervise
from .._prepare import Prepared, prepare, require_one_tour
from .._problem import LocationRouting
from .._solution import Solution
from .._what_if import prepare_unforced

if TYPE_CHECKING:
    from .rlr1 import Fractional

_MOST_VARIABLES = 500_000
_STEPS_BETWEEN_POLLS = 20


def lp_bound(problem: LocationRouting) -> float:
    """Compute the LP bound RLR1 of section 2.1 of the paper, for one tour a depot.

    Args:
        problem: It must have no `vehicle_capacity`, limits on the routes or `site_rules`, and at
            most 500,000 for its depots times its customers squared.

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
    run = Run.standalone(None)
    if prepared := prepare_unforced(problem, run):
        run.has_integer_objective = False
        supervise(run, lambda: _relax(prepared))
    return run.bound + run.offset


@dataclass(frozen=True, kw_only=True)
class Rounding(Method):
    """Algorithm 2.1 of Albareda-Sambola, Díaz and Fernández, which rounds the LP of `lp_bound`.

    It is for one tour a depot, with no limits on the routes and no site rules. If the rounding
    overloads a depot, the status is "unknown".

    Args:
        epsilon: The depots that the LP opens by more than this, from 0 to 1, are opened.

    Raises:
        InputError: `epsilon` is out of range.

    Examples:
        >>> problem = locroute.location_routing.generate(customers=6, depots=3)
        >>> result = locroute.solve(problem, method=locroute.location_routing.Rounding())
        >>> print(result.bound == locroute.location_routing.lp_bound(problem))
        True
    """

    epsilon: float = 0.01

    name: ClassVar[str] = "rounding"
    _unsupported: ClassVar[tuple[str, ...]] = ("site_rules",)

    def __post_init__(self) -> None:
        validate.number("epsilon", self.epsilon, 0, 1)

    def _solve(self, problem: LocationRouting, run: Run[Solution]) -> None:
        _require_rlr1(self.name, problem)
        prepared = prepare(problem, run)
        if prepared and (fractional := _relax(prepared)):
            tours = _rounded(prepared, fractional, self.epsilon)
            _offer(prepared, tours.state()[2])
            self._improve(prepared, tours)

    def _improve(self, prepared: Prepared, tours: Tours) -> None:
        pass


@dataclass(frozen=True, kw_only=True)
class Tabu(Rounding):
    """The tabu search of Albareda-Sambola, Díaz and Fernández (Algorithms 2.2 and 2.3).

    It is for one tour a depot, and starts from `Rounding`. Intensification phases move customers
    between tours, and diversification phases change the depots. An iteration is one move.

    Args:
        epsilon: As in `Rounding`.
        iterations: The most iterations in one intensification phase.
        patience: Such a phase also ends after this many iterations without a feasible solution.
        tenure: How long a move's reversal is tabu, in iterations for customers and in
            diversification phases for depots.
        phases: The number of diversification phases. By default it is the number of depots.
        theta_1: The iterations between two changes of the penalty on overloads.
        theta_2: The iterations between two changes of the factor by which that penalty changes.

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

    name: ClassVar[str] = "tabu"

    def __post_init__(self) -> None:
        super().__post_init__()
        for name, least in {
            "iterations": 1,
            "patience": 1,
            "tenure": 0,
            "theta_1": 2,
            "theta_2": 1,
        }.items():
            validate.whole(name, getattr(self, name), least, 10**9)
        validate.whole("phases", self.phases or 0, 0)

    def _improve(self, prepared: Prepared, tours: Tours) -> None:
        run = prepared.run
        penalty = float(np.median(prepared.distance) or 1) / (prepared.demand.mean() or 1)
        tabu = TourTabu(
            tours, _least_capacity(prepared), penalty, self.tenure, self.theta_1, self.theta_2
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


def _least_capacity(prepared: Prepared) -> float:
    """Solve (2.12) to (2.14): the least total capacity of a set of depots that covers demand."""
    capacity = prepared.capacity
    return max(
        binary.solve(capacity, capacity, prepared.total, True, 1.0, False)[3], prepared.total
    )


def _relax(prepared: Prepared) -> "Fractional | None":
    from .rlr1 import Rlr1

    return Rlr1(prepared, _least_capacity(prepared)).solve()


def _rounded(prepared: Prepared, fractional: "Fractional", epsilon: float) -> Tours:
    problem, (opening, arriving) = prepared.problem, fractional
    is_open = (opening > epsilon) | (opening == opening.max())
    ratio = np.where(is_open[:, None], arriving / np.maximum(opening, 1e-9)[:, None], -1)  # (2.16)
    tours = Tours(
        prepared.distance,
        prepared.demand,
        prepared.capacity,
        problem.depot_fixed_cost,
        problem.route_cost,
    )
    assigned = ratio.argmax(axis=0)
    for customer, depot in enumerate(assigned):
        tours.add(depot, prepared.depots + customer)
    spare = prepared.capacity[is_open].sum() - _least_capacity(prepared)
    for depot in np.setdiff1d(np.flatnonzero(is_open), assigned):
        if prepared.capacity[depot] <= spare:
            spare -= prepared.capacity[depot]
        else:
            tours.open(depot)
    return tours


def _offer(prepared: Prepared, tours: list[list[int]]) -> None:
    prepared.offer((k, [place - prepared.depots for place in tour]) for k, tour in enumerate(tours))
