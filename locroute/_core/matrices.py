"""Matrices with an entry for each pair of a row and a site, which may be dense or sparse.

A pair that a matrix of costs *allows* has a finite cost. A sparse one stores just those, zeros
included. A sparse matrix of flows stores those that are not 0. Both are in sorted compressed rows.
Nothing here makes a sparse matrix dense, and only a sparse one loads SciPy.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from locroute_kernels.arrays import Floats, Indices, Mask

from . import validate
from .errors import InputError
from .record import is_sparse
from .warn import warn_of_input

if TYPE_CHECKING:
    from numpy.typing import ArrayLike
    from scipy import sparse

type Matrix = Floats | sparse.csr_array
type GivenMatrix = ArrayLike | sparse.sparray | sparse.spmatrix


class Entries(NamedTuple):
    """Some pairs of a matrix."""

    row: Indices
    site: Indices
    value: Floats

    def where(self, is_kept: Mask | Indices) -> Entries:
        """Return the pairs that a mask or some indices choose."""
        return Entries(self.row[is_kept], self.site[is_kept], self.value[is_kept])


def dense(matrix: Matrix) -> Floats:
    """Return a matrix of a problem that takes no sparse ones, with the type that says so."""
    assert isinstance(matrix, np.ndarray)
    return matrix


def loads(flow: Matrix) -> Floats:
    """Return the sum of each site's flows."""
    return np.asarray(flow.sum(axis=0), float)


def deliveries(flow: Matrix) -> Floats:
    """Return the sum of each row's flows."""
    return np.asarray(flow.sum(axis=1), float)


def allowed(cost: Matrix) -> Entries:
    """Return the pairs that are allowed, in the order of the rows and then of the sites."""
    if isinstance(cost, np.ndarray):
        return cheaper_than(cost, np.full(len(cost), np.inf))
    return _stored(cost)


def cheaper_than(cost: Matrix, price: Floats) -> Entries:
    """Return the pairs that cost less than their row's price, in the same order."""
    if isinstance(cost, np.ndarray):
        row, site = np.nonzero(cost < price[:, None])
        return Entries(row, site, cost[row, site])
    pairs = _stored(cost)
    return pairs.where(pairs.value < price[pairs.row])


def nonzero(flow: Matrix) -> Entries:
    """Return the pairs that have a flow, in the same order."""
    if isinstance(flow, np.ndarray):
        row, site = np.nonzero(flow)
        return Entries(row, site, flow[row, site])
    return _stored(flow)


def _stored(matrix: sparse.csr_array) -> Entries:
    row = np.repeat(np.arange(matrix.shape[0]), np.diff(matrix.indptr))
    return Entries(row, matrix.indices.astype(np.intp), matrix.data)


def compressed(entries: Entries, shape: tuple[int, ...]) -> sparse.csr_array:
    """Return a read-only sparse matrix of these distinct pairs, which may be in any order."""
    from scipy import sparse

    row, site, value = entries
    if (np.diff(key := row.astype(np.int64) * shape[1] + site) < 0).any():
        order = np.argsort(key, kind="stable")
        row, site, value = row[order], site[order], value[order]
    kind = np.int32 if max(len(row), *shape) < 2**31 else np.int64
    start = np.searchsorted(row, np.arange(shape[0] + 1)).astype(kind)
    parts: Any = value.astype(float), site.astype(kind), start
    matrix: sparse.csr_array = sparse.csr_array(parts, (shape[0], shape[1]))
    for part in (matrix.data, matrix.indices, matrix.indptr):
        part.flags.writeable = False
    return matrix


def flows_like(cost: Matrix, entries: Entries) -> Matrix:
    """Return these flows as a matrix of the shape and the kind of `cost`."""
    if not isinstance(cost, np.ndarray):
        return compressed(entries.where(entries.value != 0), cost.shape)
    flow = np.zeros(cost.shape)
    flow[entries.row, entries.site] = entries.value
    return flow


