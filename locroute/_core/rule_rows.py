"""Site rules as the rows  sum_j a_rj y_j <= b_r  in whole numbers, which the kernels read.

A limit `at_most` gives a row with positive coefficients, and `at_least` one with negative ones.
Whole numbers let a search add and subtract weights for ever without an error building up. They
have 61 bits and are rounded outwards, so every set of sites that meets a rule meets its row.
"""

import itertools
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from locroute_kernels.arrays import Floats, Indices, Mask
from locroute_kernels.rules.rows import RuleRows

from .fit import room, stretch

__all__ = ["RuleRows", "rows_of"]

_BITS = 61


class _Block(NamedTuple):
    """Rows as a sparse matrix, whose entries are in the order of the rows, and their limits b."""

    row: Indices
    site: Indices
    coefficient: Floats
    limit: Floats

    def subset(self, chosen: Mask) -> _Block:
        is_kept, position = chosen[self.row], chosen.cumsum() - 1
        entries = position[self.row[is_kept]], self.site[is_kept], self.coefficient[is_kept]
        return _Block(*entries, self.limit[chosen])

    def sums(self, values: Floats | Mask) -> Floats:
        return np.bincount(self.row, values, len(self.limit)).astype(float)

    def followed_by(self, other: _Block) -> _Block:
        shifted = other._replace(row=other.row + len(self.limit))
        return _Block(*(np.concatenate(parts) for parts in zip(self, shifted, strict=True)))


def rows_of(
    sites: int,
    rule: Indices,
    site: Indices,
    weight: Floats,
    at_least: Floats,
    at_most: Floats,
    given: Floats,
) -> RuleRows:
    """Return the rows of the limits that can bind. The arguments are as in `Rules`."""
    if not len(given):
        return RuleRows(sites, rule, site, np.empty(0, np.int64), np.empty(0, np.int64))
    entries = rule[weight > 0], site[weight > 0], weight[weight > 0]
    packing = _packing_rows(_Block(*entries, room(at_most) - given))
    covering = _covering_rows(_Block(*entries, at_least / (1 + stretch(at_least)) - given))
    rows = _with_cliques(packing, sites).followed_by(covering)
    largest = np.maximum(rows.sums(np.abs(rows.coefficient)), np.abs(rows.limit))
    shift = _BITS - np.frexp(largest)[1]
    coefficient = np.floor(np.ldexp(rows.coefficient, shift[rows.row])).astype(np.int64)
    limit = np.floor(np.ldexp(rows.limit, shift)).astype(np.int64)
    return RuleRows(sites, rows.row, rows.site, coefficient, limit)


def _packing_rows(rows: _Block) -> _Block:
    """Return the rows of the upper limits. A weight that is too large alone is cut down."""
    rows = _in_whole_units(rows.subset(rows.sums(rows.coefficient) > rows.limit), np.floor)
    too_much = np.where(rows.limit > 0, 2 * rows.limit, 1)[rows.row]
    return rows._replace(
        coefficient=np.where(rows.coefficient > rows.limit[rows.row], too_much, rows.coefficient)
    )


def _covering_rows(rows: _Block) -> _Block:
    """Return the rows of the lower limits. A weight that is enough alone is cut down."""
    rows = _in_whole_units(rows.subset(rows.limit > 0), np.ceil)
    coefficient = np.minimum(rows.coefficient, rows.limit[rows.row])
    return rows._replace(coefficient=-coefficient, limit=-rows.limit)


def _in_whole_units(rows: _Block, rounded: np.ufunc) -> _Block:
    """Round the limit of each row whose weights are whole, or all the same and so count as 1."""
    first = np.ones(len(rows.limit))
    first[rows.row] = rows.coefficient
    unit = np.where(rows.sums(rows.coefficient != first[rows.row]) == 0, first, 1)
    with np.errstate(over="ignore"):
        coefficient, limit = rows.coefficient / unit[rows.row], rows.limit / unit
    is_whole = rows.sums(coefficient != np.floor(coefficient)) == 0
    limit = np.where(is_whole, rounded(limit), limit).clip(-1e100, 1e100)
    return rows._replace(coefficient=coefficient, limit=limit)


def _with_cliques(rows: _Block, sites: int) -> _Block:
    """Replace the rows y_j + y_k <= 1 by rows on whole cliques of such pairs.

    Those say the same with fewer rows, and give a far stronger LP.
    """
    is_pair = (rows.limit == 1) & (rows.sums(rows.coefficient == 1) == 2)
    is_pair &= rows.sums(rows.coefficient) == 2
    if is_pair.sum() < 3:
        return rows
    cliques = list(_covering_cliques(rows.site[is_pair[rows.row]].reshape(-1, 2).tolist(), sites))
    row = np.repeat(np.arange(len(cliques)), [len(clique) for clique in cliques])
    site = np.fromiter(itertools.chain.from_iterable(cliques), np.intp)
    merged = _Block(row, site, np.ones(len(row)), np.ones(len(cliques)))
    return rows.subset(~is_pair).followed_by(merged)


def _covering_cliques(edges: list[list[int]], sites: int) -> Iterator[list[int]]:
    """Yield maximal cliques until each edge is in one. Sets of sites are the bits of integers."""
    neighbours = [0] * sites
    for one, other in edges:
        neighbours[one] |= 1 << other
        neighbours[other] |= 1 << one
    uncovered = neighbours.copy()
    for site in range(sites):
        while uncovered[site]:
            clique, members, candidates = [site], 1 << site, neighbours[site]
            while candidates:
                other = (candidates & uncovered[site] or candidates).bit_length() - 1
                clique.append(other)
                members |= 1 << other
                candidates &= neighbours[other]
            for member in clique:
                uncovered[member] &= ~members
            yield clique
