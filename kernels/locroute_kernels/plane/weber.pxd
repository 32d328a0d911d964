from libcpp.vector cimport vector

from ..knapsack.selection cimport Item
from .distances cimport Customer
from .polygon cimport Polygon


cdef struct WeberSpace:
    # Reused between calls, so that they allocate nothing.
    vector[Customer] customers
    vector[Item] items
    Polygon region


# Input, which it checks: points (count, 2) and weight (count,), with count > 0.
# Output: answer = [value, bound, x, y]. Returns an outcome of control.pxd.
cdef int weber(WeberSpace* space, const double* points, const double* weight, Py_ssize_t count,
               double norm, double* answer) except -1 nogil
