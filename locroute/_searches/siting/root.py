"""The root node, which gives the searches a first solution, good prices, and their bound."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from locroute_kernels.arrays import Floats, Mask, States
from locroute_kernels.siting.flows import Flows
from locroute_kernels.siting.volume import VolumeAlgorithm
from locroute_kernels.states import CLOSED

from ..._core import matrices
from ..rule_conflict import first_sites
from ..rule_search import state_of
from .siting import Siting

_STEPS = 15
"""The steps of the volume algorithm in one round."""
_MOST_ROUNDS = 150
_ROUNDING_SHARE, _FREE_ROUNDING = 0.3, 20_000_000
"""The work for the flows of rounded solutions: this part of the ascent's, and at least so much."""
_WASTE_MARGIN = 1.02
"""A rounded solution opens disposal capacity for this multiple of its estimated waste."""


@dataclass(frozen=True)
class Root:
    """The best Lagrangian prices of the root node, and what follows from them.

    For any open sites within the side constraints and rules, and with the tolls in the unit costs,

        cost >= dual_constant + (the sum of reduced_cost over those sites).
    """

    node: States
    """What is fixed in every solution, as the depth-first search reads it."""
    price: Floats
    """The prices u of the demands, v of the waste, w of the side constraints, g of the rules,
    and the tolls."""
    toll: Floats
    """The last part of `price`, with an entry for each road limit."""
    bound: float
    reduced_cost: Floats
    """Shape (sites,). It is defined in the kernel relaxation.pyx."""
    dual_constant: float
    """This is sum_i d_i u_i - sum_r w_r - sum_r b_r g_r."""
    opening: Floats
    """Shape (sites,). The fractional solution."""
    excess: Floats
    """Shape (sites,). It is defined in the kernel cover.pyx, and is low for a promising site."""
    start: States
    """Sites within the side constraints and rules, to search from while there is no incumbent."""
    coarse: tuple[Siting[Any], Root] | None = None
    """The coarse problem and its root, if there is one."""


def try_all_sites_open(siting: Siting[Any], flows: Flows) -> None:
    """Solve the flows with all sites open, or with the incumbent's if there is one.

    If all sites together have no feasible flows, the problem is infeasible. Nothing is tried if the
    sites violate a side constraint or a rule.
    """
    run, state = siting.run, siting.best_state
    run.report_bound(0)
    if siting.allows(state):
        bound = siting.solve_flows(state, flows, exact=False)
        if run.solution is None and max(bound, siting.solve_flows(state, flows)) == np.inf:
            siting.declare_infeasible()


def solve_root(
    siting: Siting[Any], *, reports_bound: bool = True, row_price: Floats | None = None
) -> Root | None:
    """Find a first solution and the root's prices. Return None if the run is over by then.

    `row_price` has the prices u and v to start from.
    """
    run = siting.run
    with run.phase("setup"):
        flows = Flows(siting.network)
        if row_price is None or run.solution is None:
            try_all_sites_open(siting, flows)
    start = None
    if len(siting.rules.stated) and run.solution is None and not run.stopped:
        start = _try_first_sites(siting, flows)
    if run.stopped:
        return None
    with run.phase("root"):
        price = _first_prices(siting) if row_price is None else row_price
        root = _maximise_bound(siting, flows, price, reports_bound)
    if not siting.allows(root.start) and len(siting.rules.stated):
        root = replace(root, start=siting.best_state if start is None else start)
    return None if run.stopped else root


def _try_first_sites(siting: Siting[Any], flows: Flows) -> States | None:
    """Find sites that meet the rules and solve their flows, or else name the rules' conflict.

    It keeps as much capacity open as it can, which makes feasible flows most likely.
    """
    is_open = first_sites(siting.rules.all, siting.run, -siting.capacity)
    if is_open is None:
        return None
    siting.solve_flows(state_of(is_open), flows, exact=False)
    return state_of(is_open)


def ascend(
    siting: Siting[Any], volume: VolumeAlgorithm, flows: Flows, reports_bound: bool = True
) -> Mask:
    """Raise the bound until it stalls, and try the sites that the relaxation opens on the way.

    Returns those that it opened last.
    """
    run = siting.run
    bounds, chosen = [volume.bound], np.ones(len(siting.capacity), bool)
    while not run.stopped and len(bounds) < _MOST_ROUNDS:
        chosen = volume.advance(_STEPS, siting.cutoff)
        if reports_bound:
            run.report_bound(volume.bound)
        bounds.append(volume.bound)
        if len(bounds) % 2 and flows.work <= max(_ROUNDING_SHARE * volume.work, _FREE_ROUNDING):
            _, reduced_cost = volume.best()
            siting.solve_flows(_round_to_state(siting, chosen, reduced_cost), flows, exact=False)
        gap = min(run.objective - volume.bound, 0.02 * abs(volume.bound))
        # Stop once the steps are short, and four rounds have closed under 1 % of that gap. A poor
        # incumbent makes the steps longer than their size says, as they aim at its value.
        aim = min(run.objective - volume.bound, 0.1 * abs(volume.bound))
        if volume.step_size * aim <= 0.002 * gap and bounds[-1] - bounds[-5:][0] <= 0.01 * gap:
            break
    return chosen


