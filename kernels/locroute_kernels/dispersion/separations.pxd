cdef class Separations:
    # The *separation* of two sites is symmetric, not negative, and rises with their distance.
    # Nothing here changes, so threads may share it.

    cdef readonly int sites

    # Return shape (sites,): the separations from `site`, perhaps written into `buffer` (sites,).
    # The entry of the site itself means nothing.
    cdef const double* row(self, int site, double* buffer) noexcept nogil
