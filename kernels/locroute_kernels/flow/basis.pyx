"""Pivots on the spanning tree of the transportation simplex."""

from libc.math cimport INFINITY, fabs
from libc.stdint cimport int64_t


cdef void link_all(BasisTree* tree) noexcept nogil:
    """Build the child lists from the parents."""
    cdef int k
    for k in range(tree.root + 1):
        tree.node[k].child = -1
    for k in range(tree.customers, tree.root):
        _attach(tree, k)


cdef void update_all_duals(BasisTree* tree) noexcept nogil:
    cdef int k = tree.node[tree.root].child
    tree.largest_dual, tree.node[tree.root].depth = 0, 0
    while k >= 0:
        _update_duals(tree, k)
        k = tree.node[k].right


cdef LeavingArc pivot(BasisTree* tree, Arc arc) noexcept nogil:
    """Send flow round the arc's cycle, and exchange it for the first arc that blocks."""
    cdef Node* node = tree.node.data()
    cdef int down = arc.tail, up = arc.head, blocked_down = -1, blocked_up = -1
    cdef int down_depth = _depth(tree, down), up_depth = _depth(tree, up)
    cdef int64_t room, room_down = UNBOUNDED_FLOW, room_up = UNBOUNDED_FLOW
    while down != up:
        if down_depth >= up_depth:
            room = (
                node[down].flow if node[down].points_up else node[down].capacity - node[down].flow
            )
            if room <= room_down:
                room_down, blocked_down = room, down
            down, down_depth = node[down].parent, down_depth - 1
        else:
            room = node[up].capacity - node[up].flow if node[up].points_up else node[up].flow
            if room < room_up:
                room_up, blocked_up = room, up
            up, up_depth = node[up].parent, up_depth - 1

    cdef int64_t amount = min(room_down, arc.capacity, room_up)
    if amount:
        _push(node, arc.tail, down, -amount)
        _push(node, arc.head, down, amount)
    if amount != room_down and amount == arc.capacity:
        return LeavingArc(-1, -1, False)
    cdef int blocked = blocked_down if amount == room_down else blocked_up
    cdef LeavingArc leaving = LeavingArc(blocked, node[blocked].parent, node[blocked].flow > 0)
    amount = arc.capacity - amount if arc.at_upper else amount
    if blocked == blocked_down:
        _reroot_subtree(tree, arc.tail, blocked, arc.head, not arc.at_upper, amount, &arc)
    else:
        _reroot_subtree(tree, arc.head, blocked, arc.tail, arc.at_upper, amount, &arc)
    return leaving


cdef inline int _depth(const BasisTree* tree, int k) noexcept nogil:
    return 0 if k == tree.root else tree.node[tree.node[k].parent].depth + 1


cdef inline void _push(Node* node, int k, int apex, int64_t upward) noexcept nogil:
    while k != apex:
        node[k].flow += upward if node[k].points_up else -upward
        k = node[k].parent


cdef void _reroot_subtree(
    BasisTree* tree, int top, int last, int parent, bint points_up, int64_t flow, const Arc* arc,
) noexcept nogil:
    """Turn the path from `top` up to `last` upside down, and hang it from `parent` by `arc`."""
    cdef Node* node = tree.node.data()
    cdef int64_t capacity = arc.capacity
    cdef double cost = arc.cost
    cdef int k = top, outer = parent
    cdef Node old
    while True:
        old = node[k]
        if not _is_unlisted(tree, k):
            _detach(tree, k)
        node[k].parent, node[k].points_up, node[k].flow = parent, points_up, flow
        node[k].capacity, node[k].cost = capacity, cost
        if not _is_unlisted(tree, k):
            _attach(tree, k)
        if k == last:
            break
        parent, points_up = k, not old.points_up
        flow, capacity, cost = old.flow, old.capacity, old.cost
        k = old.parent
    if outer < tree.customers:
        node[outer].depth = _depth(tree, outer)
    if not _is_unlisted(tree, top):
        _update_duals(tree, top)


cdef inline bint _is_unlisted(const BasisTree* tree, int k) noexcept nogil:
    return k < tree.customers and tree.node[k].child < 0


cdef void _attach(BasisTree* tree, int k) noexcept nogil:
    """List a node under its parent; and the parent too, if it was a customer without children."""
    cdef Node* node = tree.node.data()
    cdef int parent = node[k].parent
    if _is_unlisted(tree, parent):
        _attach(tree, parent)
    node[k].left, node[k].right = -1, node[parent].child
    if node[k].right >= 0:
        node[node[k].right].left = k
    node[parent].child = k


cdef void _detach(BasisTree* tree, int k) noexcept nogil:
    cdef Node* node = tree.node.data()
    cdef int parent = node[k].parent
    if node[k].right >= 0:
        node[node[k].right].left = node[k].left
    if node[k].left >= 0:
        node[node[k].left].right = node[k].right
    else:
        node[parent].child = node[k].right
        if _is_unlisted(tree, parent):
            _detach(tree, parent)


cdef void _update_duals(BasisTree* tree, int top) noexcept nogil:
    """Recompute depths and the sites' duals from `top` down, by u_i + v_j = c_ij on tree arcs.

    Each dual comes from its grandparent's, not from its own last value, so that none drifts.
    """
    cdef Node* node = tree.node.data()
    cdef double* site_dual = tree.site_dual.data()
    cdef int parent, above, k = top, customers = tree.customers, root = tree.root
    cdef double value, largest_dual = tree.largest_dual
    while True:
        parent = node[k].parent
        node[k].depth = node[parent].depth + 1
        if k >= customers and site_dual[k - customers] != -INFINITY:
            if parent == root:
                value = -tree.penalty if node[k].points_up else 0
            elif node[parent].parent == root:
                value = (node[k].cost - tree.cheapest[parent]) - tree.penalty
            else:
                above = node[parent].parent - customers
                value = site_dual[above] + (node[k].cost - node[parent].cost)
            site_dual[k - customers] = value
            largest_dual = max(largest_dual, fabs(value))
        if node[k].child >= 0:
            k = node[k].child
            continue
        while k != top and node[k].right < 0:
            k = node[k].parent
        if k == top:
            break
        k = node[k].right
    tree.largest_dual = largest_dual
