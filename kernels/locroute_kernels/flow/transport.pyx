"""The transportation problem on real amounts: to integers, through the simplex, and back."""

import numpy as np

from libc.math cimport INFINITY, ceil, frexp, ldexp, llrint
from libc.stdint cimport int64_t
from libcpp.vector cimport vector

from ..control cimport (
    BAD_INPUT, INFEASIBLE, SOLVED, Deadline, deadline_in, is_amount, is_whole, rounding_allowance,
)
from .basis cimport BasisTree, Node, customer_dual
from .problem cimport Simplex, pair_of
from .simplex cimport has_costly_rounding_flow, optimise, resize, scan_costs
from .warm_start cimport forget_basis

ctypedef double number

include "../summation.pxi"

# Amounts that are not whole may have been rounded, to float32 at worst. Supplies and upper bounds
# stretch by up to this part, and only if there is no solution otherwise, or if the rounding alone
# would use a costly pair. Unless they are known to be float32, all of them together gain less than
# half a unit; or, where a double cannot count units, a far smaller part.
cdef double TOLERANCE = 5e-7
cdef double TOLERANCE_BEYOND_UNITS = 2e-11


cdef struct Amounts:
    vector[double] demand, supply   # less the lower bounds
    double total                    # of that demand
    double tolerance
    int exponent                    # an amount times 2^exponent is its integer


def solve(const double[:, ::1] cost, const double[::1] demand, const double[::1] supply,
          const double[:, ::1] lower, const double[:, ::1] upper, bint is_rounded, start):
    """Returns (outcome, culprit, (value, x, customer_dual, site_dual, basis)).

    Shapes must agree.
    """
    cdef Py_ssize_t customers = cost.shape[0], sites = cost.shape[1]
    flows, duals = np.zeros((customers, sites)), np.zeros(customers + sites + 1)
    basis = np.full(basis_length(customers, sites, upper is not None) + 1, -1, np.int64)
    if start is not None:
        shared = min(len(start), len(basis))
        basis[:shared] = start[:shared]
    cdef double[:, ::1] x = flows
    cdef double[::1] dual = duals
    cdef int64_t[::1] parents = basis
    cdef Transport problem = Transport(
        customers, sites, NULL, NULL, NULL, NULL, NULL, is_rounded,
        &parents[0], NULL, &dual[0], &dual[customers], 0, -1,
    )
    if customers:
        problem.demand = &demand[0]
    if sites:
        problem.supply = &supply[0]
    if customers and sites:
        problem.cost, problem.x = &cost[0, 0], &x[0, 0]
        if lower is not None:
            problem.lower = &lower[0, 0]
        if upper is not None:
            problem.upper = &upper[0, 0]
    cdef int outcome
    with nogil:
        outcome = transportation(&problem, True)
    return outcome, problem.culprit, (
        problem.value, flows, duals[:customers], duals[customers:customers + sites],
        basis[:len(basis) - 1],
    )


cdef int transportation(Transport* problem, bint interruptible) except -1 nogil:
    cdef Deadline deadline = deadline_in(INFINITY, interruptible)
    cdef Simplex simplex
    cdef Amounts amounts
    problem.culprit = -1
    if problem.customers + problem.sites >= 1 << 30:
        return BAD_INPUT
    resize(&simplex, problem.customers, problem.sites, problem.upper != NULL)
    simplex.cost = problem.cost
    if not (scan_costs(&simplex) and _scan_amounts(problem, &amounts)):
        return BAD_INPUT
    if problem.lower != NULL and not _take_off_lower_bounds(problem, &amounts):
        return INFEASIBLE
    _load_basis(problem, &simplex)

    cdef double stretch = _choose_unit(&amounts)
    if stretch > amounts.tolerance:
        return INFEASIBLE
    while True:
        _load_amounts(problem, &amounts, stretch, &simplex)
        if optimise(&simplex, &deadline) == 0:
            if stretch >= min(amounts.tolerance, 1e-12) or not has_costly_rounding_flow(&simplex):
                break
        elif stretch >= amounts.tolerance:
            problem.culprit = _unmet_customer(&simplex, &deadline)
            return INFEASIBLE
        stretch = min(max(100 * stretch, 1e-14), amounts.tolerance)
    _write_flows(problem, &simplex, -amounts.exponent)
    _write_duals(problem, &simplex)
    _store_basis(problem, &simplex)
    return SOLVED


