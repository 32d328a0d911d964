"""Pricing at one location: the best shipments of a facility that stands there."""

from ..globe.arcs cimport Vector
from ..knapsack.selection cimport Item, split_items
from ..plane.polygon cimport Point
from .alternation cimport Data, distance_to, origin_at


cdef int attach(Pricer* pricer, const Data* data) except -1 nogil:
    pricer.data = data
    pricer.price.resize(data.customers)
    pricer.items.resize(data.customers)
    pricer.rate.resize(data.customers)
    pricer.amount.resize(data.customers)
    return 0


cdef void rates_at(Pricer* pricer, int facility, Point at, double* rate) noexcept nogil:
    cdef const Data* data = pricer.data
    cdef Vector origin = origin_at(data, at)
    cdef Py_ssize_t j
    for j in range(data.customers):
        rate[j] = data.unit_cost[j * data.facilities + facility] * distance_to(data, origin, j)
    pricer.work += 8 * data.customers


cdef double solve_knapsack(Pricer* pricer, int facility, const double* rate) noexcept nogil:
    cdef const Data* data = pricer.data
    cdef Item* items = pricer.items.data()
    cdef Py_ssize_t j, count = 0
    cdef double room = data.supply[facility], net_cost = 0
    cdef double gain, lower, span
    for j in range(data.customers):
        gain, lower = pricer.price[j] - rate[j], pricer.lower[j * data.facilities + facility]
        span = pricer.upper[j * data.facilities + facility] - lower
        items[count] = Item(gain, span, j)
        count += (gain > 0) & (span > 0)
        room, net_cost = room - lower, net_cost - gain * lower
    pricer.work += 4 * data.customers
    return net_cost - fill_supply(pricer, count, room)


cdef double fill_supply(Pricer* pricer, Py_ssize_t count, double room) noexcept nogil:
    cdef Item* items = pricer.items.data()
    cdef double gain = 0
    cdef Py_ssize_t t
    room = max(room, 0)
    pricer.shipments, pricer.supply_dual = split_items(items, count, &room), 0
    if pricer.shipments < count:
        items[pricer.shipments].weight, pricer.supply_dual = room, items[pricer.shipments].ratio
        pricer.shipments += room > 0
    for t in range(pricer.shipments):
        gain += items[t].ratio * items[t].weight
    pricer.work += 50 + 8 * count
    return gain
