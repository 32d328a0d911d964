# A kernel's outcome. Those that allocate or can be interrupted also return -1, with an exception.

cpdef enum:
    SOLVED = 0
    BAD_INPUT = 1       # NaN, or a value out of range
    INFEASIBLE = 2
    UNBOUNDED = 3


cdef struct Deadline:
    double at           # on the steady clock, in seconds
    double next_poll    # when to look for Ctrl-C next


cdef Deadline deadline_in(double seconds, bint interruptible) noexcept nogil
cdef int expired(Deadline* deadline) except -1 nogil


cdef extern from *:
    """
    #define LOCROUTE_LARGEST 1e100
    #if defined(__x86_64__) && defined(__GLIBC__) && defined(__GNUC__) && !defined(__clang__)
    #define LOCROUTE_CLONED __attribute__((target_clones("avx2", "default")))
    #else
    #define LOCROUTE_CLONED
    #endif
    """
    # The largest finite input: products and sums of such values cannot overflow.
    const double LARGEST "LOCROUTE_LARGEST"

    # As a return type, these compile a function twice and pick AVX2 at run time.
    ctypedef int cloned_int "LOCROUTE_CLONED int"
    ctypedef double cloned_double "LOCROUTE_CLONED double"


cdef inline bint is_value(double value) noexcept nogil:
    return (value >= -LARGEST) & (value <= LARGEST)


cdef inline bint is_amount(double value) noexcept nogil:
    return (value >= 0) & (value <= LARGEST)


cdef inline double rounding_allowance(double amount, double relative) noexcept nogil:
    """Return by how much rounding may pass an amount: this part of it, but under half a unit.

    From 2^53 on a double cannot count single units, and the part alone applies.
    """
    return min(relative * amount, 0.49) if amount < 9007199254740992.0 else relative * amount


cdef inline bint is_whole(double value) noexcept nogil:
    """For values that are not negative. Unlike floor, this needs no library call."""
    return (value >= 4503599627370496.0) | (
        (value + 4503599627370496.0) - 4503599627370496.0 == value
    )
