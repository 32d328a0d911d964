# The basis of the transportation simplex: a spanning tree over customers, sites and a root.
#
# Nodes 0 .. customers - 1 are the customers, the next ones the sites, and the last is the root.
# Flow runs from customers to sites. Each node but the root has one arc, to its parent:
#   - between a customer and a site, a real one;
#   - from the root to a site, its spare supply, at no cost;
#   - from a customer or a site to the root, an artificial one: unmet demand, or overload.
#
# Invariants:
#   - Amounts are integers, so pivots are exact.
#   - The tree is strongly feasible: the root can send more flow to every node that takes part.
#     That rules out cycling.
#   - Customers without children, who are most of them, are in no child list and have no stored
#     depth. A pivot's cost therefore grows with the number of sites alone.

from libc.stdint cimport int64_t
from libcpp.vector cimport vector

cdef extern from *:
    const int64_t ENDLESS "INT64_MAX"


cdef struct Node:
    int parent, depth
    int child, left, right      # the first child, and its siblings; -1 for none
    bint rises                  # its arc points to the parent
    int64_t flow, capacity      # of that arc
    double cost                 # of that arc, if it is real


cdef struct Forest:
    int customers, sites, root
    vector[Node] node
    vector[double] price        # (sites,) the duals v; minus infinity for a site without supply
    vector[double] cheapest     # (customers,) unmet demand costs this plus the penalty
    double penalty              # the cost of artificial flow
    double magnitude            # the largest |price| since all were last computed


cdef struct Arc:
    int tail, head              # more flow is to go from the tail to the head
    bint lowers                 # it is at its capacity, and its flow runs from head to tail
    int64_t capacity
    double cost


cdef struct Left:
    int node, parent            # the arc that left the tree; -1 if the entering one did not stay
    bint full                   # it left at its capacity


cdef void link_all(Forest* forest) noexcept nogil
cdef void reprice_all(Forest* forest) noexcept nogil
cdef Left pivot(Forest* forest, Arc arc) noexcept nogil


cdef inline double customer_price(const Forest* forest, int customer) noexcept nogil:
    """The dual u."""
    cdef int parent = forest.node[customer].parent
    if parent == forest.root:
        return forest.cheapest[customer] + forest.penalty
    return forest.node[customer].cost - forest.price[parent - forest.customers]
