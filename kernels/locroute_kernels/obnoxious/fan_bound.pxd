cimport cython
from libcpp.vector cimport vector

from ..octets cimport Stored
from .path cimport Path

cdef enum:
    LANES = 8


@cython.final
cdef class FanBound:
    # The fan of a node with the free sites f_0, f_1, ..., and a `width` w of at most 7:
    #
    #     lane l < w    closes f_0 .. f_(l-1), and opens f_l
    #     lane w        closes f_0 .. f_(w-1); any further lanes repeat it

    cdef Path path
    cdef int depth, width, count        # count is the number of free sites
    cdef vector[int] free               # (sites,) f
    cdef double unit                    # charges are in this unit, so that floats can hold them
    cdef double sure_unit               # the same, less all that rounding can have added

    # By position in `free`:
    cdef vector[Stored] multiplier      # u, which is 0 where the lane has fixed the site
    cdef vector[Stored] last_step       # the factor by which it changed last
    cdef vector[Stored] charge          # infinite where the lane has fixed the site

    cdef vector[Stored] to_open         # (1,) k
    cdef vector[Stored] level           # (1,) the k-th smallest charge, or a little less
    cdef vector[Stored] least_loss      # (1,) no k sites are charged less

    # Workspace of `evaluate`:
    cdef vector[Stored] weight, rate    # (sites,) by site
    cdef vector[Stored] share           # (sites,) by position in a row
    cdef float[::1] increment           # by entry

    cdef void start(self, int depth, const float* multiplier) noexcept nogil
    cdef void _list_increments(self) noexcept nogil
    cdef void evaluate(self) noexcept nogil
