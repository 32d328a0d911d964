"""The unit costs of one echelon, which may be dense or sparse."""

import numpy as np

cimport cython
from libc.math cimport INFINITY


@cython.final
cdef class Costs:
    def __init__(self, matrix):
        """`matrix` has shape (rows, sites). A sparse one is in canonical CSR form.

        A dense one in Fortran order is not copied, so its owner may go on changing it.
        """
        self.rows, self.sites = matrix.shape
        self.is_sparse = not isinstance(matrix, np.ndarray)
        if not self.is_sparse:
            self.by_site = np.ravel(matrix, "F")
            self.row_of = np.arange(self.rows, dtype=np.intc)
            self.site_of = np.arange(self.sites, dtype=np.intc)
            return
        self.by_row, self.site_of, self.row_start = _parts_of(matrix)
        self.by_site, self.row_of, self.site_start = _parts_of(matrix.tocsc())

    cdef double _look_up(self, int row, int site) noexcept nogil:
        cdef Line line = self.of_row(row)
        cdef int position = position_in(line, site)
        return INFINITY if position < 0 else line.cost[position]


def _parts_of(matrix):
    """A matrix without entries gets one that is in no line, so that its arrays have an address."""
    if not matrix.nnz:
        return np.zeros(1), np.zeros(1, np.intc), matrix.indptr.astype(np.intp)
    return matrix.data, np.asarray(matrix.indices, np.intc), matrix.indptr.astype(np.intp)
