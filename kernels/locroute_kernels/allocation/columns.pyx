"""Column generation, where a column is one facility's location together with its shipments.

The master problem takes a convex combination of each facility's columns that meets every demand.
With prices pi_j on the demands, its Lagrangian bound is

    L(pi) = sum_j pi_j demand_j + sum_i min over locations q in box_i of net_cost_i(q)

with the net cost of pricing.pxd. It is valid for any prices, however the master found them.

Columns are sought in three ways, the cheapest first: at known locations, at the Weber point of a
basic column's shipments, and in the whole box. Only the last gives a bound. The duals are
stabilised by the boxstep method: they stay within `radius` of the best prices so far.
"""

from libc.math cimport INFINITY, fabs
from libcpp.vector cimport vector

from ..containers cimport copy_into
from ..globe.arcs cimport Vector
from ..plane.polygon cimport Point
from .alternation cimport Data, distance_to, origin_at, solve_weber
from .boxes cimport BestLocation, search_box
from .master cimport Column, Entry, Master, drop_worst, optimise, reset
from .pricing cimport Pricer, clamped, rates_at, solve_knapsack

cdef double FIRST_RADIUS = 0.2  # in mean costs of a unit
cdef double COARSE = 0.15       # the part of its distance to the cutoff that a value may be off by
cdef int MEMORY = 4             # rounds for which an unused location is still tried
cdef int BOUND_EVERY = 200      # rounds, so that a long node has a bound if it is stopped
cdef int MOST_ROUNDS = 50       # for each row
cdef int SEARCH_WORK = 100_000_000  # the most for one facility's box


cdef int begin(ColumnGeneration* generator, const vector[StoredColumn]* columns, double objective,
               double cutoff) except -1 nogil:
    cdef const Data* data = generator.data
    cdef Column column
    cdef const StoredColumn* stored
    cdef size_t k
    generator.unit, generator.cutoff = objective, cutoff
    generator.resolution = 0.03 * (objective - cutoff)
    generator.centre_value, generator.radius = -INFINITY, FIRST_RADIUS
    generator.bound, generator.rounds = 0, 0
    generator.least.resize(data.facilities)
    generator.locations.clear()
    reset(&generator.master, data.customers, data.facilities,
          min(1e-7, 0.1 * generator.resolution / objective / data.facilities))
    for k in range(<size_t>data.customers):     # they may stem from a far worse solution
        generator.centre[k] = min(generator.centre[k], 100 * objective / data.demand[k])
    for k in range(columns.size()):
        stored = &columns[0][k]
        column.location = _add_location(
            generator, stored.facility, clamped(stored.at, generator.boxes[stored.facility])
        )
        if not _obeys_bounds(&generator.pricer, stored):
            continue
        copy_into(&column.entries, &stored.entries)
        column.reduced = 0
        column.cost = cost_from(
            data, stored.facility, &stored.entries, generator.locations[column.location].at
        ) / objective
        generator.master.columns.push_back(column)
    return 0


cdef bint _obeys_bounds(Pricer* pricer, const StoredColumn* stored) noexcept nogil:
    cdef const Data* data = pricer.data
    cdef Py_ssize_t j, arc
    cdef size_t t
    cdef double rounding
    for j in range(data.customers):
        pricer.amount[j] = 0
    for t in range(stored.entries.size()):
        j = stored.entries[t].row
        if j < data.customers:
            pricer.amount[j] = stored.entries[t].value * data.demand[j]
    for j in range(data.customers):
        arc, rounding = j * data.facilities + stored.facility, 1e-14 * data.demand[j]
        if not pricer.lower[arc] - rounding <= pricer.amount[j] <= pricer.upper[arc] + rounding:
            return False
    return True


cdef inline double _weight(const Data* data, int facility, Entry entry) noexcept nogil:
    cdef Py_ssize_t j = entry.row
    return entry.value * data.demand[j] * data.unit_cost[j * data.facilities + facility]


cdef double cost_from(const Data* data, int facility, const vector[Entry]* entries,
                      Point at) noexcept nogil:
    cdef Vector origin = origin_at(data, at)
    cdef double cost = 0
    cdef Py_ssize_t j
    cdef size_t t
    for t in range(entries.size()):
        j = entries[0][t].row
        if j < data.customers:
            cost += _weight(data, facility, entries[0][t]) * distance_to(data, origin, j)
    return cost


