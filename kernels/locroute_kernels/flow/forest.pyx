"""Pivots on the spanning tree of the transportation simplex."""

from libc.math cimport INFINITY, fabs
from libc.stdint cimport int64_t


cdef void link_all(Forest* forest) noexcept nogil:
    """Build the child lists from the parents."""
    cdef int k
    for k in range(forest.root + 1):
        forest.node[k].child = -1
    for k in range(forest.customers, forest.root):
        _attach(forest, k)


cdef void reprice_all(Forest* forest) noexcept nogil:
    cdef int k = forest.node[forest.root].child
    forest.magnitude, forest.node[forest.root].depth = 0, 0
    while k >= 0:
        _reprice(forest, k)
        k = forest.node[k].right


cdef Left pivot(Forest* forest, Arc arc) noexcept nogil:
    """Send flow round the arc's cycle, and exchange it for the first arc that blocks."""
    cdef Node* node = forest.node.data()
    cdef int down = arc.tail, up = arc.head, blocked_down = -1, blocked_up = -1
    cdef int down_depth = _depth(forest, down), up_depth = _depth(forest, up)
    cdef int64_t room, room_down = ENDLESS, room_up = ENDLESS
    while down != up:
        if down_depth >= up_depth:
            room = node[down].flow if node[down].rises else node[down].capacity - node[down].flow
            if room <= room_down:
                room_down, blocked_down = room, down
            down, down_depth = node[down].parent, down_depth - 1
        else:
            room = node[up].capacity - node[up].flow if node[up].rises else node[up].flow
            if room < room_up:
                room_up, blocked_up = room, up
            up, up_depth = node[up].parent, up_depth - 1

    cdef int64_t amount = min(room_down, arc.capacity, room_up)
    if amount:
        _push(node, arc.tail, down, -amount)
        _push(node, arc.head, down, amount)
    if amount != room_down and amount == arc.capacity:
        return Left(-1, -1, False)
    cdef int blocked = blocked_down if amount == room_down else blocked_up
    cdef Left left = Left(blocked, node[blocked].parent, node[blocked].flow > 0)
    amount = arc.capacity - amount if arc.lowers else amount
    if blocked == blocked_down:
        _rehang(forest, arc.tail, blocked, arc.head, not arc.lowers, amount, &arc)
    else:
        _rehang(forest, arc.head, blocked, arc.tail, arc.lowers, amount, &arc)
    return left


cdef inline int _depth(const Forest* forest, int k) noexcept nogil:
    return 0 if k == forest.root else forest.node[forest.node[k].parent].depth + 1


cdef inline void _push(Node* node, int k, int apex, int64_t upward) noexcept nogil:
    while k != apex:
        node[k].flow += upward if node[k].rises else -upward
        k = node[k].parent


cdef void _rehang(Forest* forest, int top, int last, int parent, bint rises, int64_t flow,
                  const Arc* arc) noexcept nogil:
    """Turn the path from `top` up to `last` upside down, and hang it from `parent` by `arc`."""
    cdef Node* node = forest.node.data()
    cdef int64_t capacity = arc.capacity
    cdef double cost = arc.cost
    cdef int k = top, outer = parent
    cdef Node old
    while True:
        old = node[k]
        if not _is_unlisted(forest, k):
            _detach(forest, k)
        node[k].parent, node[k].rises, node[k].flow = parent, rises, flow
        node[k].capacity, node[k].cost = capacity, cost
        if not _is_unlisted(forest, k):
            _attach(forest, k)
        if k == last:
            break
        parent, rises, flow, capacity, cost = k, not old.rises, old.flow, old.capacity, old.cost
        k = old.parent
    if outer < forest.customers:
        node[outer].depth = _depth(forest, outer)
    if not _is_unlisted(forest, top):
        _reprice(forest, top)


cdef inline bint _is_unlisted(const Forest* forest, int k) noexcept nogil:
    return k < forest.customers and forest.node[k].child < 0


cdef void _attach(Forest* forest, int k) noexcept nogil:
    """List a node under its parent; and the parent too, if it was a customer without children."""
    cdef Node* node = forest.node.data()
    cdef int parent = node[k].parent
    if _is_unlisted(forest, parent):
        _attach(forest, parent)
    node[k].left, node[k].right = -1, node[parent].child
    if node[k].right >= 0:
        node[node[k].right].left = k
    node[parent].child = k


cdef void _detach(Forest* forest, int k) noexcept nogil:
    cdef Node* node = forest.node.data()
    cdef int parent = node[k].parent
    if node[k].right >= 0:
        node[node[k].right].left = node[k].left
    if node[k].left >= 0:
        node[node[k].left].right = node[k].right
    else:
        node[parent].child = node[k].right
        if _is_unlisted(forest, parent):
            _detach(forest, parent)


cdef void _reprice(Forest* forest, int top) noexcept nogil:
    """Recompute depths and prices from `top` down. Each comes from its parent, so none drifts."""
    cdef Node* node = forest.node.data()
    cdef double* price = forest.price.data()
    cdef int parent, above, k = top, customers = forest.customers, root = forest.root
    cdef double value, magnitude = forest.magnitude
    while True:
        parent = node[k].parent
        node[k].depth = node[parent].depth + 1
        if k >= customers and price[k - customers] != -INFINITY:
            if parent == root:
                value = -forest.penalty if node[k].rises else 0
            elif node[parent].parent == root:
                value = (node[k].cost - forest.cheapest[parent]) - forest.penalty
            else:
                above = node[parent].parent - customers
                value = price[above] + (node[k].cost - node[parent].cost)
            price[k - customers] = value
            magnitude = max(magnitude, fabs(value))
        if node[k].child >= 0:
            k = node[k].child
            continue
        while k != top and node[k].right < 0:
            k = node[k].parent
        if k == top:
            break
        k = node[k].right
    forest.magnitude = magnitude
