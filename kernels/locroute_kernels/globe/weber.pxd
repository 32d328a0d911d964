from libc.stdint cimport int64_t
from libcpp.vector cimport vector

from ..plane.polygon cimport Point
from ..plane.weber cimport WeberSpace
from .arcs cimport Vector


cdef struct Descent:
    # Reused between calls, so that they allocate nothing.
    WeberSpace plane
    vector[Vector] vectors      # the customers
    vector[Point] offsets       # the same, in the tangent plane
    int64_t work


# Input: points (count,) and weight (count,), with count > 0 and no negative weight.
# In and out: `at`, which moves downhill to a local optimum of the Weber problem.
cdef int descend(Descent* space, const Point* points, const double* weight, size_t count,
                 Point* at) except -1 nogil
