# Four doubles side by side, for the loops that compilers do not vectorise by themselves.
#
# Cython takes `Lanes` for a double, so + - * work on them, lane by lane. Use them in functions that
# are cloned for AVX2: see control.pxd. The results are the same in every clone.

cdef extern from * nogil:
    """
    #ifndef LOCROUTE_LANES
    #define LOCROUTE_LANES 4
    typedef double locroute_lanes __attribute__((vector_size(32)));
    typedef double locroute_loose_lanes __attribute__((vector_size(32), aligned(8), may_alias));
    // These are macros, since the way to pass a vector to a function differs between the clones.
    #define locroute_load(at) ((locroute_lanes)*(const locroute_loose_lanes*)(at))
    #define locroute_store(at, x) (*(locroute_loose_lanes*)(at) = (x))
    #define locroute_gather(from, at) \\
        (locroute_lanes{(from)[(at)[0]], (from)[(at)[1]], (from)[(at)[2]], (from)[(at)[3]]})
    #define locroute_spread(x) (locroute_lanes{(double)(x), (double)(x), (double)(x), (double)(x)})
    #define locroute_if_above(a, b, yes, no) ((a) > (b) ? (yes) : (no))
    #define locroute_if_equal(a, b, yes, no) ((a) == (b) ? (yes) : (no))
    #define locroute_lower(a, b) ((a) < (b) ? (a) : (b))
    #define locroute_higher(a, b) ((a) > (b) ? (a) : (b))
    #define locroute_total(x) (((x)[0] + (x)[1]) + ((x)[2] + (x)[3]))
    #define locroute_lowest(x) \\
        locroute_lower(locroute_lower((x)[0], (x)[1]), locroute_lower((x)[2], (x)[3]))
    #define locroute_highest(x) \\
        locroute_higher(locroute_higher((x)[0], (x)[1]), locroute_higher((x)[2], (x)[3]))
    #endif
    """
    ctypedef double Lanes "locroute_lanes"
    const int LANES "LOCROUTE_LANES"

    Lanes load "locroute_load"(const double* at)
    void store "locroute_store"(double* at, Lanes values)
    Lanes gather "locroute_gather"(const double* values, const int* indices)
    Lanes spread "locroute_spread"(double value)

    Lanes if_above "locroute_if_above"(Lanes one, Lanes other, Lanes yes, Lanes no)
    Lanes if_equal "locroute_if_equal"(Lanes one, Lanes other, Lanes yes, Lanes no)
    Lanes lower "locroute_lower"(Lanes one, Lanes other)
    Lanes higher "locroute_higher"(Lanes one, Lanes other)

    double total "locroute_total"(Lanes values)
    double lowest "locroute_lowest"(Lanes values)
    double highest "locroute_highest"(Lanes values)
