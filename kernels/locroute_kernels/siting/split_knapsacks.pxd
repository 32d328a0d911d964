cimport cython
from libcpp.vector cimport vector

from ..knapsack.selection cimport Item
from .paths cimport Paths
from .shortlists cimport Shortlist, Shortlists
from .site_knapsacks cimport SiteKnapsacks


cdef struct Sums:
    # Over the rows whose gains are above a dual m.
    double surplus      # of d_i (g_i - m)
    double load         # of d_i


@cython.final
cdef class SplitKnapsacks(SiteKnapsacks):
    cdef Paths paths                    # if not None, it prices some of the disposal sites
    cdef const double* path_price       # the owner sets it before each evaluation
    cdef Shortlists of_plants, of_disposal_sites
    cdef vector[double] offered         # (rows,) the prices, but very low for a closed plant
    cdef vector[double] charge          # (sites,) e_j v_j, or 0
    cdef vector[double] dual            # (sites,) m
    cdef vector[unsigned char] is_exact     # (sites,) whether m is the best
    cdef vector[Item] items             # (rows + 1,) workspace

    cdef int _evaluate_site(self, Shortlists lists, int echelon, int site,
                            double enough) except -1 nogil
    cdef void _find_gains(self, Shortlist* shortlist, int site, double dual, double enough,
                          Sums* sums) noexcept nogil
    cdef bint _is_linked(self, int site) noexcept nogil
    cdef double _best_dual(self, Shortlist* shortlist, int site, double dual,
                           double served) noexcept nogil
    cdef double _best_dual_of_all(self, int echelon, int site) noexcept nogil
