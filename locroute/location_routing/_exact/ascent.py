"""A first bound at the root, and a start for its simplex method, from rough duals.

On a large master, one step of column generation takes the simplex method thousands of pivots. A
first-order method gets near the optimum in a fraction of that time, and its duals swing less.

They leave some reduced costs slightly negative, which a Lagrangian bound would charge to every
route of a solution. Lowering the duals of just the customers on those routes loses far less.
"""

import math

import numpy as np

from locroute_kernels.arrays import Floats, Mask, States

from .._routes import Routes
from .bound import certify, dual_value
from .cuts import robust_cuts
from .master import Snapshot
from .pricing import MOST_PRICING_WORK, Effort, Labelling, Priced
from .rough_master import RoughMaster
from .rows import Totals

_WARM_UP = 8
"""The rounds with greedy pricing alone."""
_CYCLE = Effort.GREEDY, Effort.NEAR, Effort.GREEDY, Effort.NEAR, Effort.EXACT
_MOST_CYCLES = 16
_NEW_ROUTES, _KEPT_ROUTES, _FIRST_ROUTES = 3, 6, 3
"""For each customer: in one round, in the rough master, and for the simplex method."""

# Parts of the gap.
_LEAST_GAIN = 0.04
_WORTH_CERTIFYING = 0.2
_CLOSE_ENOUGH = 0.15


class Ascent:
    """Rounds of pricing, of steps on a `RoughMaster`, and of cuts."""

    def __init__(
        self, labelling: Labelling, totals: Totals, start: Snapshot, state: States, arcs: Mask
    ) -> None:
        self._labelling, self._totals, self._state, self._arcs = labelling, totals, state, arcs
        self._network, self._prepared = labelling.network, labelling.network.prepared
        self.master = RoughMaster(self._network, totals, start)
        self._rounds, self._last_value, self._bound = 0, -math.inf, -math.inf
        self.is_finished = False

    @property
    def is_warm(self) -> bool:
        return self._rounds > _WARM_UP

    def round(self) -> None:
        master, prepared, turn = self.master, self._prepared, self._labelling.turn
        effort = _CYCLE[(self._rounds - _WARM_UP) % len(_CYCLE)] if self.is_warm else Effort.GREEDY
        if (routes := self._certified() if effort == Effort.EXACT else self._found(effort)) is None:
            self.is_finished = not turn.is_over
            return
        if not self.is_finished:
            master.renew_routes(routes, _KEPT_ROUTES * prepared.customers)
            turn.count_round(master.improve())
            if self._rounds % 2:
                master.renew_cuts(
                    robust_cuts(master.relaxed, master.table, self._totals, self._state)
                )
                turn.count_round(master.improve())
        self._rounds += 1

    def snapshot(self) -> Snapshot:
        """Return a start for the simplex method: the cuts that bind, and the cheapest routes."""
        master, dual = self.master, self._repaired(self.master.dual, self.master.routes)
        kept = np.flatnonzero((dual > 0) | [not row.is_cut for row in master.table.rows])
        routes = master.cheapest_routes(_FIRST_ROUTES * self._network.customers)
        return Snapshot(tuple(master.table.rows[at] for at in kept), routes, dual[kept])

    def _price(self, dual: Floats, effort: Effort) -> Priced | None:
        network, table = self._network, self.master.table
        prices, most = table.prices(dual), _NEW_ROUTES * network.customers
        priced = self._labelling.price(
            prices, self._arcs, np.arange(network.depots), effort, most, MOST_PRICING_WORK
        )
        if priced is not None and effort == Effort.EXACT:
            bound = certify(network, table, self._state, dual, prices, priced).bound
            self._bound = max(self._bound, bound)
            self._prepared.report_bound(bound)
        return priced

    def _found(self, effort: Effort) -> Routes | None:
        priced = self._price(self.master.dual, effort)
        return None if priced is None else priced.routes

    def _certified(self) -> Routes | None:
        """Price exactly, once more if a second repair promises much, and see whether to go on."""
        dual, found = self._repaired(self.master.dual, self.master.routes), list[Routes]()
        hoped_for = self._value(dual)
        gap = min(self._prepared.cutoff - hoped_for, abs(hoped_for))
        for _ in range(2):
            if (priced := self._price(dual, Effort.EXACT)) is None:
                return None
            found.append(priced.routes)
            dual = self._repaired(dual, priced.routes)
            best = max(self._bound, self._prepared.run.bound)
            if self._value(dual) - best < _WORTH_CERTIFYING * min(
                self._prepared.cutoff - best, abs(best)
            ):
                break
        has_stalled = abs(hoped_for - self._last_value) < _LEAST_GAIN * gap
        is_last = self._rounds >= _WARM_UP + _MOST_CYCLES * len(_CYCLE)
        self.is_finished = is_last or (
            has_stalled and hoped_for - self._bound < _CLOSE_ENOUGH * gap
        )
        self._last_value = hoped_for
        return Routes.joined(found)

    def _value(self, dual: Floats) -> float:
        return dual_value(self._network, self.master.table, self._state, dual)

    def _repaired(self, dual: Floats, routes: Routes) -> Floats:
        """Lower the customers' duals until none of these routes has a negative reduced cost."""
        reduced = self.master.table.prices(dual).reduced_costs(
            routes.depot, routes.start, routes.stops
        )
        excess = np.zeros(len(dual))
        np.maximum.at(excess, routes.stops, (-reduced / routes.sizes)[routes.route_of_stop])
        return dual - excess
