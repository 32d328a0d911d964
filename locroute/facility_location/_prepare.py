"""The problem as the shared siting search sees it."""

import functools
from collections.abc import Callable
from typing import TYPE_CHECKING

import numpy as np

from .._core.fit import fits, shown
from .._core.matrices import over_allowed
from .._core.places import label_of
from .._core.run import Run
from .._searches.siting.direct import DirectSiting
from .._searches.siting.shortage import Market
from ._check import NOUNS, parts_of, solution_of
from ._problem import FacilityLocation
from ._single_source.siting import WholeSiting
from ._solution import Solution

if TYPE_CHECKING:
    from ._single_source.mip import AssignmentModel


def siting_of(problem: FacilityLocation, run: Run[Solution]) -> DirectSiting[Solution] | None:
    """State the problem, or declare the run infeasible and return None if capacity is short."""
    market = _market(problem)
    if reason := market.plain_shortage() or (problem.single_source and _oversize(market)):
        run.declare_infeasible(reason)
        return None
    kind: Callable[..., DirectSiting[Solution]] = DirectSiting
    if problem.single_source:
        kind = functools.partial(WholeSiting, model_of=_assignment_model)
    return kind(
        run,
        problem.demand,
        [problem._with_overflow],
        functools.partial(solution_of, problem),
        functools.partial(parts_of, problem),
        diagnose=market.group_shortage,
        rules=problem._rules,
        customers=problem.customers,
        has_overflow=problem.unmet_cost is not None,
    )


def _assignment_model(siting: WholeSiting) -> AssignmentModel:
    from ._single_source.mip import AssignmentModel

    return AssignmentModel(siting)


def _market(problem: FacilityLocation) -> Market:
    """Return the demand that must be met, and the sites that may meet it."""
    demand = problem.demand
    if problem.unmet_cost is not None:
        demand = np.where(np.isinf(problem.unmet_cost), demand, 0)
    places = problem.customers, problem.sites
    return Market(demand, problem.capacity, problem.unit_cost, NOUNS, *places)


def _oversize(market: Market) -> str | None:
    """Return a message if a customer's demand fits no one site that may serve it, or else None."""
    largest = over_allowed(np.maximum, market.cost, market.capacity, 0)
    for customer in np.flatnonzero(~fits(market.amount, largest, market.amount.sum())):
        return (
            f"customer {label_of(market.rows, customer)} has a demand of "
            f"{shown(market.amount[customer])} and needs a single source, and the largest site "
            f"that may serve it has a capacity of {shown(largest[customer])}"
        )
    return None
