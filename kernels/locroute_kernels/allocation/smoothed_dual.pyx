"""The Lagrangian bound over a pool of candidate locations, made smooth.

A *group* is some identical facilities that share a box. With prices u on the demands d,

    F(u) = sum_j d_j u_j + sum over the groups g of count_g softmin_g
           - sum_j d_j radius_j (PULL z_j^2 / 2 + z_j^6 / 6),   z_j = (u_j - centre_j) / radius_j,
    softmin_g = -T_g log(sum over g's candidates q of exp(-net_q / T_g)),
    net_q = max over m >= 0 of -m supply_g - sum_j d_j ramp(u_j - rate_qj - m).

`ramp` is max(., 0) with its corner rounded over a `width`. Without that and the temperatures T, the
first line would be the L of columns.pyx, over the pool alone. The second is a trust region with
soft walls, which keeps the prices from running into the gaps in the pool. No price rises by more
than its radius, so each candidate needs only a short list of customers.

F is no bound. It only leads to good prices, which pricing then turns into one.
"""

import numpy as np

cimport cython
from libc.math cimport INFINITY, exp, fabs, log, pow
from libc.stdint cimport uint64_t
from libcpp.vector cimport vector

from ..control cimport cloned_int
from ..globe.arcs cimport Vector
from ..lanes cimport LANES, Lanes, higher, if_equal, load, lower, spread, total
from ..plane.polygon cimport Point
from ..quasi_newton cimport ConcaveFunction
from ..rng cimport random_unit
from .alternation cimport Workspace, distance_to, origin_at, solve_weber
from .locator cimport Locator

cdef double NEGLIGIBLE = 12         # in temperatures: so far above the least, a weight is 0
cdef double PULL = 0.002            # towards the centre, within the walls
cdef double LIST_MARGIN = 1.5       # in radii, which also allows for a fall of the supply's dual
cdef double LOAD_ERROR = 1e-6       # the part of the supply by which a knapsack's load may be off
cdef int MOST_NEWTON_STEPS = 30
cdef double FUSSINESS = 12          # in rounding, the power of the part of a load that is unserved


cdef struct Group:
    int facility
    double count, temperature, supply
    int first, end          # its candidates
    int best                # that of the least net cost


cdef struct Candidate:
    Point at
    size_t begin, end       # its list, which is padded to whole lanes with amounts of 0
    double supply_dual      # m
    double net_cost         # if the weight is 0, it may be just a lower bound
    double weight           # the facilities that stand here


cdef struct Sums:
    # Over one candidate's list, at one m.
    double profit, load
    double slope            # how fast the load falls as m rises


