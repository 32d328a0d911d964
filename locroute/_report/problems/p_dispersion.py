"""A solution of `PDispersion` as layers."""

import numpy as np

from ..._searches.classic.distances import NO_SITE
from ...p_dispersion import PDispersion, Solution
from ...p_dispersion._summary import nearest_others
from ..classic import site_labels
from ..layers import Layer, View, candidate_sites


def _layers(problem: PDispersion, solution: Solution) -> list[Layer]:
    """An open site is listed with the nearest other that is open, in the shorter direction."""
    count, sites = problem._site_count, solution.sites
    nearest, distance = np.full(count, NO_SITE), np.full(count, None)
    nearest[sites], distance[sites] = nearest_others(problem, sites)
    names = site_labels(problem.sites, count, nearest)
    return [candidate_sites(problem.sites, count, sites, nearest_site=names, distance=distance)]


VIEW = View(layer_names=("sites",), layers=_layers, needs_coordinates=("sites",))