cdef int _scan_amounts(const Transport* problem, Amounts* amounts) except -1 nogil:
    """Copy the amounts and set the tolerance. 0 if one is NaN or out of range."""
    cdef bint valid = True, whole = True
    cdef Py_ssize_t k, pairs = problem.customers * problem.sites
    cdef double total = 0
    amounts.demand.assign(problem.demand, problem.demand + problem.customers)
    amounts.supply.assign(problem.supply, problem.supply + problem.sites)
    for k in range(problem.customers):
        valid &= is_amount(problem.demand[k])
        whole &= is_whole(problem.demand[k])
        total += problem.demand[k]
    for k in range(problem.sites):
        valid &= problem.supply[k] >= 0
        whole &= is_whole(problem.supply[k])
    for k in range(pairs if problem.lower != NULL else 0):
        valid &= is_amount(problem.lower[k])
        whole &= is_whole(problem.lower[k])
    for k in range(pairs if problem.upper != NULL else 0):
        valid &= problem.upper[k] >= (problem.lower[k] if problem.lower != NULL else 0)
        whole &= is_whole(problem.upper[k])
    if problem.is_rounded:
        amounts.tolerance = TOLERANCE
    elif total >= 2.0 ** 53:
        amounts.tolerance = TOLERANCE_BEYOND_UNITS
    else:
        total = max(total, 1)
        amounts.tolerance = 0 if whole else rounding_allowance(total, TOLERANCE) / total
    return valid


cdef bint _take_off_lower_bounds(Transport* problem, Amounts* amounts) noexcept nogil:
    """False, with a culprit, if they alone are too much or use a forbidden pair."""
    cdef Py_ssize_t i, j, pair
    for i in range(problem.customers):
        problem.culprit = i
        for j in range(problem.sites):
            pair = i * problem.sites + j
            if problem.lower[pair] > 0 and problem.cost[pair] == INFINITY:
                return False
            amounts.demand[i] -= problem.lower[pair]
            amounts.supply[j] -= problem.lower[pair]
        if amounts.demand[i] < -amounts.tolerance * problem.demand[i]:
            return False
        if amounts.demand[i] <= min(1e-14, amounts.tolerance) * problem.demand[i]:
            amounts.demand[i] = 0
    for j in range(problem.sites):
        problem.culprit = problem.customers + j
        if amounts.supply[j] < 0 and amounts.supply[j] < -amounts.tolerance * problem.supply[j]:
            return False
        amounts.supply[j] = max(amounts.supply[j], 0)
    problem.culprit = -1
    return True


cdef double _choose_unit(Amounts* amounts) noexcept nogil:
    """Set the total and the exponent. Returns the stretch that the total supply needs."""
    cdef Sum balance = Sum(0, 0)    # the demands less the supplies
    cdef size_t k
    for k in range(amounts.demand.size()):
        add_to(&balance, amounts.demand[k])
    amounts.total = value_of(balance)
    for k in range(amounts.supply.size()):
        add_to(&balance, -min(amounts.supply[k], 2 * amounts.total))
    cdef double shortage = value_of(balance)
    frexp(amounts.total, &amounts.exponent)
    amounts.exponent = 59 - amounts.exponent
    if shortage <= 0:
        return 0
    # Lower bounds can leave so little that only the stretch of the whole supply covers it.
    return min(shortage / max(amounts.total - shortage, 0) + 1e-15, amounts.tolerance or INFINITY)


