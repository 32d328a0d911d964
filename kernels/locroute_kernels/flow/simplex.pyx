"""The primal network simplex for the transportation problem, on a dense matrix of costs.

    min sum_ij c_ij x_ij  with  sum_j x_ij = demand_i,  sum_i x_ij <= supply_j,  0 <= x <= capacity

An arc's reduced cost is c_ij - u_i - v_j. The basis is optimal once none is negative at its lower
bound or positive at its upper bound, and no v_j is positive. Pricing goes by blocks of customers.
"""

from libc.math cimport INFINITY, fabs
from libc.stdint cimport int64_t
from libcpp.vector cimport vector

from ..control cimport LARGEST, Deadline, cloned_int, expired
from .basis cimport (
    UNBOUNDED_FLOW, Arc, BasisTree, LeavingArc, Node, customer_dual, link_all, pivot,
    update_all_duals,
)

cdef double ROUNDING = 2.0 ** -44       # of a reduced cost, relative to the duals in it
cdef double ESCALATION = 16             # the factor by which the penalty on artificial flow rises
cdef size_t BLOCK = 8                   # the customers that are priced for each pivot
cdef int CHUNK = 64                     # the sites that one vectorised test covers
cdef double CANDIDATE_MARGIN = 4        # a small reduced cost, in units of `mean_gain`
cdef int64_t ROUNDING_FLOW = 1 << 13    # a smaller flow, of about 2^59 in all, is only rounding
cdef double OUTLIER = 1e6               # times `cost_step`: a warm start drops costlier arcs


cdef int resize(Simplex* simplex, int customers, int sites, bint bounded) except -1 nogil:
    cdef BasisTree* tree = &simplex.tree
    cdef size_t pairs = <size_t>customers * sites if bounded else 0
    tree.customers, tree.sites, tree.root = customers, sites, customers + sites
    tree.node.resize(tree.root + 1)
    tree.site_dual.resize(sites)
    tree.cheapest.resize(customers)
    simplex.demand.resize(customers)
    simplex.supply.resize(sites)
    simplex.capacity.resize(pairs)
    simplex.at_upper.resize(pairs)
    simplex.balance.resize(tree.root + 1)
    simplex.waiting.resize(tree.root + 1)
    simplex.order.resize(tree.root + 1)
    simplex.pivots = 0
    forget_basis(simplex)
    return 0


cdef void forget_basis(Simplex* simplex) noexcept nogil:
    cdef size_t k
    for k in range(simplex.tree.node.size()):
        simplex.tree.node[k].parent = simplex.tree.root
    for k in range(simplex.at_upper.size()):
        simplex.at_upper[k] = False


cdef cloned_int _scan_row(const double* cost, int count, double* extremes) noexcept nogil:
    """Widen extremes = [least, greatest finite]. Returns whether any cost is NaN."""
    cdef double[8] least, most, not_a_number
    cdef double value, finite
    cdef int t, lane, whole = count - count % 8
    for lane in range(8):
        least[lane], most[lane], not_a_number[lane] = extremes[0], extremes[1], 0
    for t in range(0, whole, 8):
        for lane in range(8):
            value = cost[t + lane]
            finite = value if value != INFINITY else -INFINITY
            least[lane] = value if value < least[lane] else least[lane]
            most[lane] = finite if finite > most[lane] else most[lane]
            not_a_number[lane] = value if value != value else not_a_number[lane]
    for t in range(whole, count):
        least[0] = min(least[0], cost[t])
        most[0] = max(most[0], cost[t] if cost[t] != INFINITY else -INFINITY)
        not_a_number[0] = cost[t] if cost[t] != cost[t] else not_a_number[0]
    for lane in range(8):
        extremes[0], extremes[1] = min(extremes[0], least[lane]), max(extremes[1], most[lane])
        not_a_number[0] += not_a_number[lane]
    return not_a_number[0] != not_a_number[0]


