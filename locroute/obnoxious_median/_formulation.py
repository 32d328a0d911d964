"""The radius formulation, for `write_mip`."""

import numpy as np

from locroute_kernels.obnoxious.ranking import rank_sites

from .._core.formulation import Formulation, labels_of, require_variables
from .._core.rules import NO_RULES
from ._mip import RadiusModel
from ._problem import ObnoxiousMedian


def formulation(problem: ObnoxiousMedian) -> Formulation:
    """`beyond(client,site)` is 1 while that site and all nearer ones are closed."""
    require_variables(problem.distance.size)
    clients, count = problem.distance.shape
    ranking = rank_sites(problem.distance, problem.weight, problem.p)
    radius = RadiusModel(ranking, problem.p, -np.inf, NO_RULES.among(count))
    model, sites = Formulation(offset=radius.model.offset), labels_of(problem.sites, count)
    forced = problem.forced_open, problem.forced_closed
    opening = model.openings("open", sites, np.zeros(count), *forced)
    client, position = radius._client, radius._position
    labels = labels_of(problem.clients, clients)[client], sites[ranking.order[client, position]]
    model.name(model.builder.variables(radius.model.cost[count:]), "beyond", *labels)
    model.builder.add_rows(radius.model.rows)
    model.add_rules(problem._rules, opening)
    return model
