"""The primal network simplex on a dense matrix of costs."""

from libc.math cimport INFINITY, fabs
from libc.stdint cimport int64_t
from libcpp.vector cimport vector

from ..control cimport LARGEST, Deadline, cloned_int, expired
from .forest cimport ENDLESS, Arc, Forest, Left, Node, customer_price, link_all, pivot, reprice_all

cdef double ROUNDING = 2.0 ** -44   # of a reduced cost, relative to the prices in it
cdef double ESCALATION = 16
cdef size_t BLOCK = 8               # customers priced for each pivot
cdef int STRETCH = 64
cdef double DOUBT = 4               # times the last sweep's mean gain
cdef int64_t DUST = 1 << 13         # of about 2^59 in all
cdef double OUTLIER = 1e6           # times `step`: such arcs are not trusted to a warm start


cdef int resize(Simplex* simplex, int customers, int sites, bint bounded) except -1 nogil:
    cdef Forest* forest = &simplex.forest
    cdef size_t pairs = <size_t>customers * sites if bounded else 0
    forest.customers, forest.sites, forest.root = customers, sites, customers + sites
    forest.node.resize(forest.root + 1)
    forest.price.resize(sites)
    forest.cheapest.resize(customers)
    simplex.demand.resize(customers)
    simplex.supply.resize(sites)
    simplex.capacity.resize(pairs)
    simplex.full.resize(pairs)
    simplex.balance.resize(forest.root + 1)
    simplex.waiting.resize(forest.root + 1)
    simplex.order.resize(forest.root + 1)
    simplex.pivots = 0
    forget_basis(simplex)
    return 0


cdef void forget_basis(Simplex* simplex) noexcept nogil:
    cdef size_t k
    for k in range(simplex.forest.node.size()):
        simplex.forest.node[k].parent = simplex.forest.root
    for k in range(simplex.full.size()):
        simplex.full[k] = False


cdef cloned_int _survey_row(const double* cost, int count, double* extremes) noexcept nogil:
    """Widen extremes = [least, greatest finite]. Returns whether any cost is NaN."""
    cdef double[8] least, most, strange
    cdef double value, finite
    cdef int t, lane, whole = count - count % 8
    for lane in range(8):
        least[lane], most[lane], strange[lane] = extremes[0], extremes[1], 0
    for t in range(0, whole, 8):
        for lane in range(8):
            value = cost[t + lane]
            finite = value if value != INFINITY else -INFINITY
            least[lane] = value if value < least[lane] else least[lane]
            most[lane] = finite if finite > most[lane] else most[lane]
            strange[lane] = value if value != value else strange[lane]
    for t in range(whole, count):
        least[0] = min(least[0], cost[t])
        most[0] = max(most[0], cost[t] if cost[t] != INFINITY else -INFINITY)
        strange[0] = cost[t] if cost[t] != cost[t] else strange[0]
    for lane in range(8):
        extremes[0], extremes[1] = min(extremes[0], least[lane]), max(extremes[1], most[lane])
        strange[0] += strange[lane]
    return strange[0] != strange[0]


