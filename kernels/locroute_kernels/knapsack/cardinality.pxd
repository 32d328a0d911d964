from libcpp.vector cimport vector


cdef struct Candidate:
    double profit, weight       # both positive


# Returns an upper bound on every solution of the 0-1 knapsack that is worth more than `incumbent`.
cdef double cardinality_bound(
    vector[Candidate]& candidates, double capacity, double incumbent,
) except? -1 nogil
