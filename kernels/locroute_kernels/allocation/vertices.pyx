"""The logical tests and cycle prevention of Sherali, Al-Loughani and Subramanian (7.2).

The positive flows at a vertex of the transportation polytope form a forest. So an arc that would
close a cycle among the arcs with positive lower bounds must carry nothing.
"""

from ..control cimport SOLVED
from ..flow.bounds cimport tighten_flow_bounds


def restrict(double[:, ::1] lower not None, double[:, ::1] upper not None,
             const double[::1] demand not None, const double[::1] supply not None,
             Py_ssize_t[::1] component not None):
    """Tighten the bounds in place. False if they hold no vertex.

    `component` gets a label for each customer and then each facility, which is the same for
    those that positive lower bounds connect.
    """
    cdef int unique
    while tighten_flow_bounds(&lower[0, 0], &upper[0, 0], &demand[0], &supply[0],
                              demand.shape[0], supply.shape[0], &unique) == SOLVED:
        if not _label_forest(lower, &component[0]):
            return False
        if not _prevent_cycles(lower, upper, &component[0]):
            return True
    return False


cdef bint _label_forest(const double[:, ::1] lower, Py_ssize_t* component) noexcept nogil:
    """False if the positive flows close a cycle."""
    cdef Py_ssize_t j, i, node, one, other, customers = lower.shape[0]
    cdef Py_ssize_t nodes = customers + lower.shape[1]
    for node in range(nodes):
        component[node] = node
    for j in range(customers):
        for i in range(lower.shape[1]):
            if lower[j, i] > 0:
                one, other = component[j], component[customers + i]
                if one == other:
                    return False
                for node in range(nodes):
                    component[node] = other if component[node] == one else component[node]
    return True


cdef bint _prevent_cycles(const double[:, ::1] lower, double[:, ::1] upper,
                          const Py_ssize_t* component) noexcept nogil:
    """Close the arcs that would make a cycle, and say whether there were any."""
    cdef Py_ssize_t j, i, customers = lower.shape[0]
    cdef bint closed = False
    for j in range(customers):
        for i in range(lower.shape[1]):
            if lower[j, i] == 0 < upper[j, i] and component[j] == component[customers + i]:
                upper[j, i], closed = 0, True
    return closed
