"""A formulation with a variable for each distinct distance, for `write_mip`."""

import numpy as np

from locroute_kernels.arrays import Floats, Indices

from .._core.formulation import Formulation, labels_of, require_variables
from .._searches.classic.formulation import site_choice
from ._problem import PDispersion


def formulation(problem: PDispersion) -> Formulation:
    """With the distinct distances D_0 < D_1 < ..., `beyond(k)` is 1 if all pairs are beyond D_k.

        max  D_0 + sum_k (D_(k+1) - D_k) z_k
        s.t. sum_j y_j = p,   z_(k+1) <= z_k,   y_i + y_j + z_k <= 2  where d_ij = D_k

    No model can reach infinity, so twice the largest finite distance, plus 1, stands for it.
    """
    count, (one, other, distance) = problem._site_count, _finite_pairs(problem)
    levels, level = np.unique(distance, return_inverse=True)
    if len(distance) < count * (count - 1) // 2:
        levels = np.append(levels, 2 * levels.max(initial=0) + 1)
    (model, y), sites = site_choice(problem), labels_of(problem.sites, count)
    model.offset = float(levels[0])
    z = model.builder.variables(np.diff(levels))
    model.name(z, "beyond", labels_of(None, len(z)))
    row = np.arange(len(z[1:]))
    model.builder.add(len(row), -np.inf, 0, (row, z[1:], 1), (row, z[:-1], -1))
    one, other, level = (each[level < len(z)] for each in (one, other, level))
    row = np.arange(len(level))
    terms = (row, y[one], 1), (row, y[other], 1), (row, z[level], 1)
    model.name_rows(
        model.builder.add(len(row), -np.inf, 2, *terms), "apart", sites[one], sites[other]
    )
    return model


def _finite_pairs(problem: PDispersion) -> tuple[Indices, Indices, Floats]:
    """Return the two sites of each pair that is not infinitely far apart, and its distance."""
    count = problem._site_count
    require_variables(getattr(problem.distance, "nnz", count * (count - 1) // 2))
    pairs = problem._distances.within(np.inf)
    low, high = np.minimum(pairs.client, pairs.site), np.maximum(pairs.client, pairs.site)
    by_distance = np.flatnonzero(low < high)[np.argsort(pairs.distance[low < high])]
    shorter = by_distance[np.unique((low * count + high)[by_distance], return_index=True)[1]]
    return low[shorter], high[shorter], pairs.distance[shorter]
