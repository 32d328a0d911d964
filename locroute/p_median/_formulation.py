"""The radius formulation, for `write_mip`."""

import numpy as np

from .._core.formulation import Formulation, labels_of, require_variables
from .._searches.classic.formulation import client_labels, site_choice
from ._mip import RadiusModel, useful_pairs
from ._problem import PMedian


def formulation(problem: PMedian) -> Formulation:
    """`beyond(client,site)` is 1 while that site and all that are as near are closed."""
    require_variables(problem._distances.pair_count)
    clients, count = np.flatnonzero(problem.weight), problem._site_count
    pairs = useful_pairs(problem._distances.subset(clients), problem.p)
    radius = RadiusModel(pairs, problem.weight[clients], count)
    model, opening = site_choice(problem)
    model.offset = radius.offset
    served, sites = client_labels(problem)[clients], labels_of(problem.sites, count)
    labels = served[radius.client[radius.with_z]], sites[radius.site[radius.with_z]]
    model.name(model.builder.variables(radius.cost), "beyond", *labels)
    model.builder.add_rows(radius.rows)
    unreached = served[np.diff(pairs.start) == 0]
    rows = model.builder.add(len(unreached), 1, np.inf, (np.arange(len(unreached)), opening[0], 0))
    model.name_rows(rows, "unreached", unreached)
    return model
