"""The assignment model, for `write_mip`."""

import numpy as np

from .._core.formulation import Formulation, labels_of
from .._searches.classic.formulation import client_labels, pairs_within, site_choice
from ._problem import PCenter


def formulation(problem: PCenter) -> Formulation:
    """`serve(client,site)` picks an open site for the client, and `radius` is at least as far."""
    model, opening = site_choice(problem)
    builder, pairs, clients = model.builder, pairs_within(problem, np.inf), client_labels(problem)
    client, pair, each = pairs.client, np.arange(len(pairs.site)), np.arange(len(clients))
    labels = clients[client], labels_of(problem.sites, len(opening))[pairs.site]
    serve = model.name(builder.variables(np.zeros(len(pair)), integer=True), "serve", *labels)
    radius = model.name(builder.variables(np.ones(1), np.inf), "radius")
    model.name_rows(builder.add(len(each), 1, 1, (client, serve, 1)), "served", clients)
    builder.add(len(pair), -np.inf, 0, (pair, serve, 1), (pair, opening[pairs.site], -1))
    rows = builder.add(len(each), -np.inf, 0, (client, serve, pairs.distance), (each, radius, -1))
    model.name_rows(rows, "within_radius", clients)
    return model
