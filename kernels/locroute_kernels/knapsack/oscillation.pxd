cimport cython
from libc.stdint cimport uint64_t


cdef struct Move:
    int leaving, entering   # places in the core; 0 and `size` + 1 stand for no item
    double score


@cython.final
cdef class Oscillation:
    # Rows are scaled to a capacity of 1. The search moves within a *core* of doubtful items.
    # Its places 1 .. packed are in the knapsack and the rest are out. Places 0 and size + 1 hold
    # an empty item, which makes a lone addition or removal a swap too.

    cdef const double[::1] profit       # (items,)
    cdef const double[:, ::1] weight    # (rows, items)
    cdef const double[::1] severity     # (rows,) the penalty for a unit of excess
    cdef double slack                   # the excess that is only rounding
    cdef int rows, size, packed

    cdef unsigned char[::1] x           # (items,)
    cdef double value
    cdef double[::1] excess             # (rows,)
    cdef int[::1] item                  # (places,)
    cdef double[::1] core_profit        # (places,)
    cdef float[:, ::1] core_weight      # (rows, places + padding) times the severity
    cdef float[::1] penalty             # (places + padding,) workspace

    cdef const uint64_t[::1] key        # (items,) a solution's hash is the xor of its items' keys
    cdef uint64_t[::1] core_key         # (places,)
    cdef uint64_t hash
    cdef unsigned char[::1] visited     # by hash: a solution is tabu once it has been visited
    cdef double pressure                # the factor on all penalties, which oscillates

    cdef unsigned char[:, ::1] pool     # (count, items) the best feasible solutions
    cdef double[::1] pool_value         # (count,) minus infinity where a place is empty
    cdef uint64_t[::1] pool_hash
    cdef int worst                      # the place in the pool to fill next

    cdef void _load(self, const int[::1] core) noexcept nogil
    cdef Move _best_move(self) noexcept nogil
    cdef void _make(self, Move move) noexcept nogil
    cdef void _toggle(self, int item) noexcept nogil
    cdef void _exchange(self, int one, int other) noexcept nogil
    cdef bint _fits(self) noexcept nogil
    cdef void _try_for_pool(self, int leaving, int entering) noexcept nogil
