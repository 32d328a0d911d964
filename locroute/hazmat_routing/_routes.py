"""Flow decomposition: the flows on the arcs, taken apart into routes."""

from collections import defaultdict

import numpy as np

from locroute_kernels.arrays import Floats

from ._commodities import commodities
from ._problem import HazmatRouting
from ._solution import Route

_NEGLIGIBLE = 1e-9
"""This part of a node's waste counts as a rounding error."""


def routes_of(problem: HazmatRouting, flow: Floats, disposed: Floats) -> list[Route]:
    """Let each node's waste follow the flow, to the first site that has any left to take.

    The smallest commodity goes first, as it would drown in the rounding errors of a larger one.
    """
    remainder, routes = _Remainder(problem, flow, disposed), []
    for source in np.nonzero(commodities(problem.supply)[::-1])[1].tolist():
        waste = float(problem.supply[source])
        while waste > _NEGLIGIBLE * problem.supply[source] and (
            route := remainder.take(source, waste)
        ):
            waste -= route.amount
            if route.amount > _NEGLIGIBLE * problem.supply[source]:
                routes.append(route)
    return sorted(routes, key=lambda route: route.nodes[0])


class _Remainder:
    """The flow that no route has claimed yet."""

    def __init__(self, problem: HazmatRouting, flow: Floats, disposed: Floats) -> None:
        used, taking = np.flatnonzero(flow > 0).tolist(), np.flatnonzero(disposed > 0).tolist()
        self._flow = dict(zip(used, flow[used].tolist(), strict=True))
        self._disposed = dict(zip(taking, disposed[taking].tolist(), strict=True))
        self._leaving, self._sites = defaultdict(list), defaultdict(list)
        for arc, (tail, head) in zip(used, problem.arcs[used].tolist(), strict=True):
            self._leaving[tail].append((arc, head))
        for site in taking:
            self._sites[int(problem.site_nodes[site])].append(site)

    def take(self, source: int, most: float) -> Route | None:
        """Claim a route of up to `most` units from a node, or return None if no flow leaves it."""
        nodes, arcs = [source], list[int]()
        while True:
            for site in self._sites[nodes[-1]]:
                if self._disposed[site] > 0:
                    amount = self._claim(arcs, min(most, self._disposed[site]))
                    self._disposed[site] -= amount
                    return Route(tuple(nodes), tuple(arcs), site, amount)
            step = next(
                (step for step in self._leaving[nodes[-1]] if self._flow[step[0]] > 0), None
            )
            if step is None and not arcs:
                return None
            if step is None:  # a rounding error led into a dead end
                self._flow[arcs.pop()] = 0
                nodes.pop()
            elif step[1] in nodes:  # flow in a cycle belongs to no route
                start = nodes.index(step[1])
                self._claim([*arcs[start:], step[0]], np.inf)
                del nodes[start + 1 :], arcs[start:]
            else:
                arcs.append(step[0])
                nodes.append(step[1])

    def _claim(self, arcs: list[int], most: float) -> float:
        """Take as much off all these arcs as they carry, up to `most`, and return that amount."""
        amount: float = min([most, *(self._flow[arc] for arc in arcs)])
        for arc in arcs:
            self._flow[arc] -= amount
        return amount
