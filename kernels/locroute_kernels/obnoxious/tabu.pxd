from libc.stdint cimport uint64_t

from .greedy cimport Greedy
from .swaps cimport Swap, SwapTable


cdef class TabuSearch:
    # A *walk* is a run of tabu moves until it stalls. A *round* is the walks that follow one
    # restart. All state lives here, so `run` may stop after any move and go on later.

    cdef SwapTable table
    cdef Greedy greedy
    cdef const int[::1] by_remoteness   # (sites,) by falling distance to their nearest client
    cdef uint64_t random
    cdef int p, site_count

    cdef long long[::1] tabu_until  # (sites,) the move from which a site may change again
    cdef int tenure, least_tenure, most_tenure
    cdef int streak                 # consecutive moves up (positive) or down (negative)
    cdef int[::1] shortlist         # (sites,) workspace of `_best_swaps`
    cdef int[::1] start             # (p,) the solution that the next walk starts from

    cdef int[:, ::1] unexplored         # (list size, p) the long-term list
    cdef double[::1] unexplored_value   # (list size,) minus infinity where an entry is empty

    cdef double walk_value, round_value
    cdef int[::1] walk_sites    # (p,) the best of this walk
    cdef int[::1] base          # (p,) the solution that the next walk is rebuilt from
    cdef int walk_stall, round_stall
    cdef int[::1] best          # (p,)
    cdef readonly double best_value
    cdef readonly long long moves
    cdef long long restarts

    cdef void _move(self) noexcept nogil
    cdef void _best_swaps(self, Swap* best, Swap* runner_up) noexcept nogil
    cdef void _apply(self, Swap swap) noexcept nogil
    cdef void _adapt_tenure(self, double delta) noexcept nogil
    cdef void _remember(self, Swap swap) noexcept nogil
    cdef void _record(self) noexcept nogil
    cdef void _next_walk(self) noexcept nogil
    cdef bint _start_from_long_term_list(self) noexcept nogil
    cdef void _start_from_rebuilt(self) noexcept nogil
    cdef void _keep_farthest(self, int client, int kept) noexcept nogil
    cdef void _start_afresh(self) noexcept nogil
    cdef void _begin_walk(self) noexcept nogil
