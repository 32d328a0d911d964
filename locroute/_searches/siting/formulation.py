"""One echelon of the strong formulation, in the user's own units, for `write_mip`."""

from typing import NamedTuple

import numpy as np

from locroute_kernels.arrays import Floats, Indices

from ..._core import matrices
from ..._core.formulation import Formulation, Labels, require_variables
from .echelon import Echelon


class Flows(NamedTuple):
    """The variables of the pairs that are allowed. Each array has an entry for each of them."""

    row: Indices
    site: Indices
    variable: Indices
    unit: Floats
    """The amount that a variable's 1 stands for."""


def add_flows(
    model: Formulation,
    stem: str,
    echelon: Echelon,
    opening: Indices,
    most: Floats,
    labels: tuple[Labels, Labels],
    *,
    are_whole: bool = False,
) -> Flows:
    """Add a flow x_ij for each allowed pair, with the capacities and the linking constraints.

        sum_i x_ij <= s_j y_j,    x_ij <= min(most_i, s_j) y_j

    Args:
        model: Takes the variables and the rows.
        stem: What the flows are called.
        echelon: Its fixed costs are in `opening` already.
        opening: Shape (sites,). The variables y.
        most: Shape (rows,). The most that each row can have in all.
        labels: Those of the rows and of the sites.
        are_whole: Whether each variable is binary, and stands for its row's whole amount.
    """
    builder, capacity = model.builder, np.minimum(echelon.capacity, most.sum())
    allowed = matrices.allowed(echelon.unit_cost)
    row, site, unit_cost = allowed.where(most[allowed.row] > 0)
    require_variables(len(row))
    unit, pair = most[row] if are_whole else np.ones(len(row)), (labels[0][row], labels[1][site])
    cost, upper = unit * unit_cost, 1 if are_whole else np.inf
    flow = model.name(builder.variables(cost, upper, integer=are_whole), stem, *pair)

    sites, pairs = np.arange(len(opening)), np.arange(len(row))
    rows = builder.add(len(sites), -np.inf, 0, (site, flow, unit), (sites, opening, -capacity))
    model.name_rows(rows, f"{stem}_capacity", labels[1])
    largest = 1 if are_whole else np.minimum(most[row], capacity[site])
    rows = builder.add(len(pairs), -np.inf, 0, (pairs, flow, 1), (pairs, opening[site], -largest))
    model.name_rows(rows, f"{stem}_link", *pair)
    return Flows(row, site, flow, unit)
