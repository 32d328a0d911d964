"""What the MIPs that `write_mip` writes for the classic models have in common."""

import numpy as np

from locroute_kernels.arrays import Floats, Indices

from ..._core.formulation import Formulation, Labels, labels_of, require_variables
from .distances import Pairs
from .problem import ClassicProblem, ServiceProblem


def site_choice(problem: ClassicProblem, cost: Floats | float = 0.0) -> tuple[Formulation, Indices]:
    """Return a model with p, the forced sites and the rules, and its variables `open(site)`."""
    model, count = Formulation(), problem._site_count
    forced = problem.forced_open, problem.forced_closed
    sites = labels_of(problem.sites, count)
    opening = model.openings("open", sites, np.zeros(count) + cost, *forced)
    if problem._p is not None:
        model.name_rows(model.builder.add(1, problem._p, problem._p, (0, opening, 1)), "p")
    model.add_rules(problem._rules, opening)
    return model, opening


def client_labels(problem: ServiceProblem) -> Labels:
    return labels_of(problem.clients, problem._distances.shape[0])


def pairs_within(problem: ServiceProblem, radius: float) -> Pairs:
    """Return the pairs within `radius`, unless they are too many to write."""
    blocks, count = [], 0
    for block in problem._distances.blocks_within(radius):
        require_variables(count := count + len(block.site))
        blocks.append(block)
    return Pairs.stacked(blocks)
