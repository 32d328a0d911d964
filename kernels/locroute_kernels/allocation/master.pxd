from libc.stdint cimport int64_t
from libcpp.vector cimport vector


cdef struct Entry:
    int row
    double value


cdef struct Column:
    double cost
    int site                    # the caller's; -1 for the fixed columns
    vector[Entry] entries
    double reduced              # as of the last pivot


cdef struct Master:
    # A row for each customer and then for each facility, all equal to 1. The fixed columns come
    # first: one that fills each row, and then one that takes each customer's surplus. Their
    # costs confine the duals. Costs may change and columns may join between solves.
    int rows, fixed
    vector[Column] columns
    vector[int] basis           # (rows,) columns
    vector[double] amount       # (rows,) of those columns
    vector[double] dual         # (rows,)
    vector[double] side         # (rows,) a little under 1 for customers, which breaks ties
    vector[double] inverse      # (rows, rows) of the basis, a column after the other
    vector[double] direction    # (rows,) workspace
    double tolerance            # of a reduced cost
    int64_t work


cdef int reset(Master* master, int customers, int facilities, double tolerance) except -1 nogil
# Returns the objective. A long solve stops short of the optimum, and the next goes on from there.
cdef double optimise(Master* master) except? -1e300 nogil
cdef int drop_worst(Master* master, size_t kept) except -1 nogil
