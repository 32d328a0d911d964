"""The problem as the shared siting search sees it, and why it may plainly have no solution."""

import functools

import numpy as np

from locroute_kernels.arrays import Floats, Mask

from .._core.fit import fits, room, shown
from .._core.matrices import allowing
from .._core.places import list_places
from .._core.run import Run
from .._searches.siting.direct import DirectSiting
from .._searches.siting.echelon import Nouns
from .._searches.siting.shortage import Market
from ._check import NOUNS, solution_of
from ._problem import WasteDisposal
from ._solution import Solution


def siting_of(problem: WasteDisposal, run: Run[Solution]) -> DirectSiting[Solution] | None:
    """State the problem, or declare the run infeasible and return None if capacity is short."""
    market = _product_market(problem, np.isfinite(problem.product_cost))
    if reason := market.plain_shortage() or _disposal_shortfall(problem):
        run.declare_infeasible(reason)
        return None
    return DirectSiting(
        run,
        problem.demand,
        problem._echelons,
        functools.partial(solution_of, problem),
        lambda found: [
            (found.plants, found.product_flow),
            (found.disposal_sites, found.waste_flow),
        ],
        fraction=problem.waste_fraction,
        diagnose=functools.partial(_group_shortage, problem),
        rules=problem._rules,
        customers=problem.customers,
    )


def _product_market(problem: WasteDisposal, allowed: Mask) -> Market:
    places = problem.customers, problem.plants
    return Market(problem.demand, problem.plant_capacity, allowing(allowed), NOUNS[0], *places)


def _group_shortage(problem: WasteDisposal) -> str | None:
    """Name customers whose demand outweighs their plants, or whose waste their disposal sites.

    A plant that makes waste and has nowhere to send it serves no one. A customer causes at least
    its demand times the least waste fraction among its plants.
    """
    fraction, may_dispose = problem.waste_fraction, np.isfinite(problem.waste_cost)
    has_outlet = (fraction == 0) | (may_dispose & (problem.disposal_capacity > 0)).any(axis=1)
    allowed = np.isfinite(problem.product_cost) & (problem.plant_capacity > 0)
    if reason := _product_market(problem, allowed).group_shortage():
        return reason
    if reason := _product_market(problem, allowed & has_outlet).group_shortage():
        stranded = list_places(problem.plants, np.flatnonzero(~has_outlet), "plant")
        return f"{reason}, since no disposal site may take the waste of {stranded}"
    return Market(
        problem.demand * np.where(allowed & has_outlet, fraction, fraction.max()).min(axis=1),
        problem.disposal_capacity,
        allowing(allowed @ may_dispose),
        Nouns("customer", "disposal site", "least waste"),
        problem.customers,
        problem.disposal_sites,
    ).group_shortage()


def _disposal_shortfall(problem: WasteDisposal) -> str | None:
    """Return a message if even the least possible waste exceeds the disposal capacity."""
    total, capacity = float(problem.demand.sum()), problem.disposal_capacity.sum()
    waste = _least_waste(problem, room(problem.plant_capacity, total))
    if fits(waste, capacity, total * problem.waste_fraction.max()):
        return None
    return (
        f"the plants make at least {shown(_least_waste(problem, problem.plant_capacity))} of "
        f"waste, and the total capacity of the disposal sites is {shown(capacity)}"
    )


def _least_waste(problem: WasteDisposal, capacity: Floats) -> float:
    """Return min sum_j e_j q_j  with  sum_j q_j = total demand,  0 <= q_j <= s_j.

    Plant j has the waste fraction e_j and the `capacity` s_j, and makes q_j.
    """
    by_fraction = np.argsort(problem.waste_fraction)
    filled = np.minimum(capacity[by_fraction].cumsum(), problem.demand.sum())
    return float((np.diff(filled, prepend=0) * problem.waste_fraction[by_fraction]).sum())
