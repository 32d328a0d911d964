"""Finding routes of negative reduced cost: by labelling, or by looking through a list of all."""

import enum
import queue
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from locroute_kernels.arrays import Floats, Indices, Ints, Mask
from locroute_kernels.pricing.enumeration import enumerate_routes
from locroute_kernels.pricing.pricer import Pricer
from locroute_kernels.pricing.prices import Prices

from ..._core.threads import map_in_parallel
from .._routes import Routes
from .network import Network
from .rows import CutsetRow, Row
from .turn import Turn

MOST_PRICING_WORK = 1_000_000_000
"""For one depot."""
_MOST_LABELS = 1_000_000
"""On each thread. They take about 150 MB."""
_NEIGHBOURS, _LEARNT = 12, 6
"""The arcs from each customer on the `_Shortlist`."""
_OVERSUPPLY = 2
"""Each depot may offer so many times its equal share of the routes."""


class Effort(enum.IntEnum):
    """The stages of pricing."""

    GREEDY = 0
    """On the cheapest arcs, with one label for each node and level."""
    NEAR = 1
    """On the cheapest arcs."""
    EXACT = 2


class Priced(NamedTuple):
    routes: Routes
    least: Floats
    """Shape (depots,). The least reduced cost that was found, or 0."""
    least_short: float
    """The same over all depots, among the routes that are not long: see `most_long_routes`."""


class _Shortlist:
    """The arcs from each customer to which the first two stages of pricing keep.

    They are the cheapest at the present prices, and the last few others that exact pricing used.
    """

    def __init__(self, network: Network) -> None:
        self._network = network
        own = np.arange(network.customers, dtype=np.intc)[:, None]
        self._cheapest, self._learnt = own, own.repeat(_LEARNT, axis=1)

    def at(self, prices: Prices) -> Ints:
        """Return shape (customers, some). A customer's own number stands for no arc."""
        is_symmetric = self._network.resources.is_symmetric
        self._cheapest = prices.cheapest_neighbours(_NEIGHBOURS, is_symmetric)
        return np.hstack([self._cheapest, self._learnt])

    def learn_from(self, routes: Routes) -> None:
        before = self._network.legs_of(routes)[0]
        legs = np.column_stack([before, routes.stops])[before < self._network.customers]
        tail, head = np.unique(np.vstack([legs, legs[:, ::-1]]), axis=0).T
        is_new = (np.hstack([self._cheapest, self._learnt])[tail] != head[:, None]).all(axis=1)
        for customer, other in zip(tail[is_new].tolist(), head[is_new].tolist(), strict=True):
            self._learnt[customer] = [other, *self._learnt[customer, :-1]]


