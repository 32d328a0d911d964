"""Proofs that capacity is short, in the user's terms: in total, for one row, or for a group."""

from typing import NamedTuple

import numpy as np

from locroute_kernels.arrays import Floats, Indices
from locroute_kernels.siting.costs import Costs
from locroute_kernels.siting.flows import Flows
from locroute_kernels.siting.network import Network
from locroute_kernels.states import OPEN

from ..._core import matrices
from ..._core.fit import fits, room, shown
from ..._core.matrices import Entries, Matrix
from ..._core.places import Places, list_places
from ..._core.rules import NO_RULES
from .echelon import Nouns


class Group(NamedTuple):
    """Rows whose amounts do not fit into all the sites that they may use."""

    rows: Indices
    sites: Indices


class Market(NamedTuple):
    """Who needs how much, who has how much, and which pairs are allowed, whatever they cost."""

    amount: Floats
    """Shape (rows,)."""
    capacity: Floats
    """Shape (sites,)."""
    cost: Matrix
    """Shape (rows, sites). It counts only for the pairs that it allows."""
    nouns: Nouns
    rows: Places | None = None
    sites: Places | None = None

    def plain_shortage(self) -> str | None:
        """Return a message if the capacity is too small in total or for one row, or else None."""
        total, nouns = self.amount.sum(), self.nouns
        if not fits(total, self.capacity.sum(), total):
            return (
                f"the total {nouns.amount} is {shown(total)}, and the total capacity of the "
                f"{nouns.site}s is {shown(self.capacity.sum())}"
            )
        reachable = matrices.over_allowed(np.add, self.cost, self.capacity, 0)
        if (is_cut_off := (reachable == 0) & (self.amount > 0)).any():
            return self._message(Group(np.flatnonzero(is_cut_off), np.empty(0, np.intp)))
        for row in np.flatnonzero(~fits(self.amount, reachable, total)):
            return self._message(Group(np.array([row]), matrices.allowed(self.cost[[row]]).site))
        return None

    def group_shortage(self) -> str | None:
        """Return a message that names a group which outweighs its sites, or None if none does."""
        group = self._short_group()
        return None if group is None else self._message(group)

    def _short_group(self) -> Group | None:
        """Find a violation of Hall's condition from a maximum flow, as one side of a minimum cut.

        Start from a row that the flow leaves short. Add the sites that the group may use, and the
        rows that those sites serve, until nothing changes. Those sites are then full of the group's
        own amounts, or the flow could be increased.
        """
        (flow, unmet), pairs = self._maximum_flow(), matrices.allowed(self.cost)
        for start in np.argsort(-unmet, kind="stable")[: np.count_nonzero(unmet)]:
            rows, sites = np.arange(len(unmet)) == start, np.zeros(len(self.capacity), bool)
            while len(new := pairs.site[rows[pairs.row] & ~sites[pairs.site]]):
                sites[new] = True
                rows[flow.row[sites[flow.site]]] = True
            if not fits(self.amount[rows].sum(), self.capacity[sites].sum(), self.amount.sum()):
                return Group(np.flatnonzero(rows), np.flatnonzero(sites))
        return None

    def _maximum_flow(self) -> tuple[Entries, Floats]:
        """Return the flows and the unmet amounts. One more site takes those, at a cost of 1."""
        total, sites = self.amount.sum(), len(self.capacity) + 1
        cost = matrices.with_column(
            matrices.at_no_cost(self.cost), np.ones(len(self.amount)), np.inf
        )
        supply = np.append(room(self.capacity, total), np.inf).clip(max=2 * total)
        zeros, is_open = np.zeros(sites), np.full(sites, OPEN, np.int8)
        no_rules = np.empty((sites, 0)), NO_RULES.among(sites).rows, is_open
        flows = Flows(
            Network([Costs(cost)], self.amount, supply, supply, zeros, zeros, *no_rules, False)
        )
        flows.cost(is_open)
        shipped = Entries(*flows.shipments())
        unmet = shipped.where(shipped.site == sites - 1)
        return (
            shipped.where(shipped.site < sites - 1),
            np.bincount(unmet.row, unmet.value, len(self.amount)).astype(float),
        )

    def _message(self, group: Group) -> str:
        nouns, sites = self.nouns, group.sites[self.capacity[group.sites] > 0]
        has, them = ("has", "it") if len(group.rows) == 1 else ("have", "them")
        return (
            f"{list_places(self.rows, group.rows, nouns.row)} {has} a {nouns.amount} of "
            f"{shown(self.amount[group.rows].sum())}, and the {nouns.site}s that may serve {them} "
            f"have a capacity of {shown(self.capacity[sites].sum())}"
        ) + (f" (only {list_places(self.sites, sites, nouns.site)})" if len(sites) else "")
