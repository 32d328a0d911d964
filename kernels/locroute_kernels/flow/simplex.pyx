"""The primal network simplex for the transportation problem, on dense or sparse costs.

    min sum_ij c_ij x_ij  with  sum_j x_ij = demand_i,  sum_i x_ij <= supply_j,  0 <= x <= capacity

An arc's reduced cost is c_ij - u_i - v_j. The basis is optimal once none is negative at its lower
bound or positive at its upper bound, and no v_j is positive. Pricing goes by blocks of customers.
"""

from libc.math cimport INFINITY, fabs
from libc.stdint cimport int64_t
from libcpp.vector cimport vector

from ..control cimport LARGEST, Deadline, cloned_int, expired
from .basis cimport (
    UNBOUNDED_FLOW, Arc, BasisTree, LeavingArc, Node, customer_dual, pivot, update_all_duals,
)
from .problem cimport Simplex, first_cost, pair_of
from .warm_start cimport forget_basis, rebuild

cdef double ROUNDING = 2.0 ** -44       # of a reduced cost, relative to the duals in it
cdef double ESCALATION = 16             # the factor by which the penalty on artificial flow rises
cdef size_t BLOCK = 8                   # the customers that are priced for each pivot
cdef int CHUNK = 64                     # the sites that one vectorised test covers
cdef double CANDIDATE_MARGIN = 4        # a small reduced cost, in units of `mean_gain`
cdef int64_t ROUNDING_FLOW = 1 << 13    # a smaller flow, of about 2^59 in all, is only rounding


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
    simplex.row_start = NULL
    forget_basis(simplex)
    return 0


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
    cdef int i, j, count
    simplex.cost_range, simplex.cost_step = 0, INFINITY
    for i in range(tree.customers):
        row = simplex.cost + first_cost(simplex, i)
        count = first_cost(simplex, i + 1) - first_cost(simplex, i)
        extremes[0], extremes[1] = INFINITY, -INFINITY
        if _scan_row(row, count, extremes):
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
                for j in range(count):
                    if row[j] > extremes[0]:
                        simplex.cost_step = min(simplex.cost_step, 1e4 * (row[j] - extremes[0]))
    simplex.cost_step = simplex.cost_step if simplex.cost_step < INFINITY else 1
    return True


cdef int64_t optimise(Simplex* simplex, Deadline* deadline) except -1 nogil:
    """Solve it, and return the demand left unmet. The deadline serves only to see Ctrl-C.

    The penalty on artificial flow rises only as far as it must. A huge cost thus enters the
    duals, where its rounding would swamp the small costs, only if there is no way round it.
    """
    cdef BasisTree* tree = &simplex.tree
    cdef int64_t unmet
    rebuild(simplex)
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


cdef bint has_costly_trace(const Simplex* simplex, double trace) noexcept nogil:
    """Do the same, but also for the flows that are under this part of their customer's demand."""
    cdef const Node* node
    cdef double trace_cost = 0, whole = 0
    cdef int k
    for k in range(simplex.tree.root):
        node = &simplex.tree.node[k]
        if node.parent != simplex.tree.root:
            whole += node.cost * node.flow
            if node.flow < trace * simplex.demand[min(k, node.parent)]:
                trace_cost += node.cost * node.flow
    return trace_cost > 1e-9 * whole or has_costly_rounding_flow(simplex)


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
    # Short rows take less time than a look at all the sites.
    cdef size_t t, start = 0, spare_every = 1 if simplex.row_start == NULL else 16 * BLOCK
    cdef int64_t before = simplex.pivots
    cdef double best
    cdef Arc arc
    simplex.mean_gain = 0
    while True:
        best = 0
        if start % spare_every == 0:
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
        if _arcs_below(
            simplex, i, customer_dual(tree, i) + CANDIDATE_MARGIN * simplex.mean_gain
        ) > 1:
            simplex.candidates.push_back(i)
            if simplex.candidates.size() > 100 + t // 3:
                return 0
    return 1


cdef inline int _arcs_below(const Simplex* simplex, int i, double limit) noexcept nogil:
    """Count the customer's sites j with c_ij - v_j under the limit."""
    cdef const double* site_dual = simplex.tree.site_dual.const_data()
    cdef Py_ssize_t t
    cdef int found = 0
    if simplex.row_start == NULL:
        t = first_cost(simplex, i)
        return _count_below(simplex.cost + t, site_dual, simplex.tree.sites, limit)
    for t in range(simplex.row_start[i], simplex.row_start[i + 1]):
        found += simplex.cost[t] - site_dual[simplex.site_of[t]] < limit
    return found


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
    cdef Py_ssize_t t, first = first_cost(simplex, i)
    cdef const double* cost = simplex.cost + first
    cdef const double* site_dual = tree.site_dual.data()
    cdef double dual = customer_dual(tree, i)
    cdef double tolerance = ROUNDING * (tree.largest_dual + fabs(dual))
    cdef double reduced, limit = dual + min(best[0], -tolerance)
    cdef int j
    if simplex.row_start != NULL:
        for t in range(first, simplex.row_start[i + 1]):
            j = simplex.site_of[t]
            if simplex.cost[t] - site_dual[j] < limit:
                limit = simplex.cost[t] - site_dual[j]
                best[0] = limit - dual
                arc[0] = Arc(i, tree.customers + j, False, UNBOUNDED_FLOW, simplex.cost[t])
        return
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
        simplex.at_upper[pair_of(&simplex.tree, arc.tail, arc.head)] = (
            leaving.node < 0 and not arc.at_upper
        )
    if leaving.at_upper:
        simplex.at_upper[pair_of(&simplex.tree, leaving.node, leaving.parent)] = True
