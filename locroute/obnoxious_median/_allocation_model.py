"""The paper's formulation, (1) to (3), relaxed."""

import numpy as np

from locroute_kernels.obnoxious.ranking import Ranking

from .._core.highs import Model, Rows, matrix_of


def allocation_model(ranking: Ranking, p: int) -> Model:
    """The variables are [x.ravel(), y], with the fixings of section 2.

    No client is allocated to its p - 1 farthest sites, and each is allocated to its nearest
    exactly when that is open.
    """
    order, ranked, _ = ranking
    clients, sites = order.shape
    usable, columns = sites - p + 1, (clients + 1) * sites
    x = np.arange(clients)[:, None] * sites + order[:, :usable]
    y = clients * sites + order[:, :usable].astype(np.intp)
    row, shape = np.arange(x.size).reshape(x.shape), (x.size, columns)

    count = matrix_of((1, columns), (np.zeros(sites, int), clients * sites + np.arange(sites), 1))
    only_open = matrix_of(shape, (row, x, 1), (row, y, -1))
    nearer, farther = np.triu_indices(usable, 1)
    only_nearest = matrix_of(shape, (row, y, 1), (row[:, nearer], x[:, farther], 1))

    cost, upper = np.zeros(columns), np.zeros(columns)
    cost[x] = ranked[:, :usable]
    upper[x] = upper[clients * sites :] = 1
    rows = Rows.stacked(
        Rows.of(count, p, p),
        Rows.of(only_open, np.where(row.ravel() % usable, -np.inf, 0), 0),
        Rows.of(only_nearest, -np.inf, 1),
    )
    return Model(cost=cost, lower=np.zeros(columns), upper=upper, rows=rows)