def costs_at(cost: Matrix, row: Indices, site: Indices) -> Floats:
    """Return the costs of these pairs, which are infinite for those that are not allowed."""
    if isinstance(cost, np.ndarray):
        return np.asarray(cost[row, site])
    low, high = cost.indptr[row].astype(np.intp), cost.indptr[row + 1].astype(np.intp)
    found = np.full(len(low), np.inf)
    while len(open_ := np.flatnonzero(low < high)):  # a bisection in each row
        middle = (low[open_] + high[open_]) // 2
        side = np.sign(cost.indices[middle] - site[open_])
        found[open_[side == 0]] = cost.data[middle[side == 0]]
        low[open_[side <= 0]], high[open_[side >= 0]] = middle[side <= 0] + 1, middle[side >= 0]
    return found


def count_allowed(cost: Matrix) -> int:
    return int(np.count_nonzero(cost < np.inf) if isinstance(cost, np.ndarray) else cost.nnz)


def flows_at(flow: Matrix, row: Indices, site: Indices) -> Floats:
    """Return the flows of these pairs."""
    return np.nan_to_num(costs_at(flow, row, site), posinf=0)


def over_allowed(operation: np.ufunc, cost: Matrix, of_sites: Floats, empty: float) -> Floats:
    """Reduce a value of each site over the sites that each row allows. `empty` is the start."""
    if isinstance(cost, np.ndarray):
        return np.asarray(operation.reduce(np.where(cost < np.inf, of_sites, empty), axis=1))
    return _reduce_rows(operation, cost, of_sites[cost.indices], empty)


def row_minima(cost: Matrix, surcharge: Floats) -> Floats:
    """Return each row's least cost with its site's `surcharge`, or infinity."""
    if isinstance(cost, np.ndarray):
        return np.asarray((cost + surcharge).min(axis=1))
    return _reduce_rows(np.minimum, cost, cost.data + surcharge[cost.indices], np.inf)


def cheapest_sites(cost: Matrix, surcharge: Floats) -> Indices:
    """Return a site at which each row has that. It means nothing where that is infinite."""
    if isinstance(cost, np.ndarray):
        return np.asarray((cost + surcharge).argmin(axis=1))
    pairs, site = _stored(cost), np.zeros(cost.shape[0], np.intp)
    best = pairs.where(
        pairs.value + surcharge[pairs.site] == row_minima(cost, surcharge)[pairs.row]
    )
    site[best.row] = best.site
    return site


def row_maxima(cost: Matrix) -> Floats:
    """Return each row's greatest finite cost, or 0."""
    if isinstance(cost, np.ndarray):
        return np.asarray(cost.max(axis=1, where=cost < np.inf, initial=0))
    return _reduce_rows(np.maximum, cost, cost.data, 0)


def _reduce_rows(
    operation: np.ufunc, matrix: sparse.csr_array, values: Floats, empty: float
) -> Floats:
    found, has_entries = np.full(matrix.shape[0], empty, float), np.diff(matrix.indptr) > 0
    if has_entries.any():
        found[has_entries] = operation.reduceat(values, matrix.indptr[:-1][has_entries])
    return found


def restricted(cost: Matrix, is_allowed: Callable[[Indices, Indices], Mask]) -> Matrix:
    """Return a copy that forbids the pairs for which `is_allowed(row, site)` is false.

    That is given arrays of indices, which are broadcast together.
    """
    if isinstance(cost, np.ndarray):
        row, site = np.ogrid[: cost.shape[0], : cost.shape[1]]
        return np.where(is_allowed(row, site), cost, np.inf)
    pairs = allowed(cost)
    return compressed(pairs.where(is_allowed(pairs.row, pairs.site)), cost.shape)


def allowing(is_allowed: Mask) -> Floats:
    """Return costs that allow just these pairs, all for free."""
    return np.where(is_allowed, 0, np.inf)


def at_no_cost(cost: Matrix) -> Matrix:
    """Return a matrix that allows the same pairs, all for free."""
    if isinstance(cost, np.ndarray):
        return allowing(cost < np.inf)
    return compressed(allowed(cost)._replace(value=np.zeros(cost.nnz)), cost.shape)


