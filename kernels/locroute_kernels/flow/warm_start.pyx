"""Making the last basis of the transportation simplex fit new amounts and costs."""

from libc.math cimport INFINITY
from libc.stdint cimport int64_t

from .basis cimport UNBOUNDED_FLOW, BasisTree, Node, link_all
from .problem cimport Simplex, cost_of, pair_of

cdef double OUTLIER = 1e6   # times `cost_step`: a warm start drops costlier arcs


cdef void forget_basis(Simplex* simplex) noexcept nogil:
    cdef size_t k
    for k in range(simplex.tree.node.size()):
        simplex.tree.node[k].parent = simplex.tree.root
    for k in range(simplex.at_upper.size()):
        simplex.at_upper[k] = False


cdef void rebuild(Simplex* simplex) noexcept nogil:
    """Recompute the flows from the leaves up. An infeasible arc gives way to one to the root."""
    cdef BasisTree* tree = &simplex.tree
    cdef int k, t
    if not _order_from_leaves(simplex):
        forget_basis(simplex)
        _order_from_leaves(simplex)
    for k in range(tree.customers):
        simplex.balance[k] = simplex.demand[k]
    for k in range(tree.sites):
        simplex.balance[tree.customers + k] = -simplex.supply[k]
        tree.site_dual[k] = 0 if simplex.supply[k] > 0 else -INFINITY
    _restore_arcs_at_upper(simplex)
    for t in range(tree.root):
        k = simplex.order[t]
        if not _keep_arc(simplex, k):
            tree.node[k].parent, tree.node[k].capacity = tree.root, UNBOUNDED_FLOW
            tree.node[k].points_up = simplex.balance[k] > 0
        tree.node[k].flow = simplex.balance[k] if tree.node[k].points_up else -simplex.balance[k]
    link_all(tree)


cdef bint _order_from_leaves(Simplex* simplex) noexcept nogil:
    """List the nodes, children first. False if the parents do not form a tree."""
    cdef BasisTree* tree = &simplex.tree
    cdef int k, start, count = 0
    for k in range(tree.root + 1):
        simplex.waiting[k] = 0
    for k in range(tree.root):
        simplex.waiting[tree.node[k].parent] += 1
    for start in range(tree.root):
        k = start
        while k != tree.root and simplex.waiting[k] == 0:
            simplex.order[count], simplex.waiting[k] = k, -1
            count += 1
            k = tree.node[k].parent
            simplex.waiting[k] -= 1
    return count == tree.root


cdef void _restore_arcs_at_upper(Simplex* simplex) noexcept nogil:
    cdef BasisTree* tree = &simplex.tree
    cdef Py_ssize_t pair
    cdef int i, site
    for pair in range(<Py_ssize_t>simplex.at_upper.size()):
        if simplex.at_upper[pair]:
            i, site = pair // tree.sites, tree.customers + pair % tree.sites
            simplex.at_upper[pair] = (
                _is_usable(simplex, i, site) and 0 < simplex.capacity[pair] < simplex.balance[i]
                and tree.node[i].parent != site and tree.node[site].parent != i
            )
            if simplex.at_upper[pair]:
                simplex.balance[i] -= simplex.capacity[pair]
                simplex.balance[site] += simplex.capacity[pair]


cdef inline bint _is_usable(const Simplex* simplex, int i, int site) noexcept nogil:
    return (
        simplex.demand[i] > 0 and simplex.supply[site - simplex.tree.customers] > 0
        and cost_of(simplex, i, site - simplex.tree.customers) - simplex.tree.cheapest[i]
        < OUTLIER * simplex.cost_step
    )


cdef bint _keep_arc(Simplex* simplex, int k) noexcept nogil:
    """Pass the node's balance on to its parent, if their arc stays strongly feasible with it."""
    cdef BasisTree* tree = &simplex.tree
    cdef Node* node = &tree.node[k]
    cdef bint is_customer = k < tree.customers
    if node.parent == tree.root or is_customer == (node.parent < tree.customers):
        return False
    if not _is_usable(simplex, min(k, node.parent), max(k, node.parent)):
        return False
    cdef Py_ssize_t pair = pair_of(tree, k, node.parent)
    cdef int64_t balance = simplex.balance[k]
    node.capacity = UNBOUNDED_FLOW if simplex.capacity.empty() else simplex.capacity[pair]
    node.cost = cost_of(simplex, min(k, node.parent), max(k, node.parent) - tree.customers)
    node.points_up = is_customer
    if is_customer:
        if balance > node.capacity:
            return False
    elif not 0 <= -balance < min(node.capacity, simplex.balance[node.parent]):
        return False
    simplex.balance[node.parent] += balance
    return True
