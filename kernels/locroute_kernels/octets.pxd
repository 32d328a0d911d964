# Eight floats side by side, for a loop that works on eight subproblems at once.
#
# As with lanes.pxd, Cython takes an `Octet` for a float, so + - * / work on it lane by lane. Use it
# in functions that are cloned for AVX2. The results are the same in every clone.

cdef extern from * nogil:
    """
    #ifndef LOCROUTE_OCTETS
    #define LOCROUTE_OCTETS
    typedef float locroute_octet __attribute__((vector_size(32)));
    typedef int locroute_tally __attribute__((vector_size(32)));
    union alignas(32) locroute_stored_octet { locroute_octet all; float lane[8]; };
    #define locroute_eight(type, x) (type{(x), (x), (x), (x), (x), (x), (x), (x)})
    #define locroute_octet_of(x) locroute_eight(locroute_octet, (float)(x))
    #define locroute_tally_of(x) locroute_eight(locroute_tally, (int)(x))
    #define locroute_as_octet(x) __builtin_convertvector((x), locroute_octet)
    #define locroute_count_if_below(tally, a, b) ((tally) - ((a) < (b)))
    #define locroute_octet_if_below(a, b, yes, no) ((a) < (b) ? (yes) : (no))
    #define locroute_octet_lower(a, b) ((a) < (b) ? (a) : (b))
    #define locroute_octet_higher(a, b) ((a) > (b) ? (a) : (b))
    #define locroute_octet_root(x) __extension__({ \\
        locroute_stored_octet roots = {(x)}; \\
        _Pragma("GCC unroll 1") for (float& lane : roots.lane) lane = __builtin_sqrtf(lane); \\
        roots.all; })
    #endif
    """
    ctypedef float Octet "locroute_octet"
    ctypedef int Tally "locroute_tally"     # eight counters

    # An octet in memory, which can be read whole or by the lane.
    ctypedef union Stored "locroute_stored_octet":
        Octet all
        float lane[8]

    Octet spread "locroute_octet_of"(float value)
    Octet if_below "locroute_octet_if_below"(Octet one, Octet other, Octet yes, Octet no)
    Octet lower "locroute_octet_lower"(Octet one, Octet other)
    Octet higher "locroute_octet_higher"(Octet one, Octet other)
    Octet root "locroute_octet_root"(Octet values)

    Tally tally_of "locroute_tally_of"(int value)
    Tally count_if_below "locroute_count_if_below"(Tally tally, Octet one, Octet other)
    Octet as_octet "locroute_as_octet"(Tally tally)
