"""Column generation at one node, with stabilised duals.

The duals of a restricted master swing widely, so they are drawn towards a *centre* in two ways. The
customers' duals are kept in a box around it, which grows whenever it is all that holds them. And
routes are priced at a point between the master's duals and the centre, as Wentges proposed.
"""

import enum
import math

import numpy as np

from locroute_kernels.arrays import Floats, Mask
from locroute_kernels.pricing.prices import Prices
from locroute_kernels.states import CLOSED

from .._routes import Routes
from .bound import Certificate, certify, dual_value
from .master import Master, Relaxed
from .node import Subproblem
from .pricing import MOST_PRICING_WORK, Effort, Labelling, Priced, price_listed

_SMOOTHING = 0.6
"""The weight of the centre in the duals at which routes are priced."""
_FIRST_BOX = 0.4
"""Its radius, in mean duals of a customer."""
_BOX_GROWTH = 4
_NEW_ROUTES, _KEPT_ROUTES, _SMALL = 0.5, 2.5, 80
"""Routes for each customer, as if there were `_SMALL` more customers."""
_SPARSE = 60
"""With fewer arcs from a customer than this, keeping to the cheapest saves too little."""
_MOST_GAP = 0.05
"""Tolerances are parts of a node's gap, which counts as at most this part of its value."""


class Outcome(enum.Enum):
    CONVERGED = enum.auto()
    """The pricing that was asked for finds nothing of weight, or the bound reaches the cutoff."""
    PAUSED = enum.auto()
    TOO_HARD = enum.auto()
    """Pricing ran out of work or memory."""
    FAILED = enum.auto()
    """HiGHS could not solve the master."""


class ColumnGeneration:
    def __init__(self, labelling: Labelling, node: Subproblem, master: Master, arcs: Mask) -> None:
        self._labelling, self._node, self._master = labelling, node, master
        self._network, self._prepared = labelling.network, labelling.network.prepared
        self.arcs = arcs
        """Shape (depots, nodes, nodes). Those that the node's routes may use."""
        self.relaxed: Relaxed
        """The master's last optimum."""
        self.certificate: Certificate | None = None
        """The best of the last `converge`, if that priced exactly."""
        self.exact_work = 0
        """What the last exact pricing took."""
        self._centre_value = -math.inf
        customers = self._network.customers
        self._routes_at_once = int(_NEW_ROUTES * (customers + _SMALL))
        self.routes_kept = int(_KEPT_ROUTES * (customers + _SMALL))
        """The master is cut back to so many routes once it has twice as many."""

    def converge(self, most: Effort, tolerance: float) -> Outcome:
        """Add routes until they could lower the master's value by only this part of the gap."""
        master, prepared, turn = self._master, self._prepared, self._labelling.turn
        self.certificate, self._centre_value = None, -math.inf
        radius = _FIRST_BOX * float(np.abs(master.centre[: prepared.customers]).mean())
        radius = math.inf if self._node.listed is not None or not radius else radius
        while not turn.is_over:
            master.set_box(radius)
            before, relaxed = master.lp.work, master.solve()
            turn.count_round(master.lp.work - before)
            if relaxed is None:
                return Outcome.PAUSED if turn.is_over else Outcome.FAILED
            self.relaxed = relaxed
            if relaxed.is_integral and prepared.run.improves(relaxed.value):
                prepared.offer(relaxed.routes[relaxed.use > 0.5], relaxed.opening > 0.5)
            if len(master.routes) > 2 * self.routes_kept:
                master.prune_routes(relaxed.dual, self.routes_kept)
            gap = min(max(prepared.cutoff - relaxed.value, 0), _MOST_GAP * abs(relaxed.value))
            if (routes := self._improving_routes(most, tolerance * gap)) is None:
                return Outcome.PAUSED if turn.is_over else Outcome.TOO_HARD
            if len(routes):
                master.add_routes(routes)
            elif relaxed.is_feasible or radius >= master.penalty or self._bound >= prepared.cutoff:
                return Outcome.CONVERGED
            else:
                radius *= _BOX_GROWTH
                master.centre, self._centre_value = relaxed.dual, -math.inf
        return Outcome.PAUSED

    @property
    def _bound(self) -> float:
        return -math.inf if self.certificate is None else self.certificate.bound

    def _improving_routes(self, most: Effort, negligible: float) -> Routes | None:
        """Price with ever more effort, until some routes matter. None means that it is too hard."""
        master, relaxed = self._master, self.relaxed
        own_prices = master.table.prices(relaxed.dual)
        for effort, weight in self._attempts(most):
            dual = weight * master.centre + (1 - weight) * relaxed.dual
            prices = master.table.prices(dual) if weight else own_prices
            if (priced := self._price(prices, effort)) is None:
                return None
            self._judge(dual, prices, priced, effort)
            if self._bound >= min(self._prepared.cutoff, relaxed.value - negligible):
                return Routes.of([])
            routes = priced.routes
            reduced = own_prices.reduced_costs(routes.depot, routes.start, routes.stops)
            order = np.argsort(reduced, kind="stable")[: self._routes_at_once]
            best = routes[order[reduced[order] < -2 * master.lp.tolerance]]
            gain = -reduced.min(initial=0) * relaxed.use.sum()
            if len(best) and (effort == Effort.EXACT or gain > negligible):
                return best
            master.centre, self._centre_value = dual, -math.inf
        return Routes.of([])

    def _attempts(self, most: Effort) -> list[tuple[Effort, float]]:
        """Return the efforts to try in turn, each with the weight of the centre."""
        if self._node.listed is not None:
            return [(Effort.EXACT, 0)]
        efforts = [effort for effort in Effort if effort <= most]
        if self.arcs.sum() < _SPARSE * self._network.customers * np.sum(self._node.state != CLOSED):
            efforts = [effort for effort in efforts if effort != Effort.NEAR]
        return [(efforts[0], _SMOOTHING), *((effort, 0) for effort in efforts)]

    def _price(self, prices: Prices, effort: Effort) -> Priced | None:
        node, labelling, before = self._node, self._labelling, self._labelling.turn.work
        if node.listed is not None:
            return price_listed(self._network, node.listed, prices, 2 * self._routes_at_once)
        depots = np.flatnonzero(node.state != CLOSED)
        priced = labelling.price(
            prices, self.arcs, depots, effort, self._routes_at_once, MOST_PRICING_WORK
        )
        if effort == Effort.EXACT:
            self.exact_work = labelling.turn.work - before
        return priced

    def _judge(self, dual: Floats, prices: Prices, priced: Priced, effort: Effort) -> None:
        """Keep the duals' bound if pricing was exact, and make them the centre if they seem best.

        That is judged by the bound that they would have with the master's numbers of routes.
        """
        table, state = self._master.table, self._node.state
        if effort == Effort.EXACT:
            found = certify(self._network, table, state, dual, prices, priced)
            self.certificate = found if found.bound > self._bound else self.certificate
        of_routes = float(self.relaxed.route_counts @ priced.least)
        value = dual_value(self._network, table, state, dual) + of_routes
        if value > self._centre_value:
            self._master.centre, self._centre_value = dual, value