@cython.final
cdef class SmoothedDual(ConcaveFunction):
    cdef Locator locator
    cdef Workspace space
    cdef vector[Group] groups
    cdef vector[Candidate] candidates
    cdef const double[::1] centre, radius   # (customers,)
    cdef double width

    # The candidates' lists, one after another:
    cdef vector[int] customer
    cdef vector[double] rate, amount
    cdef vector[double] gain                # u_j - rate_qj at the last evaluation

    def __init__(self, Locator locator not None, const double[::1] centre not None,
                 const double[::1] radius not None, double width):
        if radius.shape[0] != centre.shape[0]:
            raise ValueError("centre and radius must have the same shape")
        locator.set_prices(centre)
        self.locator, self.centre, self.radius, self.width = locator, centre, radius, width

    def add_group(self, int facility, int count, double temperature,
                  const double[:, ::1] locations not None):
        """Add `count` facilities like this one, with their candidates (at least one, 2)."""
        cdef int t, first = self.candidates.size(), end = first + locations.shape[0]
        if end == first:
            raise ValueError("a group needs a candidate")
        with nogil:
            self.locator.select(facility)
            self.groups.push_back(
                Group(facility, count, temperature, self.locator.data.supply[0], first, end, first)
            )
            for t in range(end - first):
                self._add_candidate(Point(locations[t, 0], locations[t, 1]))
            self.gain.resize(self.rate.size())

    def outcome(self):
        """Return the candidates' net costs and weights at the last evaluation."""
        found = np.empty((2, self.candidates.size()))
        cdef double[:, ::1] out = found
        cdef size_t q
        for q in range(self.candidates.size()):
            out[0, q], out[1, q] = self.candidates[q].net_cost, self.candidates[q].weight
        return found[0], found[1]

    def relocations(self, int group, const Py_ssize_t[::1] indices not None):
        """For some candidates of a group, return the Weber points of their flows, and the savings.

        The indices count from the group's first candidate.
        """
        points, savings = np.empty((indices.shape[0], 2)), np.empty(indices.shape[0])
        cdef double[:, ::1] point = points
        cdef double[::1] saving = savings
        cdef Py_ssize_t t, first = self.groups[group].first
        cdef Point at
        with nogil:
            self.locator.select(self.groups[group].facility)
            for t in range(indices.shape[0]):
                saving[t] = self._relocate(&self.candidates[first + indices[t]], &at)
                point[t, 0], point[t, 1] = at.x, at.y
            self.work, self.space.work = self.work + self.space.work, 0
        return points, savings

    def rounded(self, const Py_ssize_t[::1] turns not None, uint64_t seed):
        """Choose a candidate of each group in `turns`, one by one, and return their locations.

        A choice is likely if it has much weight, and if the earlier ones leave its customers.
        """
        locations = np.empty((turns.shape[0], 2))
        cdef double[:, ::1] location = locations
        cdef vector[double] unserved
        cdef const Candidate* chosen
        cdef Py_ssize_t turn
        cdef size_t t
        with nogil:
            unserved.assign(
                self.locator.data.demand, self.locator.data.demand + self.locator.data.customers
            )
            for turn in range(turns.shape[0]):
                chosen = self._choose(&self.groups[turns[turn]], unserved.data(), &seed)
                location[turn, 0], location[turn, 1] = chosen.at.x, chosen.at.y
                for t in range(chosen.begin, chosen.end):
                    unserved[self.customer[t]] -= self._flow(chosen, t)
        return locations

    cdef const Candidate* _choose(self, const Group* group, const double* unserved,
                                  uint64_t* random) noexcept nogil:
        cdef const Candidate* candidate
        cdef double flow, served, useful, score, most = 0
        cdef int q, chosen = group.best
        cdef size_t t
        for q in range(group.first, group.end):
            candidate, served, useful = &self.candidates[q], 1e-300, 0
            if candidate.weight > 0:
                for t in range(candidate.begin, candidate.end):
                    flow = self._flow(candidate, t)
                    served += flow
                    useful += min(flow, max(unserved[self.customer[t]], 0))
                self.work += 3 * (candidate.end - candidate.begin)
                score = candidate.weight * pow(useful / served, FUSSINESS) * random_unit(random)
                if score > most:
                    chosen, most = q, score
        return &self.candidates[chosen]

    cdef int _add_candidate(self, Point at) except -1 nogil:
        cdef double net_cost = self.locator.net_cost_at(at), dual = self.locator.pricer.supply_dual
        cdef const double* rate = self.locator.pricer.rate.data()
        cdef size_t begin = self.rate.size()
        cdef int j
        for j in range(self.locator.data.customers):
            if self.centre[j] + LIST_MARGIN * self.radius[j] + self.width / 2 > rate[j] + dual:
                self._add_entry(j, rate[j], self.locator.data.demand[j])
        while self.rate.size() % LANES:
            self._add_entry(0, 0, 0)
        self.candidates.push_back(Candidate(at, begin, self.rate.size(), dual, net_cost, 0))
        return 0

    cdef inline int _add_entry(self, int customer, double rate, double amount) except -1 nogil:
        self.customer.push_back(customer)
        self.rate.push_back(rate)
        self.amount.push_back(amount)
        return 0

    cdef double evaluate(self, const double* price, double* gradient) except? -1e300 nogil:
        """The gradient is the demand that the candidates' weighted flows leave, less the pull."""
        cdef const double* demand = self.locator.data.demand
        cdef double move, square, value = 0
        cdef size_t g
        cdef int j
        for j in range(self.locator.data.customers):
            move = (price[j] - self.centre[j]) / self.radius[j]
            square = move * move
            value += demand[j] * (
                price[j] - self.radius[j] * square * (PULL / 2 + square * square / 6)
            )
            gradient[j] = demand[j] * (1 - move * (PULL + square * square))
        for g in range(self.groups.size()):
            value += self._evaluate_group(&self.groups[g], price, gradient)
        self.work += 3 * self.locator.data.customers
        return value

    cdef double _evaluate_group(self, Group* group, const double* price,
                                double* gradient) noexcept nogil:
        """Set the candidates' weights, take their flows off the gradient, and return their term."""
        cdef Candidate* candidate
        cdef int q, first = group.best
        cdef double excess, weights = 0
        cdef double least = self._solve(&self.candidates[first], group.supply, price, INFINITY)
        for q in range(group.first, group.end):
            if q != first and least > self._solve(
                &self.candidates[q], group.supply, price, least + NEGLIGIBLE * group.temperature
            ):
                least, group.best = self.candidates[q].net_cost, q
        for q in range(group.first, group.end):
            excess = (self.candidates[q].net_cost - least) / group.temperature
            self.candidates[q].weight = exp(-excess) if excess < NEGLIGIBLE else 0
            weights += self.candidates[q].weight
        for q in range(group.first, group.end):
            candidate = &self.candidates[q]
            if candidate.weight:
                candidate.weight *= group.count / weights
                self._deduct_flows(candidate, gradient)
        return group.count * (least - group.temperature * log(weights))

    cdef double _solve(self, Candidate* candidate, double supply, const double* price,
                       double enough) noexcept nogil:
        """Set and return net_q, by Newton's method on m. Stop early once it is `enough`."""
        cdef size_t t, count = candidate.end - candidate.begin
        cdef double* gain = self.gain.data() + candidate.begin
        cdef const int* customer = self.customer.data() + candidate.begin
        cdef const double* rate = self.rate.data() + candidate.begin
        cdef double excess, dual = candidate.supply_dual, low = -1, high = INFINITY
        cdef double stride = self.width
        cdef Sums sums
        for t in range(count):
            gain[t] = price[customer[t]] - rate[t]
        self.work += count + 30
        for _ in range(MOST_NEWTON_STEPS):
            _add_up(gain, self.amount.data() + candidate.begin, count, dual, self.width, &sums)
            self.work += count // 2 + 20
            candidate.supply_dual, candidate.net_cost = dual, -dual * supply - sums.profit
            excess = sums.load - supply
            if (candidate.net_cost >= enough or fabs(excess) <= LOAD_ERROR * supply
                    or (dual == 0 and excess < 0)):
                break
            low, high = (dual, high) if excess > 0 else (low, dual)
            if fabs(excess) < stride * sums.slope:
                dual += excess / sums.slope
            else:
                dual, stride = dual + (stride if excess > 0 else -stride), 2 * stride
            dual = max(dual, 0)
            if not low < dual < high:
                dual = (max(low, 0) + high) / 2
        return candidate.net_cost

    cdef inline double _flow(self, const Candidate* candidate, size_t entry) noexcept nogil:
        cdef double margin = self.gain[entry] - candidate.supply_dual + self.width / 2
        return self.amount[entry] * min(max(margin, 0), self.width) / self.width

    cdef void _deduct_flows(self, const Candidate* candidate, double* gradient) noexcept nogil:
        cdef const double* gain = self.gain.data()
        cdef const double* amount = self.amount.data()
        cdef const int* customer = self.customer.data()
        cdef double width = self.width, shift = width / 2 - candidate.supply_dual
        cdef double weight = candidate.weight / width
        cdef size_t t
        for t in range(candidate.begin, candidate.end):
            gradient[customer[t]] -= weight * amount[t] * min(max(gain[t] + shift, 0), width)
        self.work += candidate.end - candidate.begin

    cdef double _relocate(self, const Candidate* candidate, Point* at) except? -1e300 nogil:
        """Output: `at`, the best location for the candidate's flows. Return what that saves."""
        cdef double weight, saving = 0
        cdef size_t t
        self.space.points.clear()
        self.space.weight.clear()
        for t in range(candidate.begin, candidate.end):
            weight = self._flow(candidate, t) * self.locator.data.unit_cost[self.customer[t]]
            if weight > 0:
                self.space.points.push_back(self.locator.data.points[self.customer[t]])
                self.space.weight.push_back(weight)
        at[0] = candidate.at
        solve_weber(&self.locator.data, &self.space, at)
        cdef Vector origin = origin_at(&self.locator.data, at[0])
        for t in range(candidate.begin, candidate.end):
            if self._flow(candidate, t) > 0:
                saving += self._flow(candidate, t) * (
                    self.rate[t] - self.locator.data.unit_cost[self.customer[t]]
                    * distance_to(&self.locator.data, origin, self.customer[t])
                )
        return saving


cdef cloned_int _add_up(const double* gain, const double* amount, size_t count, double dual,
                        double width, Sums* sums) noexcept nogil:
    """With z = gain - dual + width / 2, and c = z clipped to [0, width],

        ramp = c (z - c / 2) / width,  and its derivative is c / width.
    """
    cdef Lanes z, clipped, amounts, zero = spread(0), widths = spread(width)
    cdef Lanes shift = spread(width / 2 - dual), half = spread(0.5)
    cdef Lanes profit = zero, served = zero, slope = zero
    cdef size_t t = 0
    while t < count:
        z, amounts = load(gain + t) + shift, load(amount + t)
        clipped = higher(z, zero)
        clipped = lower(clipped, widths)
        profit += amounts * clipped * (z - half * clipped)
        served += amounts * clipped
        slope += if_equal(clipped, z, amounts, zero)
        t += LANES
    sums[0] = Sums(total(profit) / width, total(served) / width, total(slope) / width)
    return 0
