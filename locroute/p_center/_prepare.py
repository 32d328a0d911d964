"""What every method starts from: a sample of the clients, a first solution and a first bound."""

from dataclasses import dataclass, replace

import numpy as np

from locroute_kernels.arrays import Indices, States
from locroute_kernels.states import CLOSED, OPEN

from .._core.forcing import NO_SITES
from .._core.run import Run
from .._searches.classic.choice import declare_unreached, exactly_p, fixed_sites, offer, sites_near
from .._searches.classic.solution import Solution
from .._searches.covering.reach import has_more_pairs, in_spatial_order, is_out_of_time
from .._searches.covering.sample import ClientSample, farthest_of_each
from ._problem import PCenter

_FEW_PAIRS = 10_000_000
"""With up to so many pairs within the first solution's radius, the sample has all the clients."""
_FIRST_CLIENTS, _CLIENTS_A_SITE = 1000, 30
_SAMPLE_PAIRS, _FEWEST_CLIENTS = 3_000_000, 200
"""The first sample is halved while it has more such pairs, and more clients, than these."""


@dataclass(frozen=True)
class Prepared:
    problem: PCenter
    run: Run[Solution]
    state: States
    sample: ClientSample
    home: Indices
    """Shape (clients,). Each client's nearest site of those that may open."""

    def filled_up(self, sites: Indices) -> Indices:
        """Return p sites: these if they may open, and then the homes of the farthest clients.

        That is Gonzalez's farthest-first rule, for several clients at a time.
        """
        p, sample, state = self.problem.p, self.sample, self.state
        sites = np.union1d(sites[state[sites] != CLOSED], np.flatnonzero(state == OPEN))
        home = self.home[sample.clients]
        while len(sites) < p and not is_out_of_time(self.run):
            unserved = np.flatnonzero(~np.isin(home, sites))
            if not len(unserved):
                break
            farthest = farthest_of_each(sample.distances.nearest(sites), unserved)
            more = min(len(sites) // 2 + 1, p - len(sites))
            if len(farthest) < more:  # those that no open site reaches are all in one group
                farthest = np.append(farthest, unserved[:: len(unserved) // more + 1])
            sites = np.union1d(sites, home[farthest[:more]])
        return exactly_p(state, sites, p)

    def offer_near(self, sites: Indices) -> None:
        """Offer p sites near these that meet the rules, if there are any."""
        problem, sites = self.problem, self.filled_up(sites)
        near = sites_near(problem, self.run, sites) if len(problem._rules) else sites
        if near is not None:
            offer(problem, self.run, near)


def prepare(problem: PCenter, run: Run[Solution], start: Indices = NO_SITES) -> Prepared | None:
    """Return None if there is no solution. No client can be nearer than its home is."""
    clients, count = problem._distances.shape
    with run.phase("setup"):
        # Only clients with coordinates are put in another order, and none of those is unreached.
        distances = in_spatial_order(problem._distances)[0]
        nearest = distances.nearest(np.delete(np.arange(count), problem.forced_closed))
        if declare_unreached(problem, run, np.isinf(nearest.distance)):
            return None
        if (state := fixed_sites(problem, run)) is None:
            return None
        run.report_bound(nearest.distance.max())
        sample = ClientSample(distances, _FIRST_CLIENTS + _CLIENTS_A_SITE * problem.p)
        prepared = Prepared(problem, run, state, sample, nearest.site)
        if run.solution is None:
            prepared.offer_near(start)
        if not has_more_pairs(distances, run.objective, _FEW_PAIRS):
            return replace(prepared, sample=ClientSample(distances, clients))
        while len(sample.clients) > _FEWEST_CLIENTS and has_more_pairs(
            sample.distances, run.objective, _SAMPLE_PAIRS
        ):
            sample = ClientSample(distances, len(sample.clients) // 2)
        return replace(prepared, sample=sample)
