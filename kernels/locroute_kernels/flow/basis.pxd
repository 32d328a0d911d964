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
    const int64_t UNBOUNDED_FLOW "INT64_MAX"


cdef struct Node:
    int parent, depth
    int child, left, right      # the first child, and this node's siblings; -1 for none
    bint points_up              # its arc points to the parent
    int64_t flow, capacity      # of that arc
    double cost                 # of that arc, if it is real


cdef struct BasisTree:
    int customers, sites, root
    vector[Node] node
    vector[double] site_dual    # (sites,) the duals v; minus infinity for a site without supply
    vector[double] cheapest     # (customers,) unmet demand costs this plus the penalty
    double penalty              # the big-M cost of artificial flow
    double largest_dual         # the largest |v| since all were last computed


cdef struct Arc:
    # An entering arc.
    int tail, head              # more flow is to go from the tail to the head
    bint at_upper               # it is at its capacity, and its flow runs from head to tail
    int64_t capacity
    double cost


cdef struct LeavingArc:
    int node, parent            # its ends; -1 if the entering arc only moved to its other bound
    bint at_upper               # it left at its capacity


cdef void link_all(BasisTree* tree) noexcept nogil
cdef void update_all_duals(BasisTree* tree) noexcept nogil
cdef LeavingArc pivot(BasisTree* tree, Arc arc) noexcept nogil


cdef inline double customer_dual(const BasisTree* tree, int customer) noexcept nogil:
    """Return u_i = c_ij - v_j, where site j is the customer's parent."""
    cdef int parent = tree.node[customer].parent
    if parent == tree.root:
        return tree.cheapest[customer] + tree.penalty
    return tree.node[customer].cost - tree.site_dual[parent - tree.customers]
