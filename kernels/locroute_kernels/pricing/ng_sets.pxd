cimport cython
from libc.stdint cimport uint64_t
from libcpp.vector cimport vector

from ..bitsets cimport bit, lowest_bit

cdef enum:
    SLOTS = 64


@cython.final
cdef class NgSets:
    cdef int customers
    cdef vector[int] size           # (customers,)
    cdef vector[int] member         # (customers, SLOTS) each customer itself comes first
    cdef vector[signed char] slot   # (customers + 1, customers) where a set holds each, or -1

    cdef void _add(self, int owner, int customer) noexcept nogil
    cdef bint _forbid(self, const int* cycle, int length, int most) noexcept nogil


cdef inline uint64_t carried(NgSets sets, uint64_t memory, int tail, int head) noexcept nogil:
    """Return what a path at `tail` still remembers at `head`, as slots of the set of `head`.

    The lowest bit is `head` itself, so the path may go there only if that is 0.
    """
    cdef uint64_t kept = 0
    cdef int slot
    while memory:
        slot = sets.slot[head * sets.customers + sets.member[tail * SLOTS + lowest_bit(memory)]]
        if slot >= 0:
            kept |= bit(slot)
        memory &= memory - 1
    return kept
