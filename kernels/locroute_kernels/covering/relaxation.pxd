cimport cython
from libcpp.vector cimport vector

from .subproblem cimport Subproblem


cdef struct Point:
    # Prices, and the relaxation's answer to them.
    vector[double] price        # (active + rules,)
    vector[double] reduced      # (free,) each site's reduced cost
    double bound
    double last_in, first_out   # the highest reduced cost that is chosen, and the least that is not


@cython.final
cdef class Relaxation(Subproblem):
    # The *rows* are the active clients, and then the rules.

    cdef vector[double] price           # (clients + rules,) `load` reads it, and `store` sets it
    cdef vector[double] client_scale    # (clients + 1,) see `scale`. The last is that of the rules.
    cdef vector[double] demand          # (rows,) the right-hand sides, of rows in the form >=
    cdef vector[double] ceiling, scale  # (rows,) the highest price, and the size of a price's steps

    cdef Point best, trial
    cdef vector[unsigned char] chosen   # (free,) the sites that the last trial opens
    cdef vector[double] gradient        # (rows,) by how much they miss each row
    cdef vector[double] direction       # (rows,) a running mean of that
    cdef vector[double] mean_open       # (free,) and of `chosen`, which nears the LP's solution
    cdef vector[double] ranked          # (free,) workspace
    cdef double step
    cdef int failures                   # the trials since the bound rose, or the step last fell

    cdef vector[int] solution           # the best solution that was met on the way
    cdef readonly double solution_value
    cdef double pruned_bound            # the least bound of all that `fix` has cut off

    cdef int load(self) except -1 nogil
    cdef void store(self) noexcept nogil
    cdef void ascend(self, int iterations, double cutoff) noexcept nogil
    cdef void fix(self, double cutoff) noexcept nogil
    cdef void _evaluate(self, Point* point) noexcept nogil
    cdef double _choose(self, Point* point) noexcept nogil
    cdef void _record(self) noexcept nogil
    cdef double _blend(self) noexcept nogil
    cdef void _set_first_prices(self) noexcept nogil
