cdef struct Item:
    double ratio        # profit over weight: the higher, the sooner it is taken; never NaN
    double weight       # what it uses of the capacity; may be infinite
    Py_ssize_t index


# Finds the break item, also called the split or critical item: the first, by falling ratio, that no
# longer fits. It takes expected linear time, and returns that item's position b, or `count`.
# In and out: `items` (count,) are reordered, so that those before b have its ratio or more, and
# those after it its ratio or less. `room` is the capacity, and then what items[:b] leave of it.
cdef Py_ssize_t split_items(Item* items, Py_ssize_t count, double* room) noexcept nogil
