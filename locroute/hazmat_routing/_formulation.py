"""The paper's model, (1) to (7), for `write_mip`."""

import numpy as np

from .._core.formulation import Formulation, Labels, labels_of
from .._core.model import compressed
from ._problem import HazmatRouting


def formulation(problem: HazmatRouting) -> Formulation:
    model, supply = Formulation(), problem.supply
    builder, capacity = model.builder, np.minimum(problem.capacity, supply.sum())
    nodes, sites = labels_of(problem.nodes, len(supply)), labels_of(problem.sites, len(capacity))
    forced = problem.forced_open, problem.forced_closed
    opening = model.openings("open", sites, problem.fixed_cost, *forced)
    taken = model.name(builder.variables(np.zeros(len(sites)), np.inf), "disposed", sites)
    is_usable, (tail, head) = np.isfinite(problem.arc_cost), problem.arcs.T
    cost, upper = np.where(is_usable, problem.arc_cost, 0), np.where(is_usable, np.inf, 0)
    flow = model.name(builder.variables(cost, upper), "flow", _arc_labels(nodes[tail], nodes[head]))

    terms = (tail, flow, 1), (head, flow, -1), (problem.site_nodes, taken, 1)
    model.name_rows(builder.add(len(supply), supply, supply, *terms), "balance", nodes)
    site = np.arange(len(sites))
    rows = builder.add(len(sites), -np.inf, 0, (site, taken, 1), (site, opening, -capacity))
    model.name_rows(rows, "capacity", sites)
    model.name_rows(builder.add(1, supply.sum(), np.inf, (0, opening, capacity)), "total_capacity")
    for stem, exposure, limit, variable in [
        ("site_exposure", problem.site_exposure, problem.site_exposure_limit, opening),
        ("arc_exposure", problem.arc_exposure, problem.arc_exposure_limit, flow),
    ]:
        towns = np.flatnonzero(limit < np.inf)
        matrix = compressed(exposure) if isinstance(exposure, np.ndarray) else exposure
        entries = matrix[towns].tocoo()
        term = entries.row, variable[entries.col], entries.data
        rows = builder.add(len(towns), -np.inf, limit[towns], term)
        model.name_rows(rows, stem, labels_of(problem.towns, len(limit))[towns])
    model.add_rules(problem._rules, opening)
    return model


def _arc_labels(tails: Labels, heads: Labels) -> Labels:
    """An arc is called by its ends. One that repeats an earlier one also gets its index."""
    labels: Labels = tails + "," + heads
    seen = set()
    for arc, label in enumerate(labels.tolist()):
        labels[arc] = f"{label},{arc}" if label in seen else label
        seen.add(label)
    return labels
