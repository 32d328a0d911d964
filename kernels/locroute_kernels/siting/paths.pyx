"""A stronger relaxation for some *linked* disposal sites, which follows each customer's waste.

Let x_ijk be the product for customer i from plant j whose waste goes to the linked site k. In the
notation of network.pxd, these are priced:

    capacity    sum_ij e_j x_ijk <= s_k y_k     price p_k
    link        sum_j x_ijk <= d_i y_k          price m_ik

The links are the inequalities C of Bloemhof-Ruwaard, Salomon and Van Wassenhove. Without them, two
half-open plants that share their customers can be served by one half-open disposal site. The waste
balance and its price v are left for the waste that goes to the other sites. So a unit for customer
i costs plant j

    min(e_j v_j, min over k of e_j (c_jk + p_k) + m_ik)  =  charge_j + surcharge_ij,

where the charge is the same without m. A linked site's profit is p_k s_k + sum_i m_ik d_i.
"""

cimport cython
from libc.math cimport INFINITY

from ..control cimport cloned_double
from ..lanes cimport LANES, Lanes, load, lower, lowest, spread
from ..states cimport CLOSED
from ..vectors cimport add_multiple
from .network cimport Network


@cython.final
cdef class Paths:
    def __init__(self, Network network not None, const int[::1] linked not None):
        """`linked` has distinct disposal sites, as indices among all the sites."""
        if network.echelons != 2 or not all(network.plants <= k < network.sites for k in linked):
            raise ValueError("paths need two echelons, and links to disposal sites")
        self.network, self.linked = network, linked
        self.prices = (<Py_ssize_t>network.customers + 1) * len(linked)
        self.is_linked.resize(network.sites)
        for site in linked:
            self.is_linked[site] = True
        self.extra.resize(network.plants * len(linked) + 1)
        self.other_extra.resize(network.plants)
        self.link_profit.resize(len(linked) + 1)

    cdef void take_prices(self, const double* price, const signed char* state, double* charge,
                          double* profit) noexcept nogil:
        cdef int t, site, row, plants = self.network.plants, count = self.linked.shape[0]
        self.link_price = price + count
        for site in range(plants):
            if state[site] != CLOSED:
                charge[site] = self._price_plant(site, charge[site], price, state)
        for t in range(count):
            self.link_profit[t] = price[t] * self.network.capacity[self.linked[t]]
        for row in range(self.network.customers):
            add_multiple(self.link_profit.data(), self.network.amount[row],
                         self.link_price + <Py_ssize_t>row * count, count)
        for t in range(count):
            profit[self.linked[t]] = self.link_profit[t]
        self.work += self.prices

    cdef double _price_plant(self, int plant, double other, const double* price,
                             const signed char* state) noexcept nogil:
        """Set a plant's extra costs, and return its charge. Input: e_j v_j as `other`, and p."""
        cdef double cost, least = other, fraction = self.network.fraction[plant]
        cdef int t, count = self.linked.shape[0]
        cdef double* extra = &self.extra[<Py_ssize_t>plant * count]
        for t in range(count):
            cost = self.network.cost(plant, self.linked[t]) + price[t]
            extra[t] = fraction * cost if state[self.linked[t]] != CLOSED and fraction else INFINITY
            least = min(least, extra[t])
        for t in range(count):
            extra[t] -= least
        self.other_extra[plant] = other - least
        self.work += 4 * count
        return least

    cdef double surcharge(self, int plant, int customer) noexcept nogil:
        cdef Py_ssize_t count = self.linked.shape[0]
        self.work += 3 + count // 6
        return _least_sum(
            &self.extra[plant * count], self.link_price + customer * count, count,
            self.other_extra[plant],
        )

    cdef void begin_subgradient(self, const double* opening, double* subgradient) noexcept nogil:
        cdef Py_ssize_t t, row, count = self.linked.shape[0]
        cdef double* opened = self.link_profit.data()
        cdef double amount
        for t in range(count):
            opened[t] = opening[self.linked[t]]
            subgradient[t] = -self.network.capacity[self.linked[t]] * opened[t]
        for row in range(self.network.customers):
            amount = self.network.amount[row]
            for t in range(count):
                subgradient[(row + 1) * count + t] = -amount * opened[t]
        self.work += self.prices

    cdef bint ship(self, int plant, int customer, double amount,
                   double* subgradient) noexcept nogil:
        cdef Py_ssize_t t, count = self.linked.shape[0]
        cdef const double* extra = &self.extra[plant * count]
        cdef const double* link_price = self.link_price + customer * count
        cdef double least = self.surcharge(plant, customer)
        self.work += count // 2
        for t in range(count):
            if extra[t] + link_price[t] == least:
                subgradient[t] += self.network.fraction[plant] * amount
                subgradient[(customer + 1) * count + t] += amount
                return True
        return False

    cdef void set_scales(self, double* scale) noexcept nogil:
        """Output: `scale` (prices,), for the steps of the volume algorithm."""
        cdef Py_ssize_t t, row, count = self.linked.shape[0]
        cdef double amount
        for t in range(count):
            amount = self.network.capacity[self.linked[t]]
            scale[t] = 1 / amount if amount > 0 else 0
        for row in range(self.network.customers):
            amount = self.network.amount[row]
            for t in range(count):
                scale[(row + 1) * count + t] = 1 / amount if amount > 0 else 0


cdef cloned_double _least_sum(const double* one, const double* other, Py_ssize_t count,
                              double most) noexcept nogil:
    """Return the least of one + other, and of `most`."""
    cdef Lanes even, odd, least = spread(most), next_least = least
    cdef Py_ssize_t t = 0
    while t + 2 * LANES <= count:
        even, odd = load(one + t) + load(other + t), load(one + t + LANES) + load(other + t + LANES)
        least, next_least = lower(even, least), lower(odd, next_least)
        t += 2 * LANES
    least = lower(least, next_least)
    most = lowest(least)
    for t in range(t, count):
        most = min(most, one[t] + other[t])
    return most
