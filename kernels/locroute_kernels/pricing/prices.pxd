cimport cython
from libc.stdint cimport uint64_t
from libcpp.vector cimport vector

from .bits cimport sum_over


cdef struct LoadStep:
    double load, penalty    # what a route pays if it carries at least this much


@cython.final
cdef class Prices:
    cdef int customers, depots
    cdef double[:, ::1] legs            # (places, places) the distances, with the cutsets' duals
    cdef double[:, ::1] visit           # (depots, customers) what a visit earns
    cdef const double[::1] departure    # (depots,) what a route costs before its first leg

    # The cutsets that count the routes of only some depots, as the bits of one word.
    cdef vector[uint64_t] cutsets_at    # (places,) those that hold each customer
    cdef vector[uint64_t] cutsets_of    # (depots,) those that count its routes
    cdef vector[double] cutset_dual

    cdef int words                      # that hold one bit for each subset-row cut
    cdef vector[uint64_t] member        # (customers, words) the cuts whose subset holds each
    cdef vector[uint64_t] memory        # (customers, words) the cuts whose memory holds each
    cdef const double[::1] penalty      # (cuts,)

    cdef vector[vector[LoadStep]] load_steps    # for each depot, by rising load
    cdef vector[double] demand                  # (customers,)


cdef inline double leg_cost(Prices prices, int depot, int source, int target) noexcept nogil:
    """Return what a route of this depot pays to go from one place to another."""
    cdef uint64_t within = prices.cutsets_at[source] & prices.cutsets_at[target]
    return prices.legs[source, target] + sum_over(
        within & prices.cutsets_of[depot], prices.cutset_dual.data()
    )


cdef inline double load_penalty(Prices prices, int depot, double load) noexcept nogil:
    cdef int t = prices.load_steps[depot].size() - 1
    while t >= 0 and prices.load_steps[depot][t].load > load:
        t -= 1
    return prices.load_steps[depot][t].penalty if t >= 0 else 0


cdef inline double enter(Prices prices, int words, int customer, uint64_t* odd) noexcept nogil:
    """Update the cuts whose subset a path has visited an odd number of times, for one more stop.

    Returns the penalties of the cuts for which this stop completes a pair. Only the cuts in the
    first so many `words` count.
    """
    cdef int word, at = customer * prices.words
    cdef uint64_t paired
    cdef double total = 0
    for word in range(words):
        odd[word] &= prices.memory[at + word]
        paired = odd[word] & prices.member[at + word]
        odd[word] ^= prices.member[at + word]
        total += sum_over(paired, &prices.penalty[64 * word])
    return total


cdef inline double shared_penalty(Prices prices, int words, const uint64_t* one,
                                  const uint64_t* other) noexcept nogil:
    """Return the penalties of the cuts that are odd in both paths, which joining them pays."""
    cdef int word
    cdef double total = 0
    for word in range(words):
        total += sum_over(one[word] & other[word], &prices.penalty[64 * word])
    return total