cdef int locate_entries(ColumnGeneration* generator, int facility, const vector[Entry]* entries,
                        Point* at) except -1 nogil:
    cdef const Data* data = generator.data
    cdef Py_ssize_t j
    cdef size_t t
    if data.is_pinned[facility]:
        return 0
    generator.space.points.clear()
    generator.space.weight.clear()
    for t in range(entries.size()):
        j = entries[0][t].row
        if j < data.customers and entries[0][t].value > 0:
            generator.space.points.push_back(data.points[j])
            generator.space.weight.push_back(_weight(data, facility, entries[0][t]))
    return solve_weber(data, &generator.space, at)


cdef int run_round(ColumnGeneration* generator) except -1 nogil:
    cdef double value = _solve_master(generator)
    cdef double slack = max(COARSE * fabs(generator.cutoff - value), generator.resolution)
    cdef bint is_at_dual_bound = _is_at_dual_bound(generator)
    _price_known_locations(generator)
    cdef double estimate = _estimate_bound(generator)
    cdef bint may_prune = estimate > generator.cutoff + generator.resolution
    if estimate > generator.centre_value:
        _recentre(generator)
    if generator.rounds % BOUND_EVERY and not may_prune:
        if value - estimate > slack:
            return 1
        if is_at_dual_bound:
            _recentre(generator)
            generator.radius = min(2 * generator.radius, 1e9)
            return 1
    _price_weber_points(generator)
    if may_prune:
        slack = max((_estimate_bound(generator) - generator.cutoff) / 2, generator.resolution)
    if _estimate_bound(generator) > estimate - slack or generator.rounds % BOUND_EVERY == 0:
        _price_boxes(generator, slack)
    _recentre(generator)
    if generator.bound >= generator.cutoff:
        return 0
    if generator.rounds >= MOST_ROUNDS * generator.master.rows:
        return 0
    return is_at_dual_bound or value - generator.bound > 3 * max(
        COARSE * (generator.cutoff - value), generator.resolution
    )


