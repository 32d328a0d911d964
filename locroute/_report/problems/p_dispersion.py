"""A solution of `PDispersion` as layers."""

import numpy as np

from ..._searches.classic.distances import NO_SITE
from ...p_dispersion import PDispersion, Solution
from ..classic import site_labels
from ..layers import Layer, View, candidate_sites


def _layers(problem: PDispersion, solution: Solution) -> list[Layer]:
    """An open site is listed with the nearest other that is open, in the shorter direction."""
    count, sites = problem._site_count, solution.sites
    among, nearest = problem._distances.subset(sites, sites), np.full(count, NO_SITE)
    distance = np.full(count, None)
    for rows in among.row_blocks():
        own, others = np.arange(len(sites))[rows], np.arange(len(sites))
        block = np.minimum(among.block(rows), among.between(others, own[:, None]))
        block[own[:, None] == others] = np.inf
        least = block.min(axis=1)
        nearest[sites[rows]] = np.where(least < np.inf, sites[block.argmin(axis=1)], NO_SITE)
        distance[sites[rows]] = least
    names = site_labels(problem.sites, count, nearest)
    return [candidate_sites(problem.sites, count, sites, nearest_site=names, distance=distance)]


VIEW = View(layer_names=("sites",), layers=_layers, needs_coordinates=("sites",))
