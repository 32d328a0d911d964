cimport cython
from libc.stdint cimport uint64_t


@cython.final
cdef class Greedy:
    cdef const int[:, ::1] order    # as in SwapTable
    cdef const double[:, ::1] ranked
    cdef const int[:, ::1] rank

    cdef int clients, site_count
    cdef int[::1] first     # (clients,) position of the nearest open site
    cdef double[::1] loss   # (sites,) as in SwapTable; infinite once open
    cdef long long work

    cdef void complete(self, int* sites, int kept, int p, double noise,
                       uint64_t* random) noexcept nogil
    cdef void _start(self, const int* sites, int kept) noexcept nogil
    cdef int _choose(self, double noise, uint64_t* random) noexcept nogil
    cdef void _open(self, int site) noexcept nogil
