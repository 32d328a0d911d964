from libcpp.vector cimport vector


cdef struct Point:
    double x, y


cdef struct Box:
    Point low, high


cdef struct Polygon:
    vector[Point] corner        # convex, anticlockwise; empty once all is cut away
    vector[Point] spare         # workspace


cdef int set_box(Polygon* polygon, Point low, Point high) except -1 nogil
cdef int clip(Polygon* polygon, Point at, Point normal, double limit) except -1 nogil
cdef bint contains(const Polygon* polygon, Point point) noexcept nogil
cdef Point centroid(const Polygon* polygon) noexcept nogil
