from .conflicts cimport Conflicts
from .path cimport Path


cdef struct SmallestCharges:
    double sum      # of the k smallest charges: no k candidates lose less
    double last     # the k-th smallest charge
    double next     # the (k + 1)-th


cdef class DualBound:
    cdef Path path
    cdef Conflicts conflicts        # it is read only if `has_conflicts`
    cdef bint has_conflicts         # whether some of the node's candidates exclude each other
    cdef float[:, ::1] multiplier   # (max_depth, sites) u, positive; any values give a valid bound
    cdef double[::1] scaled         # (sites,) the multipliers in use
    cdef double[::1] charge         # (sites,) at the node that was evaluated last
    cdef double[::1] price          # (sites,) what site rules have added to each charge
    cdef double[::1] scratch        # (sites,)

    cdef void update_multipliers(self, int depth, SmallestCharges smallest) noexcept nogil
    cdef SmallestCharges _smallest(self, int depth) noexcept nogil
    cdef double _rescale(self, int depth) noexcept nogil
    cdef void _compute_charges(self, int depth) noexcept nogil
    cdef void _charge(self, int depth, double top_k_sum) noexcept nogil
