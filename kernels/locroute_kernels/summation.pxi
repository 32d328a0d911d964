# Compensated summation, for the including module's type `number`.
#
# A sum of doubles keeps about twice their precision on every processor, so that a small difference
# of two long sums is right. For integers the error is always 0.

cdef struct Sum:
    number rounded      # what plain addition gives
    number error        # what its roundings have lost


cdef inline void add_to(Sum* total, number term) noexcept nogil:
    """Knuth's two-sum, which finds the error of an addition exactly. The sum must stay finite."""
    cdef number rounded = total.rounded + term
    cdef number added = rounded - total.rounded
    total.error += (total.rounded - (rounded - added)) + (term - added)
    total.rounded = rounded


cdef inline number value_of(Sum total) noexcept nogil:
    return total.rounded + total.error
