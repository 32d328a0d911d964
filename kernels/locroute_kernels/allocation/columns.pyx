"""Column generation, where a column is one facility's location with its shipments.

At any prices on the demands, their total plus each facility's least worth is a bound. Columns are
sought in three ways, the cheapest first: at known sites, at the best location for a column's
shipments, and in the whole box. Only the last gives a bound.
"""

from libc.math cimport INFINITY, fabs
from libcpp.vector cimport vector

from ..plane.distances cimport length
from ..plane.polygon cimport Point
from .layout cimport Data, centre
from .master cimport Column, Entry, Master, drop_worst, optimise, reset
from .pricing cimport Priced, Pricer, clamped, fill, rates_at, search_box

cdef double FIRST_RADIUS = 0.2  # in mean costs of a unit
cdef double COARSE = 0.15       # the part of its distance to the cutoff that a value may be off by
cdef int MEMORY = 4             # rounds for which an unused site is still tried
cdef int BOUND_EVERY = 200      # rounds, so that a long node has a bound if it is stopped
cdef int MOST_ROUNDS = 50       # for each row


cdef int begin(Generator* generator, const vector[Plan]* plans, double objective,
               double cutoff) except -1 nogil:
    cdef const Data* data = generator.data
    cdef Column column
    cdef const Plan* plan
    cdef size_t k
    generator.unit, generator.cutoff = objective, cutoff
    generator.finest = 0.03 * (objective - cutoff)
    generator.centre_value, generator.radius = -INFINITY, FIRST_RADIUS
    generator.bound, generator.rounds = 0, 0
    generator.least.resize(data.facilities)
    generator.sites.clear()
    reset(&generator.master, data.customers, data.facilities,
          min(1e-7, 0.1 * generator.finest / objective / data.facilities))
    for k in range(<size_t>data.customers):     # they may stem from a far worse solution
        generator.centre[k] = min(generator.centre[k], 100 * objective / data.demand[k])
    for k in range(plans.size()):
        plan = &plans[0][k]
        column.site = _site(generator, plan.facility,
                            clamped(plan.at, generator.boxes[plan.facility]))
        if not _obeys_bounds(&generator.pricer, plan):
            continue
        column.entries, column.reduced = plan.entries, 0
        column.cost = cost_from(
            data, plan.facility, &plan.entries, generator.sites[column.site].at
        ) / objective
        generator.master.columns.push_back(column)
    return 0


cdef bint _obeys_bounds(Pricer* pricer, const Plan* plan) noexcept nogil:
    cdef const Data* data = pricer.data
    cdef Py_ssize_t j, arc
    cdef size_t t
    cdef double dust
    for j in range(data.customers):
        pricer.shifted[j] = 0
    for t in range(plan.entries.size()):
        j = plan.entries[t].row
        if j < data.customers:
            pricer.shifted[j] = plan.entries[t].value * data.demand[j]
    for j in range(data.customers):
        arc, dust = j * data.facilities + plan.facility, 1e-14 * data.demand[j]
        if not pricer.lower[arc] - dust <= pricer.shifted[j] <= pricer.upper[arc] + dust:
            return False
    return True


cdef inline double _weight(const Data* data, int facility, Entry entry) noexcept nogil:
    cdef Py_ssize_t j = entry.row
    return entry.value * data.demand[j] * data.unit_cost[j * data.facilities + facility]


cdef double cost_from(const Data* data, int facility, const vector[Entry]* entries,
                      Point at) noexcept nogil:
    cdef double cost = 0
    cdef Py_ssize_t j
    cdef size_t t
    for t in range(entries.size()):
        j = entries[0][t].row
        if j < data.customers:
            cost += _weight(data, facility, entries[0][t]) * length(
                at.x - data.points[j].x, at.y - data.points[j].y, data.norm
            )
    return cost


cdef int centre_entries(Generator* generator, int facility, const vector[Entry]* entries,
                        Point* at) except -1 nogil:
    cdef const Data* data = generator.data
    cdef Py_ssize_t j
    cdef size_t t
    generator.bench.points.clear()
    generator.bench.weight.clear()
    for t in range(entries.size()):
        j = entries[0][t].row
        if j < data.customers and entries[0][t].value > 0:
            generator.bench.points.push_back(data.points[j])
            generator.bench.weight.push_back(_weight(data, facility, entries[0][t]))
    return centre(data, &generator.bench, at)


cdef int play_round(Generator* generator) except -1 nogil:
    cdef double value = _solve_master(generator)
    cdef double slack = max(COARSE * fabs(generator.cutoff - value), generator.finest)
    cdef bint is_confined = _is_confined(generator)
    _price_sites(generator)
    cdef double estimate = _estimate(generator)
    cdef bint may_prune = estimate > generator.cutoff + generator.finest
    if estimate > generator.centre_value:
        _recentre(generator)
    if generator.rounds % BOUND_EVERY and not may_prune:
        if value - estimate > slack:
            return 1
        if is_confined:
            _recentre(generator)
            generator.radius = min(2 * generator.radius, 1e9)
            return 1
    _price_centres(generator)
    if may_prune:
        slack = max((_estimate(generator) - generator.cutoff) / 2, generator.finest)
    if _estimate(generator) > estimate - slack or generator.rounds % BOUND_EVERY == 0:
        _price_boxes(generator, slack)
    _recentre(generator)
    if generator.bound >= generator.cutoff:
        return 0
    if generator.rounds >= MOST_ROUNDS * generator.master.rows:
        return 0
    return is_confined or value - generator.bound > 3 * max(
        COARSE * (generator.cutoff - value), generator.finest
    )


