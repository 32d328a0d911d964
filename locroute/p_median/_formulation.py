"""The radius formulation, for `write_mip`."""

import numpy as np

from .._core.formulation import Formulation, labels_of, require_variables
from ._mip import RadiusModel, useful_pairs
from ._problem import PMedian


def formulation(problem: PMedian) -> Formulation:
    """`beyond(client,site)` is 1 while that site and all that are as near are closed."""
    require_variables(problem._distances.pair_count)
    (client_count, count), clients = problem._distances.shape, np.flatnonzero(problem.weight)
    pairs = useful_pairs(problem._distances.subset(clients), problem.p)
    radius = RadiusModel(pairs, problem.weight[clients], count)
    model, sites = Formulation(offset=radius.offset), labels_of(problem.sites, count)
    forced = problem.forced_open, problem.forced_closed
    opening = model.openings("open", sites, np.zeros(count), *forced)
    served = labels_of(problem.clients, client_count)[clients]
    labels = served[radius.client[radius.with_z]], sites[radius.site[radius.with_z]]
    model.name(model.builder.variables(radius.cost), "beyond", *labels)
    model.name_rows(model.builder.add(1, problem.p, problem.p, (0, opening, 1)), "p")
    model.builder.add_rows(radius.rows)
    unreached = served[np.diff(pairs.start) == 0]
    rows = model.builder.add(len(unreached), 1, np.inf, (np.arange(len(unreached)), opening[0], 0))
    model.name_rows(rows, "unreached", unreached)
    model.add_rules(problem._rules, opening)
    return model
