"""Choosing what to branch on, by strong branching on the restricted master.

A solution is settled by its depots, by each customer's depot, and by the edges between customers.
The numbers of routes are candidates too, as they often move the bound most.
"""

import math
from collections.abc import Hashable, Iterator
from typing import NamedTuple

import numpy as np

from locroute_kernels.arrays import Floats, Indices, States
from locroute_kernels.states import CLOSED, FREE, OPEN

from ..._core.model import Rows
from .master import FRACTIONAL, Master, Relaxed
from .rows import CutsetRow, Row, Totals, linear_row

_ITERATIONS = 150
"""Of the dual simplex method, for one side of a candidate."""
_DEPOTS, _COUNTS, _OTHERS = 3, 5, 12
"""The most candidates of each kind."""
_UNDECIDED = 0.1
"""A depot whose y_k is this far from 0 and from 1 is branched on before all else."""


class Side(NamedTuple):
    row: Row
    fixes: tuple[Indices, int] | None = None
    """Some depots and their state, if the row says no more than that."""
    bars: tuple[Indices, int] | None = None
    """Some depots, and a customer whom the row keeps them from visiting."""


class Branching(NamedTuple):
    """Two sides, of which every solution meets one."""

    name: Hashable
    sides: tuple[Side, Side]


class Brancher:
    """Remembers how well each candidate did, and tries the best of those again beside new ones."""

    def __init__(self, totals: Totals) -> None:
        self._totals, self._scores = totals, dict[Hashable, float]()

    def on_depots(self, relaxed: Relaxed, state: States) -> list[Branching]:
        """Return the depots that are clearly undecided.

        If there are none, set the master's choice of depots against all choices with another one.
        The first side has few depots to price, and the second is often pruned before any hard cuts.
        """
        y, weight = relaxed.opening, relaxed.network.prepared.problem.depot_fixed_cost
        depots = _most_fractional(y, weight + weight.mean() + 1e-300)
        depots = depots[state[depots] == FREE]
        others = np.flatnonzero((state == FREE) & (y < 0.5))
        if np.abs(y - y.round())[depots].max(initial=0) > _UNDECIDED or y[others].sum() > 0.5:
            return [self.on_any_of(depots[[at]]) for at in range(min(len(depots), _DEPOTS))]
        return [self.on_any_of(others)] if len(others) else []

    def on_any_of(self, depots: Indices) -> Branching:
        """All of these depots are closed, or at least one is open."""
        none, some = self._on_total(None, self._totals.opening[depots], 0.5).sides
        some = some._replace(fixes=(depots, OPEN) if len(depots) == 1 else None)
        return Branching(("depots", *depots.tolist()), (Side(none.row, (depots, CLOSED)), some))

    def on_routes(self, relaxed: Relaxed) -> list[Branching]:
        return self._on_counts(relaxed, _COUNTS) + self._on_visits_and_edges(relaxed, _OTHERS)

    def _on_counts(self, relaxed: Relaxed, most: int) -> list[Branching]:
        counts, routes = relaxed.route_counts, self._totals.routes
        found = [
            self._on_total(("routes", k), routes[k], counts[k])
            for k in _most_fractional(counts)[:most].tolist()
        ]
        if len(found) > 1 and len(_most_fractional(counts.sum(keepdims=True))):
            found.append(self._on_total("routes", routes, counts.sum()))
        return found

    def _on_visits_and_edges(self, relaxed: Relaxed, most: int) -> list[Branching]:
        """Return candidates among the customers' depots and the edges: known ones, and new."""
        candidates = [*self._on_visits(relaxed, most), *self._on_edges(relaxed, 2 * most)]
        known = [each for each in candidates if each.name in self._scores]
        known.sort(key=lambda each: -self._scores[each.name])
        new = [each for each in candidates if each.name not in self._scores]
        chosen = known[: most // 2]
        chosen += new[:: max(len(new) // (most - len(chosen)), 1)]
        return (chosen + known[most // 2 :])[:most]

    def _on_visits(self, relaxed: Relaxed, most: int) -> Iterator[Branching]:
        visits = relaxed.visits
        for j in _most_fractional(visits.max(axis=0))[:most].tolist():
            k = int(visits[:, j].argmax())
            never, once = self._on_total(None, self._totals.visits[k, j], visits[k, j]).sides
            others = np.delete(np.arange(len(visits)), k)
            sides = Side(never.row, bars=(np.array([k]), j)), Side(once.row, bars=(others, j))
            yield Branching(("visit", k, j), sides)

    def _on_edges(self, relaxed: Relaxed, most: int) -> Iterator[Branching]:
        """Routes enter a pair of customers once if they take their edge, and otherwise twice."""
        network, flow = relaxed.network, relaxed.edge_flows()
        tail, head = np.nonzero(np.triu(flow))
        length = network.prepared.distance[network.depots + tail, network.depots + head]
        weight = np.sqrt(length.argsort(kind="stable").argsort() + 1.0)
        for edge in _most_fractional(flow[tail, head].clip(max=1), weight)[:most]:
            member = np.isin(np.arange(network.customers), [tail[edge], head[edge]])
            once, twice = CutsetRow(member, -1, -1, False), CutsetRow(member, 1, 2, False)
            yield Branching(("edge", int(tail[edge]), int(head[edge])), (Side(once), Side(twice)))

    @staticmethod
    def _on_total(name: Hashable, totals: Indices, value: float) -> Branching:
        at_most = linear_row((totals, -1), at_least=-math.floor(value), is_cut=False)
        at_least = linear_row((totals, 1), at_least=math.ceil(value), is_cut=False)
        return Branching(name, (Side(at_most), Side(at_least)))

    def best_of(self, candidates: list[Branching], master: Master, cutoff: float) -> Branching:
        """Return the one with the largest product of its sides' gains over the master's value."""
        if len(candidates) == 1 or (relaxed := master.solve()) is None:
            return candidates[0]
        value, basis = relaxed.value, master.lp.basis()
        matrix, lower, upper = master.lp_rows(
            [side.row for each in candidates for side in each.sides]
        )
        gap, best, most = max(cutoff - value, 1e-300), candidates[0], -1.0
        for at, candidate in enumerate(candidates):
            score = 1.0
            for side in (slice(2 * at, 2 * at + 1), slice(2 * at + 1, 2 * at + 2)):
                if score > most:
                    master.lp.add_rows(Rows(matrix[side], lower[side], upper[side]))
                    score *= min(max((master.lp.estimate(_ITERATIONS) - value) / gap, 1e-4), 1)
                    master.lp.delete_rows(np.array([len(master.table)]))
                    master.lp.restore(basis)
            self._scores[candidate.name] = score
            if score > most:
                best, most = candidate, score
        return best


def _most_fractional(values: Floats, weight: Floats | float = 1.0) -> Indices:
    """Return the fractional values' indices, by their weighted distance from a whole number."""
    distance = np.abs(values - np.round(values))
    order = np.argsort(-distance * weight, kind="stable")
    return order[distance[order] > FRACTIONAL]
