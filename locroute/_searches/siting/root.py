"""What the search starts from: a first solution, good prices, and their bound."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from locroute_kernels.arrays import Floats, Mask, States
from locroute_kernels.siting.ascent import Ascent
from locroute_kernels.siting.flows import Flows
from locroute_kernels.states import FREE

from .siting import Siting, state_of

_STEPS = 15
_MOST_ROUNDS = 150
_WASTE_ROOM = 1.02

TANGLED = "no flows meet every demand within the capacities and the pairs that are allowed"


@dataclass(frozen=True)
class Root:
    price: Floats
    toll: Floats
    """The last of those prices."""
    bound: float
    regret: Floats
    """With `floor`, summed over any set of sites, a bound on its cost with the tolls."""
    floor: float
    guess: States
    """Sites within the side rows, to search from while there is no solution."""


def find_any_solution(siting: Siting[Any], flows: Flows) -> None:
    """Unless side rows forbid it, every site open is a solution if there is any."""
    run, state = siting.run, siting.best
    run.report_bound(0)
    if siting.allows(state):
        bound = siting.settle(state, flows, thorough=False)
        if run.solution is None and max(bound, siting.settle(state, flows)) == np.inf:
            run.declare_infeasible(TANGLED)


def prepare(siting: Siting[Any], *, reports_bound: bool = True) -> Root | None:
    """None if the run is over already."""
    run = siting.run
    with run.phase("setup"):
        flows = Flows(siting.network)
        find_any_solution(siting, flows)
    if run.stopped:
        return None
    with run.phase("root"):
        root = _ascend(siting, flows, reports_bound)
    return None if run.stopped else root


def _ascend(siting: Siting[Any], flows: Flows, reports_bound: bool) -> Root:
    """Raise the bound until it stalls, and try the sites that the relaxation opens on the way."""
    run, ascent = siting.run, Ascent(siting.tolled_network())
    ascent.start(np.full(len(siting.capacity), FREE, np.int8), _first_prices(siting))
    bounds, chosen = [ascent.bound], np.ones(len(siting.capacity), bool)
    while not run.stopped and len(bounds) < _MOST_ROUNDS:
        chosen = ascent.advance(_STEPS, siting.cutoff)
        if reports_bound:
            run.report_bound(ascent.bound)
        bounds.append(ascent.bound)
        if len(bounds) % 2:
            siting.settle(
                _within_side_rows(siting, chosen, ascent.best()[1]), flows, thorough=False
            )
        gap = min(run.objective - ascent.bound, 0.02 * abs(ascent.bound))
        if ascent.stride < 0.05 and bounds[-1] - bounds[-5:][0] <= 0.01 * gap:
            break
    price, net = ascent.best()
    guess = _within_side_rows(siting, chosen, net)
    floor = float((price[: len(siting.demand)] * siting.demand).sum())
    _, side_price, toll = np.split(
        price, len(price) - siting.tolls - np.array([len(siting.side), 0])
    )
    return Root(price, toll, ascent.bound, net, floor - side_price.sum(), guess)


def _within_side_rows(siting: Siting[Any], chosen: Mask, net: Floats) -> States:
    """As much of `chosen` as the side rows allow, with other sites to make up for the rest."""
    if len(siting.levels) == 2:
        chosen = _with_room_for_waste(siting, chosen, net)
    if siting.allows(state := state_of(chosen)):
        return state
    is_open, room = np.zeros_like(chosen), np.ones(len(siting.side))
    lacking = siting.demand.sum()
    for site in np.lexsort([net / np.maximum(siting.capacity, 1e-100), ~chosen]):
        if (chosen[site] or lacking > 0) and (siting.side[:, site] <= room).all():
            is_open[site], room = True, room - siting.side[:, site]
            lacking -= siting.capacity[site]
    return state_of(is_open)


def _with_room_for_waste(siting: Siting[Any], chosen: Mask, net: Floats) -> Mask:
    """The relaxation opens room for the cleanest plants' waste, not for that of its own."""
    plants, sites = np.split(siting.capacity * chosen, [siting.plants])
    waste = siting.demand.sum() * (plants @ siting.fraction) / max(plants.sum(), 1e-100)
    spare = siting.plants + np.flatnonzero(sites == 0)
    spare = spare[np.argsort(net[spare] / np.maximum(siting.capacity[spare], 1e-100))]
    before = sites.sum() + siting.capacity[spare].cumsum() - siting.capacity[spare]
    chosen = chosen.copy()
    chosen[spare[before < _WASTE_ROOM * waste]] = True
    return chosen


def _first_prices(siting: Siting[Any]) -> Floats:
    """Each row's cheapest site, if sites spread their fixed costs over their whole capacity."""
    with np.errstate(divide="ignore", invalid="ignore"):
        rent = np.where(siting.capacity > 0, siting.fixed_cost / siting.capacity, np.inf)
    prices = [np.zeros(len(siting.side) + siting.tolls)]
    levy: Floats | float = 0.0
    rents = np.split(rent, [siting.plants])
    for index in reversed(range(len(siting.levels))):
        price = (siting.levels[index].unit_cost + (rents[index] + levy)).min(axis=1)
        prices.insert(0, np.where(np.isfinite(price), price, 0))
        levy = siting.fraction * prices[0] if index else 0.0
    return np.concatenate(prices)
