from .polygon cimport Point


cdef struct Customer:
    double x, y, weight     # the weight is positive
    Py_ssize_t index


cdef struct Slopes:
    # The weighted sum of distances around a point.
    double value
    Point gradient          # on a customer, the shortest subgradient along the others' pull
    double xx, xy, yy       # the Hessian, without the terms that are infinite
    Point stiffness         # Weiszfeld's step is minus the gradient over this
    Py_ssize_t strongest    # the customer of the largest weight over distance


cdef double length(double dx, double dy, double norm) noexcept nogil
# For 1 < norm < infinity.
cdef Slopes slopes_at(const Customer* customers, Py_ssize_t count, Point at,
                      double norm) noexcept nogil
