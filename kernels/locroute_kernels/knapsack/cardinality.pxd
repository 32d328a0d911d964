from libcpp.vector cimport vector


cdef struct Good:
    double profit, weight       # both positive


# An upper bound on the 0-1 knapsack's optimum, if that is above `known`.
cdef double cardinality_bound(vector[Good]& goods, double capacity, double known) except? -1 nogil
