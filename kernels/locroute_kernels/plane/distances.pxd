from .polygon cimport Point


cdef struct Customer:
    double x, y, weight     # the weight is positive
    Py_ssize_t index


cdef struct Derivatives:
    # Those of f(q) = sum_i weight_i * |q - customer_i| at one point q.
    double value
    Point gradient          # on a customer, where f has a kink, the subgradient of least norm
    double xx, xy, yy       # the Hessian, without the terms that are infinite
    Point weiszfeld         # Weiszfeld's step is minus the gradient over this, axis by axis
    Py_ssize_t strongest    # the customer of the largest *pull*, its weight over its distance


cdef double length(double dx, double dy, double norm) noexcept nogil
# For 1 < norm < infinity.
cdef Derivatives derivatives_at(const Customer* customers, Py_ssize_t count, Point at,
                                double norm) noexcept nogil