cdef bint scan_costs(Simplex* simplex) noexcept nogil:
    """Take the scale of the costs, after they changed. False if one is NaN or out of range."""
    cdef BasisTree* tree = &simplex.tree
    cdef const double* row
    cdef double[2] extremes
    cdef int i, j
    simplex.cost_range, simplex.cost_step = 0, INFINITY
    for i in range(tree.customers):
        row = simplex.cost + <Py_ssize_t>i * tree.sites
        extremes[0], extremes[1] = INFINITY, -INFINITY
        if _scan_row(row, tree.sites, extremes):
            return False
        if extremes[0] < -LARGEST or extremes[1] > LARGEST:
            return False
        tree.cheapest[i] = extremes[0] if extremes[0] < INFINITY else 0
        simplex.cost_range = max(simplex.cost_range, extremes[1] - tree.cheapest[i])
        # A penalty must also outweigh the rounding of costs that are large and all alike.
        simplex.cost_range = max(simplex.cost_range, 256 * ROUNDING * fabs(tree.cheapest[i]))
        if extremes[1] > extremes[0]:
            simplex.cost_step = min(simplex.cost_step, extremes[1] - extremes[0])
            if i % (tree.customers // 8 + 1) == 0:
                # The least range is no guide if every customer has a big-M cost.
                for j in range(tree.sites):
                    if row[j] > extremes[0]:
                        simplex.cost_step = min(simplex.cost_step, 1e4 * (row[j] - extremes[0]))
    simplex.cost_step = simplex.cost_step if simplex.cost_step < INFINITY else 1
    return True


cdef int64_t optimise(Simplex* simplex, Deadline* deadline) except -1 nogil:
    """Solve it, and return the demand left unmet. The deadline serves only to see Ctrl-C.

    The penalty on artificial flow points_up only as far as it must. A huge cost thus enters the
    duals, where its rounding would swamp the small costs, only if there is no way round it.
    """
    cdef BasisTree* tree = &simplex.tree
    cdef int64_t unmet
    _rebuild(simplex)
    tree.penalty = 2 * simplex.cost_step
    while True:
        update_all_duals(tree)
        if _pivot_to_optimum(simplex, deadline):
            continue    # a last pass with fresh duals, and the finer tolerance that they allow
        unmet = _artificial_flow(tree)
        if unmet == 0 or tree.penalty > 4 * (tree.sites + 1) * simplex.cost_range:
            return unmet
        tree.penalty *= ESCALATION


cdef bint has_costly_rounding_flow(const Simplex* simplex) noexcept nogil:
    """Return whether flows that come only from rounding the amounts add a cost that matters."""
    cdef const BasisTree* tree = &simplex.tree
    cdef const Node* node
    cdef double rounding_cost = 0, whole = 0
    cdef int k
    for k in range(tree.root):
        node = &tree.node[k]
        if node.parent != tree.root:
            whole += fabs(node.cost) * node.flow
            rounding_cost += fabs(node.cost) * node.flow if node.flow < ROUNDING_FLOW else 0
    return rounding_cost > 1e-11 * whole


cdef int64_t _artificial_flow(const BasisTree* tree) noexcept nogil:
    cdef int64_t total = 0
    cdef int k
    for k in range(tree.root):
        if tree.node[k].parent == tree.root and tree.node[k].points_up:
            total += tree.node[k].flow
    return total


cdef int _pivot_to_optimum(Simplex* simplex, Deadline* deadline) except -1 nogil:
    """Pivot until no arc gains. Returns whether the tolerance was coarser than it need be."""
    cdef BasisTree* tree = &simplex.tree
    cdef int i
    simplex.with_demand.clear()
    for i in range(tree.customers):
        if simplex.demand[i] > 0:
            simplex.with_demand.push_back(i)
    while _sweep(simplex, simplex.with_demand, deadline):
        # Late on, few customers can still change. Sweep only those, before all are swept again.
        if tree.customers > 8 * tree.sites and _list_candidates(simplex):
            while _sweep(simplex, simplex.candidates, deadline):
                pass
    cdef double coarse = tree.largest_dual
    update_all_duals(tree)
    return coarse > 64 * tree.largest_dual


cdef int _sweep(Simplex* simplex, vector[int]& customers, Deadline* deadline) except -1 nogil:
    """Enter the best arc of each block of these customers. Returns whether any entered."""
    cdef size_t t, start = 0
    cdef int64_t before = simplex.pivots
    cdef double best
    cdef Arc arc
    simplex.mean_gain = 0
    while True:
        best = 0
        _price_spare_supply(&simplex.tree, &arc, &best)
        for t in range(start, min(start + BLOCK, customers.size())):
            _price_customer(simplex, customers[t], &arc, &best)
        if best < 0:
            _enter(simplex, arc)
            simplex.mean_gain -= best
            if simplex.pivots % 256 == 0:
                expired(deadline)
        start += BLOCK
        if start >= customers.size():
            simplex.mean_gain /= max(simplex.pivots - before, 1)
            return simplex.pivots > before


cdef int _list_candidates(Simplex* simplex) except -1 nogil:
    """List the customers with a second arc of nearly no reduced cost. 0 if they are too many."""
    cdef const BasisTree* tree = &simplex.tree
    cdef size_t t
    cdef int i
    simplex.candidates.clear()
    for t in range(simplex.with_demand.size()):
        i = simplex.with_demand[t]
        if _count_below(
            simplex.cost + <Py_ssize_t>i * tree.sites, tree.site_dual.data(), tree.sites,
            customer_dual(tree, i) + CANDIDATE_MARGIN * simplex.mean_gain,
        ) > 1:
            simplex.candidates.push_back(i)
            if simplex.candidates.size() > 100 + t // 3:
                return 0
    return 1


cdef inline void _price_spare_supply(const BasisTree* tree, Arc* arc, double* best) noexcept nogil:
    cdef double tolerance = ROUNDING * tree.largest_dual
    cdef int j
    if _any_above(tree.site_dual.data(), tree.sites, tolerance):
        for j in range(tree.sites):
            if tree.site_dual[j] > max(tolerance, -best[0]):
                best[0] = -tree.site_dual[j]
                arc[0] = Arc(tree.root, tree.customers + j, False, UNBOUNDED_FLOW, 0)


cdef cloned_int _any_above(const double* site_dual, int count, double limit) noexcept nogil:
    cdef int64_t found = 0
    cdef int j
    for j in range(count):
        found |= -<int64_t>(site_dual[j] > limit)
    return found != 0


cdef cloned_int _count_below(const double* cost, const double* site_dual, int count,
                             double limit) noexcept nogil:
    cdef int64_t found = 0
    cdef int j
    for j in range(count):
        found += cost[j] - site_dual[j] < limit
    return found


cdef cloned_int _lowest(const double* cost, const double* site_dual, int count,
                        double limit) noexcept nogil:
    """Return the site j of the least c_ij - v_j below `limit`, or -1."""
    cdef int j, start = 0, stop, chosen = -1
    cdef int64_t found
    while start < count:
        stop, found = min(start + CHUNK, count), 0
        for j in range(start, stop):
            found += cost[j] - site_dual[j] < limit
        for j in range(start, stop if found else start):
            if cost[j] - site_dual[j] < limit:
                limit, chosen = cost[j] - site_dual[j], j
        start = stop
    return chosen


cdef inline void _price_customer(const Simplex* simplex, int i, Arc* arc,
                                 double* best) noexcept nogil:
    """Replace `arc` by one of this customer's, if its reduced cost is below `best`."""
    cdef const BasisTree* tree = &simplex.tree
    cdef Py_ssize_t first = <Py_ssize_t>i * tree.sites
    cdef const double* cost = simplex.cost + first
    cdef const double* site_dual = tree.site_dual.data()
    cdef double dual = customer_dual(tree, i)
    cdef double tolerance = ROUNDING * (tree.largest_dual + fabs(dual))
    cdef double reduced, limit = dual + min(best[0], -tolerance)
    cdef int j
    if simplex.capacity.empty():
        j = _lowest(cost, site_dual, tree.sites, limit)
        if j >= 0:
            best[0] = cost[j] - site_dual[j] - dual
            arc[0] = Arc(i, tree.customers + j, False, UNBOUNDED_FLOW, cost[j])
        return
    for j in range(tree.sites):
        reduced = cost[j] - site_dual[j] - dual
        reduced = -reduced if simplex.at_upper[first + j] else reduced
        if reduced < min(best[0], -tolerance) and simplex.capacity[first + j] > 0:
            best[0] = reduced
            arc[0] = Arc(i, tree.customers + j, False, simplex.capacity[first + j], cost[j])
            if simplex.at_upper[first + j]:
                arc.tail, arc.head, arc.at_upper = arc.head, arc.tail, True


cdef void _enter(Simplex* simplex, Arc arc) noexcept nogil:
    cdef LeavingArc leaving = pivot(&simplex.tree, arc)
    simplex.pivots += 1
    if simplex.capacity.empty():
        return
    if arc.tail != simplex.tree.root:
        simplex.at_upper[_pair(&simplex.tree, arc.tail, arc.head)] = (
            leaving.node < 0 and not arc.at_upper
        )
    if leaving.at_upper:
        simplex.at_upper[_pair(&simplex.tree, leaving.node, leaving.parent)] = True


cdef inline Py_ssize_t _pair(const BasisTree* tree, int one, int other) noexcept nogil:
    return <Py_ssize_t>min(one, other) * tree.sites + max(one, other) - tree.customers


cdef void _rebuild(Simplex* simplex) noexcept nogil:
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
        and simplex.cost[_pair(&simplex.tree, i, site)] - simplex.tree.cheapest[i]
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
    cdef Py_ssize_t pair = _pair(tree, k, node.parent)
    cdef int64_t balance = simplex.balance[k]
    node.capacity = UNBOUNDED_FLOW if simplex.capacity.empty() else simplex.capacity[pair]
    node.cost, node.points_up = simplex.cost[pair], is_customer
    if is_customer:
        if balance > node.capacity:
            return False
    elif not 0 <= -balance < min(node.capacity, simplex.balance[node.parent]):
        return False
    simplex.balance[node.parent] += balance
    return True