cdef void _load_amounts(const Transport* problem, const Amounts* amounts, double stretch,
                        Simplex* simplex) noexcept nogil:
    cdef double amount, most = 2 * amounts.total
    cdef size_t k
    for k in range(simplex.demand.size()):
        simplex.demand[k] = llrint(ldexp(amounts.demand[k], amounts.exponent))
    for k in range(simplex.supply.size()):
        amount = amounts.supply[k] + stretch * min(problem.supply[k], 1e300)
        simplex.supply[k] = <int64_t>ceil(ldexp(min(amount, most), amounts.exponent))
    for k in range(simplex.capacity.size()):
        amount = problem.upper[k] + stretch * min(problem.upper[k], 1e300)
        amount -= problem.lower[k] if problem.lower != NULL else 0
        simplex.capacity[k] = <int64_t>ceil(ldexp(min(amount, most), amounts.exponent))


cdef Py_ssize_t _unmet_customer(Simplex* simplex, Deadline* deadline) except -2 nogil:
    """Find a customer with unmet demand. After a warm start that may take a cold one."""
    cdef int i
    for _ in range(2):
        for i in range(simplex.tree.customers):
            if simplex.tree.node[i].parent == simplex.tree.root and simplex.demand[i] > 0:
                return i
        forget_basis(simplex)
        optimise(simplex, deadline)
    return -1


cdef void _write_flows(Transport* problem, const Simplex* simplex, int exponent) noexcept nogil:
    cdef const BasisTree* tree = &simplex.tree
    cdef const Node* node
    cdef Py_ssize_t pair
    cdef int k
    problem.value = 0
    for k in range(tree.root):
        node = &tree.node[k]
        if node.parent != tree.root:
            pair = pair_of(tree, k, node.parent)
            _ship(problem, pair, ldexp(<double>node.flow, exponent))
    for pair in range(<Py_ssize_t>simplex.at_upper.size()):
        if simplex.at_upper[pair]:
            _ship(problem, pair, ldexp(<double>simplex.capacity[pair], exponent))
    for pair in range(problem.customers * problem.sites if problem.lower != NULL else 0):
        _ship(problem, pair, problem.lower[pair])


cdef inline void _ship(Transport* problem, Py_ssize_t pair, double amount) noexcept nogil:
    if amount > 0:
        problem.x[pair] += amount
        problem.value += amount * problem.cost[pair]


cdef void _write_duals(Transport* problem, const Simplex* simplex) noexcept nogil:
    """Customers and sites that took no part get the highest duals that stay feasible."""
    cdef const BasisTree* tree = &simplex.tree
    cdef const double* row
    cdef double dual
    cdef Py_ssize_t i, j
    for j in range(problem.sites):
        dual = min(tree.site_dual[j], 0)
        if simplex.supply[j] == 0:
            dual = 0
            for i in range(problem.customers):
                if simplex.demand[i] > 0:
                    row = problem.cost + i * problem.sites
                    dual = min(dual, row[j] - customer_dual(tree, i))
        problem.site_dual[j] = dual
    for i in range(problem.customers):
        if simplex.demand[i] > 0:
            problem.customer_dual[i] = customer_dual(tree, i)
            continue
        row, dual = problem.cost + i * problem.sites, INFINITY
        for j in range(problem.sites):
            dual = min(dual, row[j] - problem.site_dual[j])
        problem.customer_dual[i] = dual if dual < INFINITY else 0


cdef void _load_basis(const Transport* problem, Simplex* simplex) noexcept nogil:
    cdef int k, root = simplex.tree.root
    cdef size_t pair
    cdef int64_t word
    for k in range(root):
        if 0 <= problem.basis[k] < root:
            simplex.tree.node[k].parent = <int>problem.basis[k]
    for pair in range(simplex.at_upper.size()):
        word = problem.basis[root + pair // 63]
        simplex.at_upper[pair] = word > 0 and (word >> (pair % 63)) & 1


cdef void _store_basis(Transport* problem, const Simplex* simplex) noexcept nogil:
    cdef int k, root = simplex.tree.root
    cdef size_t pair
    for k in range(root):
        problem.basis[k] = simplex.tree.node[k].parent
    for pair in range(simplex.at_upper.size()):
        if pair % 63 == 0:
            problem.basis[root + pair // 63] = 0
        problem.basis[root + pair // 63] |= (<int64_t>simplex.at_upper[pair]) << (pair % 63)
