"""The site rules of a siting problem, together with those that its demand implies."""

import functools

import numpy as np

from locroute_kernels.arrays import Floats, Indices, Mask, States
from locroute_kernels.rules.propagation import implied_state
from locroute_kernels.states import CLOSED, FREE, OPEN

from ..._core import matrices
from ..._core.fit import shown
from ..._core.matrices import Matrix
from ..._core.places import Places, label_of
from ..._core.rules import Rules
from ..rule_search import repaired_sites


class SitingRules:
    """What the search needs of the rules.

    Args:
        stated: The rules of the problem, on all its sites.
        implied: Rules that every solution meets anyway. They let propagation and repairs see what
            the flows need.
        others: Constraints that the kernels have in another form. Only repairs read them.
        has_overflow: Whether the last site is always open.
    """

    def __init__(self, stated: Rules, implied: Rules, others: Rules, has_overflow: bool) -> None:
        searched = stated + implied if len(stated) else stated
        self.stated, self.all = stated, searched + others if len(others) else searched
        start = np.full(stated.sites, FREE, np.int8)
        start[-1] = OPEN if has_overflow else FREE
        fixed = implied_state(searched.rows, start) if len(searched) else None
        self.root_state: States = start if fixed is None else fixed
        """What propagation fixes. If it finds a conflict, `first_sites` will name that."""
        opened, closed = (np.flatnonzero(self.root_state == value) for value in (OPEN, CLOSED))
        self.rows = searched.presolved(opened, closed).rows
        """The rows that can still bind within `root_state`."""

    @functools.cached_property
    def limits(self) -> Floats:
        """Shape (rows,). The scaled limit b_r of each of `rows`."""
        return self.rows.scaled()[3]

    def repaired(self, is_open: Mask, cost: Floats, seed: int) -> Mask | None:
        """Return sites near these that meet all the rules, or None if a short search finds none."""
        return repaired_sites(self.all, is_open, self.root_state, cost, trims=False, seed=seed)


def implied_by_demand(
    demand: Floats, room: Floats, unit_cost: Matrix, customers: Places | None
) -> Rules:
    """Return the rules that the open sites hold the total demand, and that each customer has one.

    A customer whom most sites may serve gets no rule, since it would be long and would seldom bind.
    """
    total = float(demand.sum())
    choices = matrices.over_allowed(np.add, unit_cost, (room > 0).astype(float), 0)
    is_needy = (demand > 0) & (choices <= max(len(room) / 2, 8)) & (choices < len(room))
    needy: Indices = np.flatnonzero(is_needy)
    rule, site, _ = matrices.allowed(unit_cost[needy])
    return Rules.of(
        room[None], lambda _: f"enough capacity for the total of {shown(total)}", at_least=total
    ) + Rules.of_sets(
        (len(needy), len(room)),
        rule[room[site] > 0],
        site[room[site] > 0],
        lambda rule: f"a site that may serve {_customer(customers, needy[rule])}",
    )


def _customer(places: Places | None, index: np.integer) -> str:
    return ("" if places and places.names else "customer ") + label_of(places, index)
