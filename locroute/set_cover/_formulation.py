"""The model of Toregas, Swain, ReVelle and Bergman, for `write_mip`."""

import numpy as np

from .._core.formulation import Formulation
from .._searches.classic.formulation import client_labels, pairs_within, site_choice
from ._problem import SetCover


def formulation(problem: SetCover) -> Formulation:
    """The row `cover(client)` counts the open sites within the radius."""
    model, opening = site_choice(problem, problem.cost)
    pairs, clients = pairs_within(problem, problem.radius), client_labels(problem)
    need = np.zeros(len(clients)) + problem.times
    rows = model.builder.add(len(clients), need, np.inf, (pairs.client, opening[pairs.site], 1))
    model.name_rows(rows, "cover", clients)
    return model
