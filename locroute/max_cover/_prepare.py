"""What every method starts from: the reduced instance, a first solution and a first bound."""

from locroute_kernels.arrays import Indices

from .._core.run import Run
from .._searches.classic.choice import exactly_p, fixed_sites, offer, sites_near
from .._searches.classic.solution import Solution
from .._searches.covering.cover import Cover
from .._searches.covering.reach import maximal_cover_instance, spread_evenly
from .._searches.covering.start import FEW_PAIRS
from ._problem import MaxCover


def prepare(problem: MaxCover, run: Run[Solution]) -> Cover | None:
    """Return None if the run is over already. Under rules, it otherwise has an incumbent."""
    with run.phase("setup"):
        if (state := fixed_sites(problem, run)) is None:
            return None
        run.report_bound(problem.weight.sum())
        if run.solution is None and (
            len(problem._rules) or problem._distances.pair_count > FEW_PAIRS
        ):
            spread = exactly_p(state, spread_evenly(len(state), problem.p), problem.p)
            sites = sites_near(problem, run, spread) if len(problem._rules) else spread
            if sites is None:
                return None
            offer(problem, run, sites)
        instance = maximal_cover_instance(
            problem._distances, problem.radius, run, problem.weight, problem.p
        )

    def offer_filled_up(sites: Indices) -> None:
        offer(problem, run, exactly_p(state, sites, problem.p))

    return Cover(instance, state, problem._rules, run, offer_filled_up) if instance else None
