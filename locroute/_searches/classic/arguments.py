"""The argument `distance` in its three forms: a dense matrix, a sparse one, or left out."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from locroute_kernels.arrays import Floats

from ..._core import validate
from ..._core.errors import InputError
from ..._core.matrices import checked_sparse_costs
from ..._core.places import Places
from ..._core.record import is_sparse
from ..._core.warn import warn_of_input
from .coordinates import CoordinateDistances
from .distances import DenseDistances, Distances, SparseDistances

if TYPE_CHECKING:
    from scipy import sparse

type GivenDistance = ArrayLike | sparse.sparray | sparse.spmatrix | None
type StoredDistance = Floats | sparse.csr_array | None


def checked_distance(
    given: Any, clients: object, sites: object, *, rounds_down: bool = False
) -> tuple[StoredDistance, Distances]:
    """Return a read-only copy of the argument, and the distances that it stands for."""
    if given is None:
        return None, _from_coordinates(clients, sites, rounds_down)
    if rounds_down:
        raise InputError("round_down is for distances from coordinates: round the matrix instead")
    if is_sparse(given):
        _require_pair(given.shape)
        compressed = checked_sparse_costs("distance", given, validate.LARGEST_DISTANCE)
        return compressed, SparseDistances(compressed)
    matrix = validate.floats("distance", given, (None, None), infinite=True)
    _require_pair(matrix.shape)
    validate.refuse_huge("distance", matrix, validate.LARGEST_DISTANCE)
    matrix = validate.frozen(matrix)
    return matrix, DenseDistances(matrix)


def _require_pair(shape: tuple[int, ...]) -> None:
    if len(shape) != 2 or 0 in shape:
        raise InputError(f"distance needs a client and a site, got shape {shape}")


def _from_coordinates(clients: object, sites: object, rounds_down: bool) -> Distances:
    for name, places in {"sites": sites, "clients": clients}.items():
        if not isinstance(places, Places) or places._points() is None:
            raise InputError(
                f"without distance, {name} must be a locroute.Places with coordinates, got "
                f"{'one with names alone' if isinstance(places, Places) else type(places).__name__}"
            )
    assert isinstance(clients, Places)
    assert isinstance(sites, Places)
    _require_pair((len(clients), len(sites)))
    distances = CoordinateDistances.of(clients, sites, rounds_down)
    reach = max(np.abs(points).max() for points in (distances.clients, distances.sites))
    if reach > validate.LARGEST_DISTANCE:
        raise InputError(f"x and y must be within ±{validate.LARGEST_DISTANCE:g}, got {reach:g}")
    return distances


def warn_of_lost_zeros(matrix: StoredDistance) -> None:
    """SciPy drops zeros when it makes a sparse matrix of a dense one, and so each place's own."""
    compressed: Any = matrix
    if not is_sparse(matrix) or not compressed.shape[0] == compressed.shape[1] > 1:
        return
    looks_dropped = compressed.nnz and compressed.data.all() and not compressed.diagonal().any()
    if looks_dropped and ((compressed != 0) != (compressed != 0).T).nnz == 0:
        warn_of_input(
            "the sparse distance has no entry on its diagonal, so no place can serve itself; if "
            "they can, store those zeros, which SciPy drops when it converts a dense matrix"
        )
