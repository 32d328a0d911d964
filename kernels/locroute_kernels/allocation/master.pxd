from libc.stdint cimport int64_t
from libcpp.vector cimport vector


cdef struct Entry:
    int row
    double value


cdef struct Column:
    double cost
    int location    # its index among the caller's; -1 for the fixed columns
    vector[Entry] entries
    double reduced  # its reduced cost, as of the last pivot


cdef struct Master:
    # The restricted master problem: min cost @ amount with A @ amount = rhs and amount >= 0.
    # It has a row for each customer's demand, and then a convexity row for each facility.
    #
    # The fixed columns come first: a slack for each row, and then a surplus for each customer.
    # Their costs are bounds on the duals. Costs may change and columns may join between solves.
    int rows, fixed
    vector[Column] columns
    vector[int] basis           # (rows,) the basic columns
    vector[double] amount       # (rows,) their values
    vector[double] dual         # (rows,)
    vector[double] rhs          # (rows,) 1, for customers perturbed a little against degeneracy
    vector[double] inverse      # (rows, rows) of the basis, one column after the other
    vector[double] direction    # (rows,) workspace
    double tolerance            # of a reduced cost
    int64_t work


cdef int reset(Master* master, int customers, int facilities, double tolerance) except -1 nogil
# Returns the objective. A long solve stops short of the optimum, and the next goes on from there.
cdef double optimise(Master* master) except? -1e300 nogil
cdef int drop_worst(Master* master, size_t kept) except -1 nogil
