cimport cython


cdef struct Line:
    # A row or a column of the costs. Entry t is for `index[t]`, and costs `cost[t * stride]`.
    # Indices rise. A pair that has no entry, or an infinite cost, is forbidden.
    const int* index
    const double* cost
    Py_ssize_t stride
    int count


@cython.final
cdef class Costs:
    # The unit costs of one echelon, as a dense or a sparse matrix. Its rows and sites count from 0.

    cdef int rows, sites
    cdef bint is_sparse
    cdef const double[::1] by_site, by_row      # the values; a dense matrix has them only by site
    cdef const int[::1] row_of, site_of         # their indices; if dense, those of any one line
    cdef const Py_ssize_t[::1] site_start, row_start    # where each line begins, if sparse

    cdef double _look_up(self, int row, int site) noexcept nogil

    cdef inline Py_ssize_t first_of_site(self, int site) noexcept nogil:
        """Return the number of the pairs at the sites before this one."""
        return self.site_start[site] if self.is_sparse else <Py_ssize_t>site * self.rows

    cdef inline Line of_site(self, int site) noexcept nogil:
        """Its stride is 1."""
        cdef Py_ssize_t first = self.first_of_site(site)
        return Line(
            &self.row_of[0] + first * self.is_sparse, &self.by_site[0] + first, 1,
            self.first_of_site(site + 1) - first,
        )

    cdef inline Py_ssize_t first_of_row(self, int row) noexcept nogil:
        """Return the number of the pairs in the rows before this one."""
        return self.row_start[row] if self.is_sparse else <Py_ssize_t>row * self.sites

    cdef inline int position(self, int row, int site) noexcept nogil:
        """Return the site's entry in the row's line, or -1."""
        return position_in(self.of_row(row), site) if self.is_sparse else site

    cdef inline Line of_row(self, int row) noexcept nogil:
        if not self.is_sparse:
            return Line(&self.site_of[0], &self.by_site[row], self.rows, self.sites)
        cdef Py_ssize_t first = self.row_start[row]
        return Line(
            &self.site_of[0] + first, &self.by_row[0] + first, 1, self.row_start[row + 1] - first
        )

    cdef inline double at(self, int row, int site) noexcept nogil:
        if self.is_sparse:
            return self._look_up(row, site)
        return self.by_site[<Py_ssize_t>site * self.rows + row]


cdef inline int position_in(Line line, int index) noexcept nogil:
    """Return the entry that is for this index, or -1."""
    cdef int half, first = 0, count = line.count
    while count > 1:
        half = count // 2
        first += half * (line.index[first + half] <= index)
        count -= half
    return first if count and line.index[first] == index else -1
