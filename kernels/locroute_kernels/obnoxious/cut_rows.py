"""The separator's records written out as rows over the variables [x.ravel(), y]."""

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from ..arrays import Floats, Ints


def cut_rows(
    family: str, cuts: NDArray[np.void], rank: Ints, p: int, y: Floats
) -> tuple[sparse.csr_array, Floats]:
    """Return the matrix and right-hand sides of `cuts`, which were separated at the point `y`."""
    sites, clients = rank.shape
    tail = rank.T[cuts["client"]] >= cuts["position"][:, None]
    beyond = rank.T[cuts["other"]] >= cuts["other_position"][:, None]
    # A term is a block of `sites` variables, with its coefficients. Block `clients` is y.
    y_block = np.full(len(cuts), clients)
    if family == "A":
        by_y = np.argsort(-y, kind="stable")
        subset = np.empty_like(tail)
        subset[:, by_y] = tail[:, by_y] & (tail[:, by_y].cumsum(axis=1) > cuts["extra"][:, None])
        terms = [(cuts["client"], tail * (p - cuts["extra"][:, None])), (y_block, -1.0 * subset)]
    elif family == "B":
        site = np.arange(sites) == cuts["extra"][:, None]
        terms = [(cuts["client"], tail), (cuts["other"], beyond), (y_block, site)]
    else:
        terms = [(cuts["client"], tail), (cuts["other"], -1.0 * (tail & ~beyond))]

    shape = len(cuts), (clients + 1) * sites
    matrix = sparse.csr_array(shape, dtype=np.float64)
    for block, coefficients in terms:
        row, column = np.nonzero(coefficients)
        index = row, block[row].astype(np.intp) * sites + column
        values: Floats = coefficients[row, column].astype(np.float64)
        matrix = matrix + sparse.csr_array((values, index), shape)
    return matrix, np.full(len(cuts), float(family == "B"))