cdef double _solve_master(Generator* generator) except? -1e300 nogil:
    """Returns its value, and sets the prices to its duals."""
    cdef const Data* data = generator.data
    cdef Master* master = &generator.master
    cdef double value, middle, share, total = 0
    cdef int j, site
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
        site = master.columns[master.basis[j]].site
        if site >= 0:
            generator.sites[site].used = generator.rounds
    return value


cdef bint _is_confined(const Generator* generator) noexcept nogil:
    """Whether the master leans on the limits of its duals."""
    cdef const Master* master = &generator.master
    cdef int row, column
    for row in range(master.rows):
        column = master.basis[row]
        if column < master.fixed and master.columns[column].cost != 0 and (
            master.amount[row] > 1000 * master.tolerance
        ):
            return True
    return False


cdef double _estimate(const Generator* generator) noexcept nogil:
    """What the bound at these prices would be, if no better locations were left to find."""
    cdef double total = _revenue(generator)
    cdef int facility
    for facility in range(generator.data.facilities):
        total += generator.least[facility].worth
    return total


cdef double _revenue(const Generator* generator) noexcept nogil:
    cdef double total = 0
    cdef int j
    for j in range(generator.data.customers):
        total += generator.pricer.price[j] * generator.data.demand[j]
    return total


cdef int _recentre(Generator* generator) except -1 nogil:
    generator.centre, generator.centre_value = generator.pricer.price, _estimate(generator)
    return 0


cdef int _price_sites(Generator* generator) except -1 nogil:
    cdef int facility, site
    for facility in range(generator.data.facilities):
        generator.least[facility].worth = INFINITY
    for site in range(<int>generator.sites.size()):
        if generator.sites[site].used >= generator.rounds - MEMORY:
            _try_site(generator, site)
    for facility in range(generator.data.facilities):
        if generator.least[facility].worth == INFINITY:
            _try_site(generator, _site(generator, facility, generator.boxes[facility].low))
    return 0


cdef int _price_centres(Generator* generator) except -1 nogil:
    cdef Master* master = &generator.master
    cdef Site site
    cdef int row
    for row in range(master.rows):
        if master.columns[master.basis[row]].site >= 0:
            site = generator.sites[master.columns[master.basis[row]].site]
            centre_entries(generator, site.facility, &master.columns[master.basis[row]].entries,
                           &site.at)
            site.at = clamped(site.at, generator.boxes[site.facility])
            rates_at(&generator.pricer, site.facility, site.at, generator.pricer.rate.data())
            if fill(&generator.pricer, site.facility, generator.pricer.rate.data()) < (
                generator.least[site.facility].worth - master.tolerance * generator.unit
            ):
                _try_site(generator, _site(generator, site.facility, site.at))
    return 0


cdef int _price_boxes(Generator* generator, double slack) except -1 nogil:
    cdef int facility, count = generator.data.facilities
    cdef double bound = _revenue(generator) * (1 - 1e-13 * count)   # for the rounding in sums
    cdef Priced best
    for facility in range(count):
        best = generator.least[facility]
        search_box(&generator.pricer, facility, generator.boxes[facility], slack / count, &best)
        bound += best.bound - 1e-13 * fabs(best.bound)
        if best.worth < generator.least[facility].worth:
            _try_site(generator, _site(generator, facility, best.at))
    if bound > generator.bound:
        generator.bound = bound
    return 0


cdef int _site(Generator* generator, int facility, Point at) except -1 nogil:
    """The index of this site, which is added if it is new."""
    cdef size_t k, customers = generator.data.customers
    cdef const Site* site
    for k in range(generator.sites.size()):
        site = &generator.sites[k]
        if site.facility == facility and site.at.x == at.x and site.at.y == at.y:
            return k
    k = generator.sites.size()
    generator.sites.push_back(Site(facility, at, generator.rounds))
    generator.rates.resize((k + 1) * customers)
    rates_at(&generator.pricer, facility, at, &generator.rates[k * customers])
    return k


cdef int _try_site(Generator* generator, int site) except -1 nogil:
    """Add the site's best column, if it would improve the master."""
    cdef const Data* data = generator.data
    cdef Pricer* pricer = &generator.pricer
    cdef Master* master = &generator.master
    cdef const double* rate = &generator.rates[<size_t>site * data.customers]
    cdef int facility = generator.sites[site].facility, row = data.customers + facility
    cdef double worth = fill(pricer, facility, rate)
    cdef Py_ssize_t t, j
    if worth < generator.least[facility].worth:
        generator.least[facility] = Priced(worth, generator.sites[site].at, worth)
    if worth / generator.unit >= master.dual[row] - master.tolerance:
        return 0
    generator.sites[site].used = generator.rounds
    master.columns.resize(master.columns.size() + 1)
    cdef Column* column = &master.columns.back()
    column.cost, column.site = 0, site
    column.entries.reserve(pricer.shipments + 4)
    for j in range(data.customers):
        pricer.shifted[j] = pricer.lower[j * data.facilities + facility]
    for t in range(pricer.shipments):
        pricer.shifted[pricer.items[t].index] += pricer.items[t].weight
    for j in range(data.customers):
        if pricer.shifted[j] > 0:
            column.entries.push_back(Entry(j, pricer.shifted[j] / data.demand[j]))
            column.cost += pricer.shifted[j] * rate[j] / generator.unit
    column.entries.push_back(Entry(row, 1))
    return 0
