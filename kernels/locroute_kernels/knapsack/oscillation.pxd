cimport cython
from libc.stdint cimport uint64_t


cdef struct Move:
    int leaving, entering   # positions in the core; 0 and `size` + 1 stand for no item
    double score


@cython.final
cdef class OscillatingTabu:
    # Rows are scaled to a capacity of 1. Only the items of a *core*, whose reduced profits are near
    # 0, may move. Its positions 1 .. packed are in the knapsack and the rest are out. Positions 0
    # and size + 1 hold an empty item, which makes a lone addition or removal a swap too.

    cdef const double[::1] profit       # (items,)
    cdef const double[:, ::1] weight    # (rows, items)
    cdef const double[::1] row_penalty  # (rows,) for a unit of excess
    cdef int rows, size, packed

    cdef unsigned char[::1] x           # (items,) the current solution
    cdef double value
    cdef double[::1] excess             # (rows,) weight @ x - 1
    cdef int[::1] item                  # (positions,)
    cdef double[::1] core_profit        # (positions,)
    cdef float[:, ::1] core_weight      # (rows, positions + padding) times the row's penalty
    cdef float[::1] penalty             # (positions + padding,) workspace

    cdef const uint64_t[::1] key        # (items,) a solution's hash is the xor of its items' keys
    cdef uint64_t[::1] core_key         # (positions,)
    cdef uint64_t hash
    cdef unsigned char[::1] visited     # by hash: a solution is tabu once it has been visited
    cdef double penalty_factor          # on all penalties; this is what oscillates

    cdef unsigned char[:, ::1] pool     # (count, items) the best feasible solutions
    cdef double[::1] pool_value         # (count,) minus infinity where a row of the pool is empty
    cdef uint64_t[::1] pool_hash
    cdef int worst                      # the row of the pool to fill next

    cdef void _load(self, const int[::1] core) noexcept nogil
    cdef Move _best_move(self) noexcept nogil
    cdef void _apply(self, Move move) noexcept nogil
    cdef void _toggle(self, int item) noexcept nogil
    cdef void _exchange(self, int one, int other) noexcept nogil
    cdef bint _fits(self) noexcept nogil
    cdef void _try_for_pool(self, int leaving, int entering) noexcept nogil
