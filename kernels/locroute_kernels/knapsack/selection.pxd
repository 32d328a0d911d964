cdef struct Item:
    double ratio        # the higher, the sooner it is taken; never NaN
    double mass         # what it uses of the capacity; may be infinite
    Py_ssize_t index


# Reorders the items, in expected linear time, and returns the place b of the first that does not
# fit, or `count`. Items before b have its ratio or more, those after it its ratio or less.
# `room` is the capacity on entry, and what items[:b] leave of it on return.
cdef Py_ssize_t split_items(Item* items, Py_ssize_t count, double* room) noexcept nogil
