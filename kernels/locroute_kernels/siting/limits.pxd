from .network cimport Network


cdef struct Limits:
    double most_unmet           # what the overflow site may take
    double[2] fewest, most      # open sites on each echelon


cdef Limits no_limits(Network network) noexcept nogil
# Fixes an echelon's free sites if its limits leave no choice. Returns False if they cannot be met.
# In and out: `state` (sites,).
cdef bint keep_to_counts(Network network, const Limits* limits, signed char* state) noexcept nogil
# Returns the sum of an echelon's part of `opening` (sites,), or -1 if it is not worth branching on.
cdef double fractional_count(Network network, const Limits* limits, int echelon,
                             const double* opening) noexcept nogil
