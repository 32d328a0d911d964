"""The simplex method on a dense tableau, for LPs of a few hundred rows that change all the time.

It takes microseconds to add a row or a column, or to copy the whole, where HiGHS takes a
millisecond to start a solve. It never factorises, so its errors grow until the caller builds it
anew. No bound may rest on it.
"""

from libc.math cimport INFINITY, fabs
from libc.string cimport memcpy, memset
from libcpp.vector cimport vector

from ..control cimport cloned_double
from ..lanes cimport LANES, Lanes, load, spread, total
from ..vectors cimport add_multiple

cdef double TOLERANCE = 1e-7    # on bounds and on reduced costs
cdef double LEAST_PIVOT = 1e-7
cdef double NOISE = 1e-12       # a smaller entry counts as 0


cdef void clear(Tableau* lp) noexcept nogil:
    lp.variables.clear()
    lp.unused.clear()
    lp.basic.clear()
    lp.nonbasic.clear()
    lp.pivots = 0


cdef inline double* _row(Tableau* lp, size_t row) noexcept nogil:
    return lp.entries.data() + row * lp.stride


cdef int _new_variable(Tableau* lp, Variable variable) except -1 nogil:
    if lp.unused.empty():
        lp.unused.push_back(lp.variables.size())
        lp.variables.push_back(variable)
    cdef int index = lp.unused.back()
    lp.unused.pop_back()
    lp.variables[index] = variable
    return index


cdef int _widen(Tableau* lp) except -1 nogil:
    cdef size_t row, stride = lp.stride + lp.stride // 4 + 64
    cdef vector[double] entries
    entries.resize(lp.basic.size() * stride)
    for row in range(lp.basic.size() if lp.stride else 0):
        memcpy(entries.data() + row * stride, _row(lp, row), lp.stride * sizeof(double))
    lp.entries.swap(entries)
    lp.reduced.resize(stride)
    lp.stride = stride
    return 0


cdef int add_column(Tableau* lp, double cost, double upper,
                    const vector[Entry]* entries) except -1 nogil:
    """A nonbasic constraint holds its activity, so the basic variables must make up for it."""
    cdef size_t t, row, column = lp.nonbasic.size()
    cdef const Variable* constraint
    cdef double value
    if column == lp.stride:
        _widen(lp)
    for row in range(lp.basic.size()):
        _row(lp, row)[column] = 0
    lp.reduced[column] = cost
    for t in range(entries.size()):
        constraint, value = &lp.variables[entries[0][t].variable], entries[0][t].value
        if constraint.is_basic:
            _row(lp, constraint.place)[column] += value
            continue
        lp.reduced[column] -= value * lp.reduced[constraint.place]
        for row in range(lp.basic.size()):
            _row(lp, row)[column] -= value * _row(lp, row)[constraint.place]
        lp.work += lp.basic.size()
    lp.nonbasic.push_back(_new_variable(lp, Variable(0, upper, cost, 0, False, column)))
    return lp.nonbasic.back()


cdef int add_constraint(Tableau* lp, double lower, double upper,
                        const vector[Entry]* entries) except -1 nogil:
    cdef size_t t, row = lp.basic.size(), columns = lp.nonbasic.size()
    cdef const Variable* variable
    cdef double activity = 0
    if not lp.stride:
        _widen(lp)
    lp.entries.resize((row + 1) * lp.stride)
    memset(_row(lp, row), 0, columns * sizeof(double))
    for t in range(entries.size()):
        variable = &lp.variables[entries[0][t].variable]
        activity += entries[0][t].value * variable.value
        if variable.is_basic:
            add_multiple(_row(lp, row), entries[0][t].value, _row(lp, variable.place), columns)
            lp.work += columns // 4
        else:
            _row(lp, row)[variable.place] += entries[0][t].value
    lp.basic.push_back(_new_variable(lp, Variable(lower, upper, 0, activity, True, row)))
    return lp.basic.back()


cdef int remove(Tableau* lp, int variable) except -1 nogil:
    """The last row or column takes its place."""
    cdef size_t row, place = lp.variables[variable].place
    cdef vector[int]* owners = &lp.basic if lp.variables[variable].is_basic else &lp.nonbasic
    cdef size_t last = owners.size() - 1
    if not lp.variables[variable].is_basic:
        lp.reduced[place] = lp.reduced[last]
        for row in range(lp.basic.size()):
            _row(lp, row)[place] = _row(lp, row)[last]
    elif place != last:
        memcpy(_row(lp, place), _row(lp, last), lp.nonbasic.size() * sizeof(double))
    owners[0][place], lp.variables[owners.back()].place = owners.back(), place
    owners.pop_back()
    lp.variables[variable].cost = 0
    lp.unused.push_back(variable)
    lp.work += lp.basic.size()
    return 0


