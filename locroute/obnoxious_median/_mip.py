"""The formulation behind method "mip"."""

import numpy as np

from locroute_kernels.arrays import Floats, Ints
from locroute_kernels.obnoxious.ranking import Ranking

from .._core.highs import MixedIntegerProgram
from .._core.model import Model, Rows, matrix_of
from ._prepare import Prepared


def solve_mip(prepared: Prepared) -> None:
    run, p = prepared.run, prepared.problem.p
    with run.phase("setup"):
        layers = LayerModel(prepared.ranking, p, run.objective)
        program = MixedIntegerProgram(layers.model, run, layers.integer)

    def offer(x: Floats) -> None:
        prepared.offer(np.argsort(-x[layers.integer], kind="stable")[:p])

    program.solve(layers.point(prepared.best_sites), offer)


class LayerModel:
    """The variables are y, then z: z is 1 while a client's sites up to some place are all closed.

    Sites at equal distance share a z, and layers beyond the p-th farthest site have none. A site
    that alone would take the bound of section 4.2 below `incumbent` is closed. The paper's
    inequalities A tighten this relaxation, but slow HiGHS down.
    """

    def __init__(self, ranking: Ranking, p: int, incumbent: float) -> None:
        order, ranked, self._rank = ranking
        sites = order.shape[1]
        width = np.diff(ranked, axis=1)
        self._client, self._place = np.nonzero(width)
        z = sites + np.arange(len(self._client))
        columns = sites + len(z)

        # The layer just beyond each site. Sites at the cap have none.
        client, place = np.nonzero(ranked < ranked[:, -1:])
        layer = np.searchsorted(self._client * sites + self._place, client * sites + place)
        row = np.arange(len(layer))
        lost = matrix_of((len(row), columns), (row, z[layer], 1), (row, order[client, place], 1))

        outer = z[1:][np.diff(self._client) == 0]
        row = np.arange(len(outer))
        nested = matrix_of((len(row), columns), (row, outer, 1), (row, outer - 1, -1))
        count = matrix_of((1, columns), (np.zeros(sites, int), np.arange(sites), 1))

        loss = np.bincount(order.ravel(), (ranked[:, -1:] - ranked).ravel(), sites)
        useful = ranked[:, -1].sum() * (1 + 1e-9) - loss >= incumbent
        self.integer = np.arange(columns) < sites
        self.model = Model(
            cost=np.concatenate([np.zeros(sites), width[self._client, self._place]]),
            lower=np.zeros(columns),
            upper=np.concatenate([useful, np.ones(len(z))]),
            rows=Rows.stacked(
                Rows.of(count, p, p),
                Rows.of(lost, -np.inf, 1),
                Rows.of(nested, -np.inf, 0),
            ),
            offset=float(ranked[:, 0].sum()),
        )

    def point(self, sites: Ints) -> Floats:
        """The values of all variables when `sites` are open."""
        y = np.isin(np.arange(len(self._rank)), sites)
        nearest = self._rank[sites].min(axis=0)
        return np.concatenate([y, self._place < nearest[self._client]], dtype=float)
