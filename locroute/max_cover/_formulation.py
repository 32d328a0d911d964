"""The model of Church and ReVelle, for `write_mip`."""

import numpy as np

from .._core.formulation import Formulation
from .._searches.classic.formulation import client_labels, pairs_within, site_choice
from ._problem import MaxCover


def formulation(problem: MaxCover) -> Formulation:
    """By the row `cover(client)`, `covered(client)` is 0 unless a site within the radius opens."""
    model, opening = site_choice(problem)
    pairs, clients = pairs_within(problem, problem.radius), client_labels(problem)
    covered = model.name(model.builder.variables(problem.weight), "covered", clients)
    terms = (pairs.client, opening[pairs.site], 1), (np.arange(len(clients)), covered, -1)
    model.name_rows(model.builder.add(len(clients), 0, np.inf, *terms), "cover", clients)
    return model