cdef void _move(Tableau* lp, size_t column, double change) noexcept nogil:
    """Change a nonbasic variable, and the basic ones with it."""
    cdef size_t row
    lp.variables[lp.nonbasic[column]].value += change
    for row in range(lp.basic.size() if change else 0):
        lp.variables[lp.basic[row]].value += change * _row(lp, row)[column]


cdef void set_bounds(Tableau* lp, int variable, double lower, double upper) noexcept nogil:
    """Both must be finite. A nonbasic variable goes to the one that suits its reduced cost."""
    cdef Variable* own = &lp.variables[variable]
    if own.lower == lower and own.upper == upper:
        return
    own.lower, own.upper = lower, upper
    if not own.is_basic:
        _move(lp, own.place, (upper if lp.reduced[own.place] < 0 else lower) - own.value)
        own.value = upper if lp.reduced[own.place] < 0 else lower


cdef void set_cost(Tableau* lp, int variable, double cost) noexcept nogil:
    cdef Variable* own = &lp.variables[variable]
    if own.is_basic:
        add_multiple(lp.reduced.data(), cost - own.cost, _row(lp, own.place), lp.nonbasic.size())
    else:
        lp.reduced[own.place] += cost - own.cost
    own.cost = cost


cdef double objective(const Tableau* lp) noexcept nogil:
    cdef double value = 0
    cdef size_t t
    for t in range(lp.variables.size()):
        value += lp.variables[t].cost * lp.variables[t].value
    return value


cdef void _pivot(Tableau* lp, size_t row, size_t column, double bound) noexcept nogil:
    """Exchange the two variables. The one that leaves the basis has arrived at this bound."""
    cdef size_t other, columns = lp.nonbasic.size()
    cdef double* pivot_row = _row(lp, row)
    cdef double* line
    cdef double factor, inverse = 1 / pivot_row[column]
    cdef int leaving = lp.basic[row], entering = lp.nonbasic[column]
    _move(lp, column, (bound - lp.variables[leaving].value) * inverse)
    for other in range(columns):
        pivot_row[other] *= -inverse
    pivot_row[column] = inverse
    for other in range(lp.basic.size() + 1):
        if other == row:
            continue
        line = _row(lp, other) if other < lp.basic.size() else lp.reduced.data()
        factor, line[column] = line[column], 0
        if fabs(factor) > NOISE:
            add_multiple(line, factor, pivot_row, columns)
            lp.work += columns // 5
    lp.basic[row], lp.nonbasic[column] = entering, leaving
    lp.variables[entering].is_basic, lp.variables[entering].place = True, row
    lp.variables[leaving].is_basic, lp.variables[leaving].place = False, column
    lp.variables[leaving].value = bound
    lp.pivots, lp.work = lp.pivots + 1, lp.work + 8 * (columns + lp.basic.size())


cdef inline double _freedom(const Tableau* lp, size_t column) noexcept nogil:
    """Return 1 if a nonbasic variable may rise, -1 if it may fall, and 0 if it is fixed."""
    cdef const Variable* variable = &lp.variables[lp.nonbasic[column]]
    return 0 if variable.lower == variable.upper else -1 if variable.value == variable.upper else 1


cdef bint dual_simplex(Tableau* lp, int pivots) noexcept nogil:
    cdef const Variable* leaving
    cdef int row, column
    for _ in range(pivots):
        row = _steepest_row(lp)
        if row < 0:
            return True
        leaving = &lp.variables[lp.basic[row]]
        column = _entering_column(lp, row, 1 if leaving.value < leaving.lower else -1)
        if column < 0:
            return False
        _pivot(lp, row, column, leaving.lower if leaving.value < leaving.lower else leaving.upper)
    return False


cdef int _steepest_row(Tableau* lp) noexcept nogil:
    """Return the row whose variable is farthest out of bounds for the row's length, or -1."""
    cdef const Variable* variable
    cdef double excess, score, best = 0
    cdef int row, chosen = -1
    for row in range(<int>lp.basic.size()):
        variable = &lp.variables[lp.basic[row]]
        excess = max(variable.lower - variable.value, variable.value - variable.upper)
        if excess > TOLERANCE and excess * excess > best:
            score = excess * excess / (1 + _square(_row(lp, row), lp.nonbasic.size()))
            lp.work += lp.nonbasic.size() // 4
            if score > best:
                best, chosen = score, row
    return chosen