class Labelling:
    """Runs the labelling kernels for several depots at once, on the run's threads.

    Each depot gets the same work wherever it runs, so the answers do not depend on the threads.
    """

    def __init__(self, network: Network, turn: Turn) -> None:
        self.network, self.turn, self._run = network, turn, network.prepared.run
        self._shortlist = _Shortlist(network)
        self._idle: queue.SimpleQueue[Pricer] = queue.SimpleQueue()
        for _ in range(min(self._run.limits.threads, network.depots)):
            self._idle.put(Pricer(network.resources, network.ng_sets))

    def _for_each[AnswerT](
        self, depots: Indices, work: int, search: Callable[[Pricer, int], AnswerT]
    ) -> list[AnswerT]:
        def serve(depot: int) -> tuple[AnswerT, int]:
            pricer = self._idle.get()
            try:
                pricer.set_budget(work, _MOST_LABELS, self.turn.seconds_left)
                return search(pricer, depot), pricer.work
            finally:
                self._idle.put(pricer)

        with self._run.phase("pricing"):
            found = map_in_parallel(self._run, serve, depots.tolist())
        self.turn.work += sum(spent for _, spent in found)
        return [answer for answer, _ in found]

    def price(
        self, prices: Prices, arcs: Mask, depots: Indices, effort: Effort, most: int, work: int
    ) -> Priced | None:
        """Find about `most` routes. Return None if some depot needs more than this work."""
        network, near = self.network, None
        if effort != Effort.EXACT and network.customers - 1 > _NEIGHBOURS:
            near = self._shortlist.at(prices)
        each, is_greedy = _OVERSUPPLY * most // len(depots) + 1, effort == Effort.GREEDY
        answers = self._for_each(
            depots, work, lambda pricer, k: pricer.price(prices, k, arcs[k], each, near, is_greedy)
        )
        least, least_short, parts = np.zeros(network.depots), 0.0, []
        for depot, answer in zip(depots, answers, strict=True):
            if answer is None:
                return None
            start, stops, least[depot], short = answer
            least_short = min(least_short, short)
            parts.append(_routes_from(depot, start, stops))
        routes = Routes.joined(parts)
        if effort == Effort.EXACT:
            self._shortlist.learn_from(routes)
        return Priced(routes, least, least_short)

    def useful_arcs(
        self, prices: Prices, arcs: Mask, depots: Indices, limits: Floats, work: int
    ) -> Mask:
        """Return the arcs that routes under each depot's limit may use, as far as work allows."""
        answers = self._for_each(
            depots, work, lambda pricer, k: pricer.useful_arcs(prices, k, arcs[k], limits[k])
        )
        useful = np.zeros_like(arcs)
        for depot, answer in zip(depots, answers, strict=True):
            useful[depot] = arcs[depot] if answer is None else answer
        return useful

    def enumerate(
        self, prices: Prices, arcs: Mask, depots: Indices, limits: Floats, rows: tuple[Row, ...],
        most: int, work: int,
    ) -> Routes | None:  # fmt: skip
        """List the routes under each depot's limit. Return None if they are more than `most`."""
        network, mark, parts = self.network, self._marks(rows), list[Routes]()
        least = network.least_loads(depots)

        def search(pricer: Pricer, k: int) -> tuple[Ints, Ints] | None:
            places, left = network.places_of(k), most - sum(map(len, parts))
            distance = np.ascontiguousarray(network.prepared.distance[places][:, places])
            return enumerate_routes(
                pricer, prices, k, arcs[k], limits[k], least[k], distance, mark, left
            )

        # One by one, and the widest limit first, so that a list that is too long fails early.
        for depot in depots[np.argsort(-limits[depots], kind="stable")]:
            [found] = self._for_each(np.array([depot]), work, search)
            if found is None:
                return None
            parts.append(_routes_from(depot, *found))
        return Routes.joined(parts)

    def _marks(self, rows: tuple[Row, ...]) -> NDArray[np.uint64]:
        """Give each cutset that was branched on a random word, and add it to the legs into it."""
        nodes, rng = self.network.customers + 1, np.random.default_rng(0)
        mark = np.zeros((nodes, nodes), np.uint64)
        for row in rows:
            if isinstance(row, CutsetRow) and not row.is_cut:
                inside = np.append(row.member, False)
                mark[np.ix_(~inside, inside)] += rng.integers(2**64, dtype=np.uint64)
        return mark


def price_listed(network: Network, listed: Routes, prices: Prices, most: int) -> Priced:
    """Price exactly, where `listed` holds all routes that matter."""
    reduced = prices.reduced_costs(listed.depot, listed.start, listed.stops)
    negative, least = np.flatnonzero(reduced < 0), np.zeros(network.depots)
    np.minimum.at(least, listed.depot[negative], reduced[negative])
    best = negative[np.argsort(reduced[negative], kind="stable")[:most]]
    return Priced(listed[best], least, float(least.min()))


def _routes_from(depot: int, start: Ints, stops: Ints) -> Routes:
    return Routes(np.full(len(start) - 1, depot, np.intc), start, stops)
