"""Pricing in a box: the best location of one facility, by branch-and-bound.

With the planes of planes.pyx in place of the rates, the net cost is a minimum of linear functions
of the location, and so concave. Its least value over a box is then at a corner, which gives

    bound(box) = min over the four corners of the net cost under the planes.
"""

from libc.math cimport INFINITY, fabs
from libc.stdint cimport int64_t
from libcpp.queue cimport priority_queue
from libcpp.utility cimport pair

from ..containers cimport push_onto
from ..globe.arcs cimport widest_parallel
from ..plane.polygon cimport Box, Point
from .alternation cimport Data
from .planes cimport (
    Planes, net_cost_at, net_cost_under, quick_bound, select_facility, take_planes, write_list,
)
from .pricing cimport Pricer

cdef size_t LONG_LIST = 64      # from so many customers on, it pays to save on their knapsacks
cdef double HOPELESS = 0.5      # see `_least_at_corners`

ctypedef pair[double, size_t] OpenCell  # minus the bound, and the cell's index


cdef int search_box(BoxSearch* search, Pricer* pricer, int facility, Box box, double tolerance,
                    int64_t work, BestLocation* best) except -1 nogil:
    cdef priority_queue[OpenCell] lowest
    # A box on the globe takes three times the work, and a tight gap needs as many boxes there.
    cdef int64_t until = pricer.work + work * (3 if pricer.data.on_globe else 1)
    cdef Box[2] halves
    cdef Cell cell
    cdef double bound
    cdef int t
    select_facility(&search.planes, pricer, facility)
    search.cells.clear()
    search.visits.clear()
    search.members.resize(search.planes.customers.size())
    for t in range(<int>search.members.size()):
        search.members[t] = t
    search.whole, search.tolerance = box, tolerance
    search.best = BestLocation(best.net_cost, best.at, INFINITY)
    _add_cell(search, Cell(box, 0, search.members.size()), -INFINITY, &lowest)
    while not lowest.empty():
        bound, cell = -lowest.top().first, search.cells[lowest.top().second]
        lowest.pop()
        if bound >= search.best.net_cost - tolerance or pricer.work > until:
            search.best.bound = min(search.best.bound, bound)
            break
        if _halve(search, cell, halves):
            for t in range(2):
                _add_cell(search, Cell(halves[t], cell.begin, cell.end), bound, &lowest)
        else:
            search.best.bound = min(search.best.bound, bound)
    best[0] = search.best
    return 0


cdef int _add_cell(BoxSearch* search, Cell cell, double parent_bound,
                   priority_queue[OpenCell]* lowest) except -1 nogil:
    """Bound a cell that has its parent's list, and try some of its points. Keep it if it is low."""
    cdef Planes* planes = &search.planes
    cdef Pricer* pricer = planes.pricer
    cdef Point corner
    take_planes(planes, cell.box, search.members.data() + cell.begin, cell.end - cell.begin)
    cdef double inside = (
        net_cost_under(planes, Point(0, 0)) if planes.all_touch
        else net_cost_at(planes, planes.probe)
    )
    _visit(search, inside, planes.probe)
    cdef bint is_crowded = (
        pricer.supply_dual > 0 and planes.count > LONG_LIST + 2 * <size_t>pricer.shipments
    )
    cdef double bound = max(_least_at_corners(search, cell.box, inside, &corner), parent_bound)
    # Middles come near an optimum on an edge or a kink only slowly.
    if bound < search.best.net_cost - search.tolerance and (
        pricer.data.norm == 1 or _is_on_edge(corner, search.whole)
    ):
        _visit(search, net_cost_at(planes, corner), corner)
    if bound >= search.best.net_cost - search.tolerance:
        search.best.bound = min(search.best.bound, bound)
        return 0
    cell.begin = search.members.size()
    write_list(planes, is_crowded, &search.members)
    cell.end = search.members.size()
    push_onto(lowest, OpenCell(-bound, search.cells.size()))
    search.cells.push_back(cell)
    return 0


cdef double _least_at_corners(BoxSearch* search, Box box, double inside,
                              Point* lowest) noexcept nogil:
    """Return bound(box), or less. Output: `lowest`, the corner that has it.

    The knapsack that was solved last, with the value `inside`, lends its dual to a quick bound on
    each corner. A corner gets a knapsack of its own if that may prune the box. On a long list that
    counts as hopeless if the knapsack would have to make up most of the fall from `inside`.
    """
    cdef Planes* planes = &search.planes
    cdef double dual = planes.pricer.supply_dual, enough = search.best.net_cost - search.tolerance
    cdef double value, bound = INFINITY
    cdef double[4] quick
    cdef int k
    for k in range(4):
        quick[k] = quick_bound(planes, _corner(planes.offsets, k), dual)
    value = min(quick[0], quick[1], quick[2], quick[3])
    cdef bint is_hopeless = (
        planes.count > LONG_LIST and enough - value > HOPELESS * (inside - value)
    )
    for k in range(4):
        value = quick[k]
        if value < min(enough, bound) and not is_hopeless:
            value = net_cost_under(planes, _corner(planes.offsets, k))
            is_hopeless = planes.count > LONG_LIST and value < enough
        if value < bound:
            bound, lowest[0] = value, _corner(box, k)
    return bound


cdef inline Point _corner(Box box, int k) noexcept nogil:
    return Point(box.high.x if k & 1 else box.low.x, box.high.y if k & 2 else box.low.y)


cdef inline bint _is_on_edge(Point at, Box box) noexcept nogil:
    return at.x == box.low.x or at.x == box.high.x or at.y == box.low.y or at.y == box.high.y


cdef inline int _visit(BoxSearch* search, double net_cost, Point at) except -1 nogil:
    search.visits.push_back(BestLocation(net_cost, at, -INFINITY))
    if net_cost < search.best.net_cost:
        search.best.net_cost, search.best.at = net_cost, at
    return 0


cdef bint _halve(const BoxSearch* search, Cell cell, Box* halves) noexcept nogil:
    """Output: `halves` (2,) of the cell's box. False if it cannot be split, or need not be."""
    cdef const Data* data = search.planes.pricer.data
    cdef Box box = cell.box
    cdef Point cut = Point((box.low.x + box.high.x) / 2, (box.low.y + box.high.y) / 2)
    if data.norm == 1:
        cut = _nearest_kinks(search, cell, cut)
    cdef bint across = box.low.x < cut.x < box.high.x, along = box.low.y < cut.y < box.high.y
    cdef double width = box.high.x - box.low.x
    if data.on_globe:
        width *= widest_parallel(box)
    halves[0] = halves[1] = box
    if across and (not along or width >= box.high.y - box.low.y):
        halves[0].high.x = halves[1].low.x = cut.x
    else:
        halves[0].high.y = halves[1].low.y = cut.y
    return across or along


cdef Point _nearest_kinks(const BoxSearch* search, Cell cell, Point to) noexcept nogil:
    """Norm 1 is linear between the customers' coordinates, so cuts there make bounds exact."""
    cdef Point point, kink = Point(INFINITY, INFINITY)
    cdef size_t t
    for t in range(cell.begin, cell.end):
        point = search.planes.customers[search.members[t]].point
        if fabs(point.x - to.x) < fabs(kink.x - to.x):
            kink.x = point.x
        if fabs(point.y - to.y) < fabs(kink.y - to.y):
            kink.y = point.y
    return kink
