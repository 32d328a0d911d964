"""The paper's formulation, (1) to (3), relaxed."""

import numpy as np

from locroute_kernels.obnoxious.ranking import Ranking

from ..._core.model import Model, Rows, matrix_of
from ..._core.rules import Rules


class AllocationModel:
    """The LP relaxation of the paper's model, in which x_ij allocates client i to site j.

        max  sum_ij d_ij x_ij
        s.t. sum_j y_j = p,   x_ij <= y_j,   y_j + (x_i summed over the sites farther than j) <= 1

    In place of x the LP holds the paper's matrix Θ: each client's x, summed from a position
    outwards. The relaxation is the same, but a row of (3) has two entries, and not a whole tail.
    The fixings of section 2 apply: no client is allocated to its p - 1 farthest sites, and each
    is allocated to its nearest exactly when that is open.

    Site rules are further rows on y. They only take solutions away, so every cut stays valid.
    """

    def __init__(self, ranking: Ranking, p: int, rules: Rules) -> None:
        order, ranked, _ = ranking
        clients, sites = order.shape
        usable = sites - p + 1
        theta = np.arange(clients * usable).reshape(clients, usable)
        self.y = theta.size + np.arange(sites)
        """The columns of y."""
        columns, y = theta.size + sites, self.y[order[:, :usable]]

        x = np.arange(clients)[:, None] * sites + order[:, :usable]
        self.to_paper = matrix_of(
            (order.size + sites, columns),
            (x, theta, 1),
            (x[:, :-1], theta[:, 1:], -1),
            (order.size + np.arange(sites), self.y, 1),
        )
        """Maps the LP's variables to [x.ravel(), y]."""

        allocated = self.to_paper[x.ravel()]
        is_open = matrix_of((theta.size, columns), (theta, y, 1))
        row = np.arange(clients * (usable - 1)).reshape(clients, usable - 1)
        only_nearest = matrix_of((row.size, columns), (row, y[:, :-1], 1), (row, theta[:, 1:], 1))
        count = matrix_of((1, columns), (np.zeros(sites, int), self.y, 1))
        increments = np.diff(ranked[:, :usable], axis=1, prepend=0)
        self.model = Model(
            cost=np.concatenate([increments.ravel(), np.zeros(sites)]),
            lower=np.zeros(columns),
            upper=np.ones(columns),
            rows=Rows.stacked(
                Rows.of(count, p, p),
                Rows.of(allocated, 0, np.inf),
                Rows.of(allocated - is_open, np.where(theta.ravel() % usable, -np.inf, 0), 0),
                Rows.of(only_nearest, -np.inf, 1),
                rules.model_rows(self.y, columns),
            ),
        )
