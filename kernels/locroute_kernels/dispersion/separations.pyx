"""How far apart the sites are, a row at a time, from a matrix, from lists or from coordinates."""

import numpy as np

from libc.math cimport INFINITY

from ..control cimport cloned_int


cdef class Separations:
    cdef const double* row(self, int site, double* buffer) noexcept nogil:
        return NULL

    def row_of(self, int site):
        """Return shape (sites,), with infinity for the site itself."""
        cdef double[::1] buffer = np.empty(self.sites)
        separation = np.array(<double[:self.sites]><double*>self.row(site, &buffer[0]))
        separation[site] = INFINITY
        return separation


cdef class MatrixSeparations(Separations):
    cdef const double[:, ::1] matrix

    def __init__(self, const double[:, ::1] matrix):
        """Input: `matrix` (sites, sites), which is symmetric."""
        self.matrix, self.sites = matrix, matrix.shape[0]

    cdef const double* row(self, int site, double* buffer) noexcept nogil:
        return &self.matrix[site, 0]


cdef class ListSeparations(Separations):
    cdef const Py_ssize_t[::1] start
    cdef const int[::1] other
    cdef const double[::1] distance

    def __init__(self, start, other, distance):
        """Input: compressed rows that list each pair in both. Of repeats the least counts."""
        self.start, self.other, self.distance = start, other, distance
        self.sites = len(start) - 1

    cdef const double* row(self, int site, double* buffer) noexcept nogil:
        cdef Py_ssize_t t
        for t in range(self.sites):
            buffer[t] = INFINITY
        for t in range(self.start[site], self.start[site + 1]):
            buffer[self.other[t]] = min(buffer[self.other[t]], self.distance[t])
        return buffer


cdef class PointSeparations(Separations):
    """The squares of straight lines."""

    cdef const double[:, ::1] axes

    def __init__(self, const double[:, ::1] axes):
        """Input: `axes` (3, sites), the coordinates."""
        self.axes, self.sites = axes, axes.shape[1]

    cdef const double* row(self, int site, double* buffer) noexcept nogil:
        _squares(&self.axes[0, 0], &self.axes[1, 0], &self.axes[2, 0], site, self.sites, buffer)
        return buffer


cdef cloned_int _squares(const double* x, const double* y, const double* z, int site, int count,
                         double* square) noexcept nogil:
    cdef double x0 = x[site], y0 = y[site], z0 = z[site], dx, dy, dz
    cdef int j
    for j in range(count):
        dx, dy, dz = x[j] - x0, y[j] - y0, z[j] - z0
        square[j] = dx * dx + dy * dy + dz * dz
    return 0