cdef int _entering_column(Tableau* lp, int row, double sign) noexcept nogil:
    """Harris's ratio test: of the columns that nearly tie, take the one of the largest pivot.

    `sign` is 1 if the row's variable must rise.
    """
    cdef const double* line = _row(lp, row)
    cdef double freedom, pivot, largest = 0, limit = INFINITY
    cdef int column, chosen = -1, columns = lp.nonbasic.size()
    for column in range(columns):
        if fabs(line[column]) > LEAST_PIVOT:
            freedom = _freedom(lp, column)
            pivot = sign * freedom * line[column]
            if pivot > 0:
                limit = min(limit, (max(freedom * lp.reduced[column], 0) + TOLERANCE) / pivot)
    for column in range(columns):
        if fabs(line[column]) > max(largest, LEAST_PIVOT):
            freedom = _freedom(lp, column)
            pivot = sign * freedom * line[column]
            if pivot > 0 and freedom * lp.reduced[column] <= limit * pivot:
                largest, chosen = pivot, column
    return chosen


cdef bint primal_simplex(Tableau* lp, int pivots) noexcept nogil:
    cdef Variable* variable
    cdef double sign, step
    cdef int row, column
    for _ in range(pivots):
        column = _steepest_column(lp)
        if column < 0:
            return True
        sign, variable = _freedom(lp, column), &lp.variables[lp.nonbasic[column]]
        row = _leaving_row(lp, column, sign, &step)
        if step < variable.upper - variable.lower:
            variable = &lp.variables[lp.basic[row]]
            _pivot(lp, row, column,
                   variable.upper if sign * _row(lp, row)[column] > 0 else variable.lower)
        elif variable.upper - variable.lower < INFINITY:
            _move(lp, column, sign * (variable.upper - variable.lower))
            variable.value = variable.upper if sign > 0 else variable.lower
        else:
            return False
    return False


cdef int _steepest_column(Tableau* lp) noexcept nogil:
    """Return the column that gains most for its length, or -1."""
    cdef double gain, square, best = 0
    cdef int column, chosen = -1
    cdef size_t row
    for column in range(<int>lp.nonbasic.size()):
        gain = -lp.reduced[column] * _freedom(lp, column)
        if gain > 10 * TOLERANCE and gain * gain > 4 * best:
            square = 1
            for row in range(lp.basic.size()):
                square += _row(lp, row)[column] * _row(lp, row)[column]
            lp.work += lp.basic.size()
            if gain * gain > best * square:
                best, chosen = gain * gain / square, column
    return chosen


cdef int _leaving_row(Tableau* lp, int column, double sign, double* step) noexcept nogil:
    """Do Harris's test for the rows. Output: the `step` that the entering variable can take."""
    cdef double rate, largest = 0, limit = INFINITY
    cdef int row, chosen = -1
    step[0] = INFINITY
    for row in range(<int>lp.basic.size()):
        rate = sign * _row(lp, row)[column]
        if fabs(rate) > LEAST_PIVOT:
            limit = min(limit, (_room(lp, row, rate) + TOLERANCE) / fabs(rate))
    for row in range(<int>lp.basic.size() if limit < INFINITY else 0):
        rate = sign * _row(lp, row)[column]
        if fabs(rate) > max(largest, LEAST_PIVOT) and _room(lp, row, rate) <= limit * fabs(rate):
            largest, chosen, step[0] = fabs(rate), row, _room(lp, row, rate) / fabs(rate)
    return chosen


cdef inline double _room(const Tableau* lp, int row, double rate) noexcept nogil:
    cdef const Variable* variable = &lp.variables[lp.basic[row]]
    return max(variable.upper - variable.value if rate > 0 else variable.value - variable.lower, 0)


cdef cloned_double _square(const double* values, size_t count) noexcept nogil:
    cdef Lanes lanes, sums = spread(0)
    cdef size_t t = 0
    while t + LANES <= count:
        lanes = load(values + t)
        sums += lanes * lanes
        t += LANES
    cdef double square = total(sums)
    for t in range(t, count):
        square += values[t] * values[t]
    return square
