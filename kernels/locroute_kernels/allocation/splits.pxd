from libcpp.vector cimport vector

from ..plane.polygon cimport Point
from .columns cimport ColumnGeneration

cdef enum:
    NO_SPLIT = -1
    ALONG_X = 0
    ALONG_Y = 1
    ON_FLOW = 2


cdef struct Split:
    int kind, facility
    int customer            # for ON_FLOW
    double at


# For a generator that is done. Output: for each facility, the best location for its shipments.
cdef int choose_split(ColumnGeneration* generator, Split* split,
                      vector[Point]* locations) except -1 nogil


cdef inline double* along(Point* point, int axis) noexcept nogil:
    return &point.y if axis == ALONG_Y else &point.x