def with_column(matrix: Matrix, column: Floats, absent: float) -> Matrix:
    """Return the matrix with one more site. A sparse one leaves out the `absent` value."""
    if isinstance(matrix, np.ndarray):
        return np.column_stack([matrix, column])
    rows, (height, width) = np.flatnonzero(column != absent), matrix.shape
    more = rows, np.full(len(rows), width), column[rows]
    at = matrix.indptr[rows + 1]
    joined = (np.insert(old, at, new) for old, new in zip(_stored(matrix), more, strict=True))
    return compressed(Entries(*joined), (height, width + 1))


def without_last_column(flow: Matrix) -> tuple[Matrix, Floats]:
    """Undo `with_column`, for flows."""
    if isinstance(flow, np.ndarray):
        return flow[:, :-1], flow[:, -1]
    pairs, (height, width) = nonzero(flow), flow.shape
    last = pairs.where(pairs.site == width - 1)
    column = np.bincount(last.row, last.value, height).astype(float)
    return compressed(pairs.where(pairs.site < width - 1), (height, width - 1)), column


def largest_flows(flow: Matrix) -> Indices:
    """Return the site of each row's largest positive flow, or -1."""
    pairs = nonzero(flow)
    pairs = pairs.where(pairs.value > 0)
    site, by_amount = np.full(flow.shape[0], -1), np.argsort(pairs.value, kind="stable")
    site[pairs.row[by_amount]] = pairs.site[by_amount]  # the largest flow is written last
    return site


def checked_sparse_costs(name: str, given: Any, most: float) -> sparse.csr_array:
    """Keep the zeros that are stored, and never add up a pair that is listed twice."""
    noun = "distance" if name == "distance" else "cost"
    if given.format in ("lil", "dok"):
        warn_of_input(
            f"{name} is in the sparse format {given.format!r}, which drops each {noun} that is set "
            "to 0, and such a pair then counts as absent: build a csr_array or a coo_array from "
            "(values, (rows, columns)) instead"
        )
    if given.format in ("bsr", "dia"):
        raise InputError(
            f"{name} in the sparse format {given.format!r} cannot tell a {noun} of 0 from an "
            "absent pair: give it as a csr_array or a coo_array"
        )
    listed = given.tocoo()
    value = validate.as_floats(name, listed.data, (None,))
    key = listed.row.astype(np.int64) * given.shape[1] + listed.col
    order = np.argsort(key, kind="stable")
    key, value = key[order], value[order]
    is_repeat = np.diff(key, prepend=-1) == 0
    for wrong, rule in [
        (np.isnan(value), "must be a number"),
        (value < 0, "must be at least 0"),
        ((value > most) & (value < np.inf), f"must be at most {most:g}, or infinite"),
        (is_repeat & (value != np.roll(value, 1)), "is listed twice, with different values"),
    ]:
        for at in np.flatnonzero(wrong):
            row, column = divmod(key[at], given.shape[1])
            raise InputError(f"{name}[{row}, {column}] {rule}, got {value[at]}")
    is_kept = ~is_repeat & (value < np.inf)
    rows, sites = np.divmod(key[is_kept], given.shape[1])
    return compressed(Entries(rows, sites, value[is_kept]), given.shape)


def checked_flows(name: str, given: Any, shape: validate.Shape = (None, None)) -> Matrix:
    """Return finite flows of any sign, of the kind that they are given in. It may share memory."""
    if not is_sparse(given):
        return validate.signed(name, given, shape)
    validate.require_shape(name, given, shape)
    summed = given.tocsr(copy=True)
    summed.sum_duplicates()
    pairs = _stored(summed)._replace(value=validate.as_floats(name, summed.data, (None,)))
    for row, site, value in zip(*pairs.where(~np.isfinite(pairs.value)), strict=True):
        raise InputError(f"{name}[{row}, {site}] must be finite, got {value}")
    return compressed(pairs.where(pairs.value != 0), given.shape)
