"""Method "mip": the radius formulation on HiGHS."""

import dataclasses

import numpy as np

from locroute_kernels.arrays import Floats, Indices, Ints
from locroute_kernels.obnoxious.ranking import Ranking

from .._core.highs import MixedIntegerProgram
from .._core.model import Model, Rows, matrix_of, no_good_cut
from .._core.rules import Rules
from ._prepare import Prepared


def solve_mip(prepared: Prepared) -> None:
    """Solve the model, and again while HiGHS's tolerances are what stands in the way of a proof.

    Rules can push the optimum far below the largest weighted distances, by which the model is
    scaled. No solution is worth more than the bound, so capping them at it changes no value.
    """
    run, ranking, rules = prepared.run, prepared.ranking, prepared.problem._rules
    cuts: list[Indices] = []
    while not run.stopped:
        sites = _solve_once(prepared, ranking, cuts)
        if sites is not None and not rules.are_met(sites):
            cuts.append(sites)
        elif run.bound < ranking.ranked.min(where=ranking.ranked > 0, initial=np.inf):
            run.report_bound(0)
        elif run.bound < ranking.ranked.max() / 2:
            ranking = ranking._replace(ranked=np.minimum(ranking.ranked, run.bound))
        else:
            return


def _solve_once(prepared: Prepared, ranking: Ranking, cuts: list[Indices]) -> Indices | None:
    """Solve the model without the sets of sites in `cuts`. Return HiGHS's best, if it has any."""
    run, problem = prepared.run, prepared.problem
    with run.phase("setup"):
        radius = RadiusModel(ranking, problem.p, run.objective, prepared.rules)
        model, y, found = radius.model, np.flatnonzero(radius.integer), list[Indices]()
        excluded = [no_good_cut(y, np.isin(y, sites), len(model.cost)) for sites in cuts]
        if excluded:
            model = dataclasses.replace(model, rows=Rows.stacked(model.rows, *excluded))
        program = MixedIntegerProgram(model, run, radius.integer)

    def offer(x: Floats) -> None:
        found.append(np.argsort(-x[y], kind="stable")[: problem.p])
        prepared.offer(found[-1])

    program.solve(radius.point(prepared.best_sites), offer)
    return found[-1] if found else None


class RadiusModel:
    """The variables are y_j, which opens site j, and then z_it for each client i and position t.

    With a client's weighted distances in rising order d_i1, d_i2, ..., z_it is 1 only while its
    first t sites are all closed:

        max  sum_i d_i1 + sum_it (d_i(t+1) - d_it) z_it
        s.t. sum_j y_j = p,   z_it + y_(the t-th site of i) <= 1,   z_i(t+1) <= z_it,
             and the site rules on y

    Sites at equal distance share a z, and there is none beyond the p-th farthest site. A site
    that alone would take the bound of section 4.2 below `incumbent` is closed. The paper's
    inequalities A tighten this relaxation, but slow HiGHS down.
    """

    def __init__(self, ranking: Ranking, p: int, incumbent: float, rules: Rules) -> None:
        order, ranked, self._rank = ranking
        sites = order.shape[1]
        width = np.diff(ranked, axis=1)
        self._client, self._position = np.nonzero(width)
        z = sites + np.arange(len(self._client))
        columns = sites + len(z)

        # The increment just beyond each site. Sites at the cap have none.
        client, position = np.nonzero(ranked < ranked[:, -1:])
        increment = np.searchsorted(
            self._client * sites + self._position, client * sites + position
        )
        row = np.arange(len(increment))
        cut_off_by_site = matrix_of(
            (len(row), columns), (row, z[increment], 1), (row, order[client, position], 1)
        )

        outer = z[1:][np.diff(self._client) == 0]
        row = np.arange(len(outer))
        nested = matrix_of((len(row), columns), (row, outer, 1), (row, outer - 1, -1))
        count = matrix_of((1, columns), (np.zeros(sites, int), np.arange(sites), 1))

        loss = np.bincount(order.ravel(), (ranked[:, -1:] - ranked).ravel(), sites)
        useful = ranked[:, -1].sum() * (1 + 1e-9) - loss >= incumbent
        self.integer = np.arange(columns) < sites
        self.model = Model(
            cost=np.concatenate([np.zeros(sites), width[self._client, self._position]]),
            lower=np.zeros(columns),
            upper=np.concatenate([useful, np.ones(len(z))]),
            rows=Rows.stacked(
                Rows.of(count, p, p),
                Rows.of(cut_off_by_site, -np.inf, 1),
                Rows.of(nested, -np.inf, 0),
                rules.rows_with_margin(np.arange(sites), columns),
            ),
            offset=float(ranked[:, 0].sum()),
        )

    def point(self, sites: Ints) -> Floats:
        """Return the values of all variables when `sites` are open."""
        y = np.isin(np.arange(len(self._rank)), sites)
        nearest = self._rank[sites].min(axis=0)
        return np.concatenate([y, self._position < nearest[self._client]], dtype=float)