cdef bint survey_costs(Simplex* simplex) noexcept nogil:
    """Take the scale of the costs, after they changed. False if one is NaN or out of range."""
    cdef Forest* forest = &simplex.forest
    cdef const double* row
    cdef double[2] extremes
    cdef int i, j
    simplex.span, simplex.step = 0, INFINITY
    for i in range(forest.customers):
        row = simplex.cost + <Py_ssize_t>i * forest.sites
        extremes[0], extremes[1] = INFINITY, -INFINITY
        if _survey_row(row, forest.sites, extremes):
            return False
        if extremes[0] < -LARGEST or extremes[1] > LARGEST:
            return False
        forest.cheapest[i] = extremes[0] if extremes[0] < INFINITY else 0
        simplex.span = max(simplex.span, extremes[1] - forest.cheapest[i])
        # A penalty must also outweigh the rounding of costs that are large and all alike.
        simplex.span = max(simplex.span, 256 * ROUNDING * fabs(forest.cheapest[i]))
        if extremes[1] > extremes[0]:
            simplex.step = min(simplex.step, extremes[1] - extremes[0])
            if i % (forest.customers // 8 + 1) == 0:
                # The least span is no guide if every customer has a cost that means "never".
                for j in range(forest.sites):
                    if row[j] > extremes[0]:
                        simplex.step = min(simplex.step, 1e4 * (row[j] - extremes[0]))
    simplex.step = simplex.step if simplex.step < INFINITY else 1
    return True


cdef int64_t optimise(Simplex* simplex, Deadline* deadline) except -1 nogil:
    """Returns the amount that cannot be shipped. The deadline serves only to see Ctrl-C.

    The penalty on artificial flow rises only as far as it must. A huge cost thus enters the
    prices, where it would drown the small ones, only if there is no way round it.
    """
    cdef Forest* forest = &simplex.forest
    cdef int64_t unmet
    _rebuild(simplex)
    forest.penalty = 2 * simplex.step
    while True:
        reprice_all(forest)
        if _descend(simplex, deadline):
            continue    # a last pass with fresh prices, and the finer tolerance that they allow
        unmet = _artificial_flow(forest)
        if unmet == 0 or forest.penalty > 4 * (forest.sites + 1) * simplex.span:
            return unmet
        forest.penalty *= ESCALATION


cdef bint has_dear_dust(const Simplex* simplex) noexcept nogil:
    """Whether a flow that is only the rounding of the amounts has a cost that matters."""
    cdef const Forest* forest = &simplex.forest
    cdef const Node* node
    cdef double dust = 0, whole = 0
    cdef int k
    for k in range(forest.root):
        node = &forest.node[k]
        if node.parent != forest.root:
            whole += fabs(node.cost) * node.flow
            dust += fabs(node.cost) * node.flow if node.flow < DUST else 0
    return dust > 1e-11 * whole


cdef int64_t _artificial_flow(const Forest* forest) noexcept nogil:
    cdef int64_t total = 0
    cdef int k
    for k in range(forest.root):
        if forest.node[k].parent == forest.root and forest.node[k].rises:
            total += forest.node[k].flow
    return total


cdef int _descend(Simplex* simplex, Deadline* deadline) except -1 nogil:
    """Pivot until no arc gains. Returns whether the tolerance was coarser than it need be."""
    cdef Forest* forest = &simplex.forest
    cdef int i
    simplex.everyone.clear()
    for i in range(forest.customers):
        if simplex.demand[i] > 0:
            simplex.everyone.push_back(i)
    while _sweep(simplex, simplex.everyone, deadline):
        # Late on, few customers are in doubt: settle those before looking at all again.
        if forest.customers > 8 * forest.sites and _list_doubtful(simplex):
            while _sweep(simplex, simplex.doubtful, deadline):
                pass
    cdef double coarse = forest.magnitude
    reprice_all(forest)
    return coarse > 64 * forest.magnitude


cdef int _sweep(Simplex* simplex, vector[int]& customers, Deadline* deadline) except -1 nogil:
    """Enter the best arc of each block of these customers. Returns whether any entered."""
    cdef size_t t, start = 0
    cdef int64_t before = simplex.pivots
    cdef double best
    cdef Arc arc
    simplex.swing = 0
    while True:
        best = 0
        _price_spare_supply(&simplex.forest, &arc, &best)
        for t in range(start, min(start + BLOCK, customers.size())):
            _price_customer(simplex, customers[t], &arc, &best)
        if best < 0:
            _enter(simplex, arc)
            simplex.swing -= best
            if simplex.pivots % 256 == 0:
                expired(deadline)
        start += BLOCK
        if start >= customers.size():
            simplex.swing /= max(simplex.pivots - before, 1)
            return simplex.pivots > before


cdef int _list_doubtful(Simplex* simplex) except -1 nogil:
    """List the customers with a second arc of nearly no reduced cost. 0 if they are too many."""
    cdef const Forest* forest = &simplex.forest
    cdef size_t t
    cdef int i
    simplex.doubtful.clear()
    for t in range(simplex.everyone.size()):
        i = simplex.everyone[t]
        if _count_below(simplex.cost + <Py_ssize_t>i * forest.sites, forest.price.data(),
                        forest.sites, customer_price(forest, i) + DOUBT * simplex.swing) > 1:
            simplex.doubtful.push_back(i)
            if simplex.doubtful.size() > 100 + t // 3:
                return 0
    return 1


cdef inline void _price_spare_supply(const Forest* forest, Arc* arc, double* best) noexcept nogil:
    cdef double tolerance = ROUNDING * forest.magnitude
    cdef int j
    if _any_above(forest.price.data(), forest.sites, tolerance):
        for j in range(forest.sites):
            if forest.price[j] > max(tolerance, -best[0]):
                best[0] = -forest.price[j]
                arc[0] = Arc(forest.root, forest.customers + j, False, ENDLESS, 0)


cdef cloned_int _any_above(const double* price, int count, double limit) noexcept nogil:
    cdef int64_t found = 0
    cdef int j
    for j in range(count):
        found |= -<int64_t>(price[j] > limit)
    return found != 0


cdef cloned_int _count_below(const double* cost, const double* price, int count,
                             double limit) noexcept nogil:
    cdef int64_t found = 0
    cdef int j
    for j in range(count):
        found += cost[j] - price[j] < limit
    return found


cdef cloned_int _lowest(const double* cost, const double* price, int count,
                        double limit) noexcept nogil:
    """The place of the least cost - price below `limit`, or -1. Most stretches hold none."""
    cdef int j, start = 0, stop, chosen = -1
    cdef int64_t found
    while start < count:
        stop, found = min(start + STRETCH, count), 0
        for j in range(start, stop):
            found += cost[j] - price[j] < limit
        for j in range(start, stop if found else start):
            if cost[j] - price[j] < limit:
                limit, chosen = cost[j] - price[j], j
        start = stop
    return chosen


cdef inline void _price_customer(const Simplex* simplex, int i, Arc* arc,
                                 double* best) noexcept nogil:
    """Replace `arc` by one of this customer's, if its reduced cost is below `best`."""
    cdef const Forest* forest = &simplex.forest
    cdef Py_ssize_t first = <Py_ssize_t>i * forest.sites
    cdef const double* cost = simplex.cost + first
    cdef const double* price = forest.price.data()
    cdef double dual = customer_price(forest, i)
    cdef double tolerance = ROUNDING * (forest.magnitude + fabs(dual))
    cdef double reduced, limit = dual + min(best[0], -tolerance)
    cdef int j
    if simplex.capacity.empty():
        j = _lowest(cost, price, forest.sites, limit)
        if j >= 0:
            best[0] = cost[j] - price[j] - dual
            arc[0] = Arc(i, forest.customers + j, False, ENDLESS, cost[j])
        return
    for j in range(forest.sites):
        reduced = cost[j] - price[j] - dual
        reduced = -reduced if simplex.full[first + j] else reduced
        if reduced < min(best[0], -tolerance) and simplex.capacity[first + j] > 0:
            best[0] = reduced
            arc[0] = Arc(i, forest.customers + j, False, simplex.capacity[first + j], cost[j])
            if simplex.full[first + j]:
                arc.tail, arc.head, arc.lowers = arc.head, arc.tail, True


cdef void _enter(Simplex* simplex, Arc arc) noexcept nogil:
    cdef Left left = pivot(&simplex.forest, arc)
    simplex.pivots += 1
    if simplex.capacity.empty():
        return
    if arc.tail != simplex.forest.root:
        simplex.full[_pair(&simplex.forest, arc.tail, arc.head)] = left.node < 0 and not arc.lowers
    if left.full:
        simplex.full[_pair(&simplex.forest, left.node, left.parent)] = True


cdef inline Py_ssize_t _pair(const Forest* forest, int one, int other) noexcept nogil:
    return <Py_ssize_t>min(one, other) * forest.sites + max(one, other) - forest.customers


cdef void _rebuild(Simplex* simplex) noexcept nogil:
    """Recompute the flows from the leaves up. An arc that no longer works gives way to the root."""
    cdef Forest* forest = &simplex.forest
    cdef int k, t
    if not _order_from_leaves(simplex):
        forget_basis(simplex)
        _order_from_leaves(simplex)
    for k in range(forest.customers):
        simplex.balance[k] = simplex.demand[k]
    for k in range(forest.sites):
        simplex.balance[forest.customers + k] = -simplex.supply[k]
        forest.price[k] = 0 if simplex.supply[k] > 0 else -INFINITY
    _restore_full_arcs(simplex)
    for t in range(forest.root):
        k = simplex.order[t]
        if not _keep_arc(simplex, k):
            forest.node[k].parent, forest.node[k].capacity = forest.root, ENDLESS
            forest.node[k].rises = simplex.balance[k] > 0
        forest.node[k].flow = simplex.balance[k] if forest.node[k].rises else -simplex.balance[k]
    link_all(forest)


cdef bint _order_from_leaves(Simplex* simplex) noexcept nogil:
    """List the nodes, children first. False if the parents do not form a tree."""
    cdef Forest* forest = &simplex.forest
    cdef int k, start, count = 0
    for k in range(forest.root + 1):
        simplex.waiting[k] = 0
    for k in range(forest.root):
        simplex.waiting[forest.node[k].parent] += 1
    for start in range(forest.root):
        k = start
        while k != forest.root and simplex.waiting[k] == 0:
            simplex.order[count], simplex.waiting[k] = k, -1
            count += 1
            k = forest.node[k].parent
            simplex.waiting[k] -= 1
    return count == forest.root


cdef void _restore_full_arcs(Simplex* simplex) noexcept nogil:
    cdef Forest* forest = &simplex.forest
    cdef Py_ssize_t pair
    cdef int i, site
    for pair in range(<Py_ssize_t>simplex.full.size()):
        if simplex.full[pair]:
            i, site = pair // forest.sites, forest.customers + pair % forest.sites
            simplex.full[pair] = (
                _is_usable(simplex, i, site) and 0 < simplex.capacity[pair] < simplex.balance[i]
                and forest.node[i].parent != site and forest.node[site].parent != i
            )
            if simplex.full[pair]:
                simplex.balance[i] -= simplex.capacity[pair]
                simplex.balance[site] += simplex.capacity[pair]


cdef inline bint _is_usable(const Simplex* simplex, int i, int site) noexcept nogil:
    return (
        simplex.demand[i] > 0 and simplex.supply[site - simplex.forest.customers] > 0
        and simplex.cost[_pair(&simplex.forest, i, site)] - simplex.forest.cheapest[i]
        < OUTLIER * simplex.step
    )


cdef bint _keep_arc(Simplex* simplex, int k) noexcept nogil:
    """Pass the node's balance on to its parent, if their arc stays strongly feasible with it."""
    cdef Forest* forest = &simplex.forest
    cdef Node* node = &forest.node[k]
    cdef bint is_customer = k < forest.customers
    if node.parent == forest.root or is_customer == (node.parent < forest.customers):
        return False
    if not _is_usable(simplex, min(k, node.parent), max(k, node.parent)):
        return False
    cdef Py_ssize_t pair = _pair(forest, k, node.parent)
    cdef int64_t balance = simplex.balance[k]
    node.capacity = ENDLESS if simplex.capacity.empty() else simplex.capacity[pair]
    node.cost, node.rises = simplex.cost[pair], is_customer
    if is_customer:
        if balance > node.capacity:
            return False
    elif not 0 <= -balance < min(node.capacity, simplex.balance[node.parent]):
        return False
    simplex.balance[node.parent] += balance
    return True