def _maximise_bound(siting: Siting[Any], flows: Flows, price: Floats, reports_bound: bool) -> Root:
    volume, node = VolumeAlgorithm(siting.tolled_network()), siting.rules.root_state
    volume.start(node, price)
    chosen = ascend(siting, volume, flows, reports_bound)
    price, reduced_cost = volume.best()
    start = _round_to_state(siting, chosen, reduced_cost)
    demand_value = float((price[: len(siting.demand)] * siting.demand).sum())
    limits = np.append(np.ones(len(siting.side)), siting.rules.limits)
    first_toll = len(price) - siting.road_limits
    constant = demand_value - float(price[first_toll - len(limits) : first_toll] @ limits)
    tolls, fractional = price[first_toll:], (volume.openings(), volume.excess())
    return Root(node, price, tolls, volume.bound, reduced_cost, constant, *fractional, start)


def _round_to_state(siting: Siting[Any], chosen: Mask, reduced_cost: Floats) -> States:
    """Round the relaxation's sites to a state that meets the side constraints and the rules.

    Under rules that takes a repair, which may fail. Otherwise sites are opened greedily where they
    fit, by rising reduced cost for a unit of capacity: first the chosen ones, and then others until
    the demand is covered.
    """
    if len(siting.echelons) == 2:
        chosen = _with_disposal_capacity(siting, chosen, reduced_cost)
    if siting.allows(state := state_of(chosen)):
        return state
    if len(siting.rules.stated):
        repaired = siting.rules.repaired(chosen, reduced_cost, siting.run.limits.seed_of(0))
        return state if repaired is None else state_of(repaired)
    is_open, slack = np.zeros_like(chosen), np.ones(len(siting.side))
    uncovered = siting.demand.sum()
    for site in np.lexsort([reduced_cost / np.maximum(siting.capacity, 1e-100), ~chosen]):
        if (chosen[site] or uncovered > 0) and (siting.side.rows[:, site] <= slack).all():
            is_open[site], slack = True, slack - siting.side.rows[:, site]
            uncovered -= siting.capacity[site]
    return state_of(is_open)


def _with_disposal_capacity(siting: Siting[Any], chosen: Mask, reduced_cost: Floats) -> Mask:
    """Add disposal sites, by rising reduced cost for a unit of capacity, until the waste fits.

    The relaxation covers only the least waste that any plants could make. The chosen plants j make

        waste = total demand * sum_j s_j e_j / sum_j s_j

    if they share the demand in proportion to their capacities.
    """
    plants, sites = np.split(siting.capacity * chosen, [siting.plants])
    waste = siting.demand.sum() * (plants @ siting.fraction) / max(plants.sum(), 1e-100)
    may_open = siting.rules.root_state[siting.plants :] != CLOSED
    unused = siting.plants + np.flatnonzero((sites == 0) & may_open)
    unused = unused[np.argsort(reduced_cost[unused] / np.maximum(siting.capacity[unused], 1e-100))]
    before = sites.sum() + siting.capacity[unused].cumsum() - siting.capacity[unused]
    chosen = chosen.copy()
    chosen[unused[before < _WASTE_MARGIN * waste]] = True
    return chosen


def _first_prices(siting: Siting[Any]) -> Floats:
    """Price each row at its cheapest site, with fixed costs spread over the whole capacity.

    v_j = min_k (c_jk + f_k / s_k),    u_i = min_j (c_ij + f_j / s_j + e_j v_j)
    """
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        capacity_cost = np.where(siting.capacity > 0, siting.fixed_cost / siting.capacity, np.inf)
    prices = list[Floats]()
    waste_charge: Floats | float = 0.0
    capacity_costs = np.split(capacity_cost, [siting.plants])
    for index in reversed(range(len(siting.echelons))):
        surcharge = capacity_costs[index] + waste_charge
        price = matrices.row_minima(siting.echelons[index].unit_cost, surcharge)
        prices.insert(0, np.where(np.isfinite(price), price, 0))
        waste_charge = siting.fraction * prices[0] if index else 0.0
    return np.concatenate(prices)
