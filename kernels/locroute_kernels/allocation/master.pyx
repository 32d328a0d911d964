"""The master problem of branch-and-price, by a dense primal simplex.

It is solved thousands of times a second, with a few pivots each, where a call of HiGHS would cost
far more than the pivots. No bound depends on its accuracy.
"""

from libc.math cimport INFINITY, fabs
from libc.stdint cimport uint64_t
from libcpp.algorithm cimport nth_element
from libcpp.vector cimport vector

from ..containers cimport copy_into, refill
from ..rng cimport random_unit
from ..vectors cimport add_multiple

cdef int MOST_WORK = 100_000_000    # of one solve, so that a large master lets the clock be read
cdef int MOST_ROWS = 10_000         # beyond this, MOST_WORK does not pay for a single pivot
cdef double LEAST_PIVOT = 1e-7
cdef double HARRIS_TOLERANCE = 1e-12      # by which an amount may go negative for a larger pivot


cdef int reset(Master* master, int customers, int facilities, double tolerance) except -1 nogil:
    cdef uint64_t random = 0
    cdef int k, rows = customers + facilities
    if not 0 < rows <= MOST_ROWS:
        with gil:
            raise ValueError(f"the master problem takes 1 to {MOST_ROWS} rows, got {rows}")
    master.rows, master.fixed, master.tolerance = rows, rows + customers, tolerance
    master.columns.resize(master.fixed)
    for k in range(master.fixed):
        master.columns[k].cost, master.columns[k].location = 0, -1
        refill(&master.columns[k].entries, 1, Entry(k % rows, 1 if k < rows else -1))
    refill(&master.rhs, rows, 1)
    for k in range(customers):
        master.rhs[k] -= tolerance * random_unit(&random)
    master.dual.resize(rows)
    return _forget_basis(master)


cdef int _forget_basis(Master* master) except -1 nogil:
    cdef int row
    master.basis.resize(master.rows)
    copy_into(&master.amount, &master.rhs)
    refill(&master.inverse, master.rows * master.rows, 0)
    for row in range(master.rows):
        master.basis[row], master.inverse[row * master.rows + row] = row, 1
    return 0


cdef double optimise(Master* master) except? -1e300 nogil:
    cdef double objective = 0
    cdef int row, entering
    if _has_drifted(master):
        _forget_basis(master)
    _compute_duals(master)
    for _ in range(min(20 * master.rows, MOST_WORK // (master.rows * master.rows))):
        entering = _entering(master)
        if entering < 0 or not _pivot(master, entering):
            break
    for row in range(master.rows):
        objective += master.amount[row] * master.columns[master.basis[row]].cost
    return objective


cdef int _has_drifted(Master* master) except -1 nogil:
    cdef Column* column
    cdef Entry entry
    cdef int row
    cdef size_t t
    copy_into(&master.direction, &master.rhs)
    for row in range(master.rows):
        column = &master.columns[master.basis[row]]
        for t in range(column.entries.size()):
            entry = column.entries[t]
            master.direction[entry.row] -= entry.value * master.amount[row]
    for row in range(master.rows):
        if not fabs(master.direction[row]) < 1e-7:
            return True
    return False


cdef void _compute_duals(Master* master) noexcept nogil:
    cdef int row, k
    cdef double total
    for k in range(master.rows):
        master.direction[k] = master.columns[master.basis[k]].cost
    for row in range(master.rows):
        total = 0
        for k in range(master.rows):
            total += master.inverse[row * master.rows + k] * master.direction[k]
        master.dual[row] = total


cdef int _entering(Master* master) noexcept nogil:
    """Return the column of the most negative reduced cost (Dantzig's rule), or -1."""
    cdef Column* column
    cdef double reduced, least = -master.tolerance
    cdef int chosen = -1
    cdef size_t k, t
    for k in range(master.columns.size()):
        column = &master.columns[k]
        reduced = column.cost
        for t in range(column.entries.size()):
            reduced -= column.entries[t].value * master.dual[column.entries[t].row]
        column.reduced = reduced
        if reduced < least:
            least, chosen = reduced, k
    master.work += 10 * master.columns.size() + master.rows * master.rows // 3
    return chosen


cdef int _pivot(Master* master, int entering) except -1 nogil:
    """Bring a column into the basis, and update the inverse and the duals. 0 if none can leave."""
    cdef int row, leaving, rows = master.rows
    cdef double factor
    cdef double* part
    cdef Entry entry
    cdef size_t t
    refill(&master.direction, rows, 0)
    cdef double* direction = master.direction.data()
    for t in range(master.columns[entering].entries.size()):
        entry = master.columns[entering].entries[t]
        add_multiple(direction, entry.value, &master.inverse[entry.row * rows], rows)
    leaving = _leaving(master)
    if leaving < 0:
        return 0
    factor = max(master.amount[leaving], 0) / direction[leaving]
    add_multiple(master.amount.data(), -factor, direction, rows)
    master.amount[leaving], master.basis[leaving] = factor, entering
    for row in range(rows):
        part = &master.inverse[row * rows]
        if fabs(part[leaving]) > 1e-14:
            factor = part[leaving] / direction[leaving]
            add_multiple(part, -factor, direction, rows)
            part[leaving] = factor
            master.dual[row] += factor * master.columns[entering].reduced
    return 1


cdef int _leaving(const Master* master) noexcept nogil:
    """Harris's ratio test."""
    cdef double step = INFINITY, largest = LEAST_PIVOT
    cdef int row, leaving = -1
    for row in range(master.rows):
        if master.direction[row] > LEAST_PIVOT:
            step = min(
                step, (max(master.amount[row], 0) + HARRIS_TOLERANCE) / master.direction[row]
            )
    for row in range(master.rows):
        if master.direction[row] > largest and master.amount[row] <= step * master.direction[row]:
            largest, leaving = master.direction[row], row
    return leaving


cdef int drop_worst(Master* master, size_t kept) except -1 nogil:
    """Keep the basis, and about this many columns of the least reduced costs."""
    cdef vector[double] reduced
    cdef vector[int] new_index
    cdef size_t k, count = master.fixed
    new_index.resize(master.columns.size())
    for k in range(<size_t>master.rows):
        master.columns[master.basis[k]].reduced = -INFINITY
    for k in range(<size_t>master.fixed, master.columns.size()):
        reduced.push_back(master.columns[k].reduced)
    if reduced.size() <= kept:
        return 0
    nth_element(reduced.begin(), reduced.begin() + kept, reduced.end())
    for k in range(master.columns.size()):
        new_index[k] = k
        if k >= <size_t>master.fixed and master.columns[k].reduced <= reduced[kept]:
            master.columns[count].cost = master.columns[k].cost
            master.columns[count].location = master.columns[k].location
            master.columns[count].entries.swap(master.columns[k].entries)
            new_index[k], count = count, count + 1
    master.columns.resize(count)
    for k in range(<size_t>master.rows):
        master.basis[k] = new_index[master.basis[k]]
    return 0