cdef double _solve_master(ColumnGeneration* generator) except? -1e300 nogil:
    """Solve the master within the box on its duals. Set the prices, and return its value."""
    cdef const Data* data = generator.data
    cdef Master* master = &generator.master
    cdef double value, middle, share, total = 0
    cdef int j, location
    generator.rounds += 1
    for j in range(data.customers):
        total += data.demand[j]
    for j in range(data.customers):
        middle = generator.centre[j] * data.demand[j] / generator.unit
        share = generator.radius * data.demand[j] / total
        master.columns[j].cost = middle + share
        master.columns[master.rows + j].cost = -max(middle - share, 0)
    for j in range(data.customers, master.rows):    # to ship nothing may break a lower bound
        master.columns[j].cost = 10 + generator.radius
    value = optimise(master) * generator.unit
    if master.columns.size() > <size_t>(master.fixed + 4 * master.rows):
        drop_worst(master, 5 * master.rows // 2)
    for j in range(data.customers):
        # Written so that NaN becomes 0: the bound needs finite prices, and nothing else of them.
        middle = master.dual[j] * generator.unit / data.demand[j]
        generator.pricer.price[j] = middle if 0 < middle < 1e200 else 0
    for j in range(master.rows):
        location = master.columns[master.basis[j]].location
        if location >= 0:
            generator.locations[location].used = generator.rounds
    return value


cdef bint _is_at_dual_bound(const ColumnGeneration* generator) noexcept nogil:
    """Return whether the box on the duals binds, which is when a fixed column is in use."""
    cdef const Master* master = &generator.master
    cdef int row, column
    for row in range(master.rows):
        column = master.basis[row]
        if column < master.fixed and master.columns[column].cost != 0 and (
            master.amount[row] > 1000 * master.tolerance
        ):
            return True
    return False


cdef double _estimate_bound(const ColumnGeneration* generator) noexcept nogil:
    """Return what L would be at these prices, if no better locations were left to find."""
    cdef double total = _priced_demand(generator)
    cdef int facility
    for facility in range(generator.data.facilities):
        total += generator.least[facility].net_cost
    return total


cdef double _priced_demand(const ColumnGeneration* generator) noexcept nogil:
    cdef double total = 0
    cdef int j
    for j in range(generator.data.customers):
        total += generator.pricer.price[j] * generator.data.demand[j]
    return total


cdef int _recentre(ColumnGeneration* generator) except -1 nogil:
    copy_into(&generator.centre, &generator.pricer.price)
    generator.centre_value = _estimate_bound(generator)
    return 0


cdef int _price_known_locations(ColumnGeneration* generator) except -1 nogil:
    cdef int facility, location
    for facility in range(generator.data.facilities):
        generator.least[facility].net_cost = INFINITY
    for location in range(<int>generator.locations.size()):
        if generator.locations[location].used >= generator.rounds - MEMORY:
            _try_location(generator, location)
    for facility in range(generator.data.facilities):
        if generator.least[facility].net_cost == INFINITY:
            _try_location(
                generator, _add_location(generator, facility, generator.boxes[facility].low)
            )
    return 0


cdef int _price_weber_points(ColumnGeneration* generator) except -1 nogil:
    cdef Master* master = &generator.master
    cdef Location location
    cdef int row
    for row in range(master.rows):
        if master.columns[master.basis[row]].location >= 0:
            location = generator.locations[master.columns[master.basis[row]].location]
            locate_entries(generator, location.facility, &master.columns[master.basis[row]].entries,
                           &location.at)
            location.at = clamped(location.at, generator.boxes[location.facility])
            rates_at(
                &generator.pricer, location.facility, location.at, generator.pricer.rate.data()
            )
            if solve_knapsack(
                &generator.pricer, location.facility, generator.pricer.rate.data()
            ) < generator.least[location.facility].net_cost - master.tolerance * generator.unit:
                _try_location(generator, _add_location(generator, location.facility, location.at))
    return 0


cdef int _price_boxes(ColumnGeneration* generator, double slack) except -1 nogil:
    """Search each facility's whole box, and update the bound with L to within `slack`."""
    cdef int facility, count = generator.data.facilities
    cdef double bound = _priced_demand(generator) * (1 - 1e-13 * count)   # for the rounding in sums
    cdef BestLocation best
    for facility in range(count):
        best = generator.least[facility]
        search_box(&generator.search, &generator.pricer, facility, generator.boxes[facility],
                   slack / count, SEARCH_WORK, &best)
        bound += best.bound - 1e-13 * fabs(best.bound)
        if best.net_cost < generator.least[facility].net_cost:
            _try_location(generator, _add_location(generator, facility, best.at))
    if bound > generator.bound:
        generator.bound = bound
    return 0


cdef int _add_location(ColumnGeneration* generator, int facility, Point at) except -1 nogil:
    """Return the index of this location, which is added if it is new."""
    cdef size_t k, customers = generator.data.customers
    cdef const Location* location
    for k in range(generator.locations.size()):
        location = &generator.locations[k]
        if location.facility == facility and location.at.x == at.x and location.at.y == at.y:
            return k
    k = generator.locations.size()
    generator.locations.push_back(Location(facility, at, generator.rounds))
    generator.rates.resize((k + 1) * customers)
    rates_at(&generator.pricer, facility, at, &generator.rates[k * customers])
    return k


cdef int _try_location(ColumnGeneration* generator, int location) except -1 nogil:
    """Add the location's best column, if it would improve the master."""
    cdef const Data* data = generator.data
    cdef Pricer* pricer = &generator.pricer
    cdef Master* master = &generator.master
    cdef const double* rate = &generator.rates[<size_t>location * data.customers]
    cdef int facility = generator.locations[location].facility, row = data.customers + facility
    cdef double net_cost = solve_knapsack(pricer, facility, rate)
    cdef Py_ssize_t t, j
    if net_cost < generator.least[facility].net_cost:
        generator.least[facility] = BestLocation(
            net_cost, generator.locations[location].at, net_cost
        )
    if net_cost / generator.unit >= master.dual[row] - master.tolerance:
        return 0
    generator.locations[location].used = generator.rounds
    master.columns.resize(master.columns.size() + 1)
    cdef Column* column = &master.columns.back()
    column.cost, column.location = 0, location
    column.entries.reserve(pricer.shipments + 4)
    for j in range(data.customers):
        pricer.amount[j] = pricer.lower[j * data.facilities + facility]
    for t in range(pricer.shipments):
        pricer.amount[pricer.items[t].index] += pricer.items[t].weight
    for j in range(data.customers):
        if pricer.amount[j] > 0:
            column.entries.push_back(Entry(j, pricer.amount[j] / data.demand[j]))
            column.cost += pricer.amount[j] * rate[j] / generator.unit
    column.entries.push_back(Entry(row, 1))
    return 0
