"""A rough and quick solver for the master's LP: the primal-dual hybrid gradient method.

For min cost @ x with A x >= at_least and 0 <= x <= upper, one step T from z = (x, dual) is

    x'    = clip(x - primal_step * (cost - dual @ A), 0, upper)
    dual' = clip(dual + dual_step * (at_least - A (2 x' - x)), least_dual, most_dual).

A dual that may be negative makes its row an equation. The steps are reflected and drawn back to the
first point, z <- (k + 1) / (k + 2) (2 T(z) - z) + z_0 / (k + 2), as in Lu and Yang's "Restarted
Halpern PDHG for linear programming".
"""

from libcpp.vector cimport vector

from ..containers cimport refill


cdef struct Side:
    # The variables, or the duals.
    int count
    const double* step
    double* value           # z
    vector[double] first    # z_0
    vector[double] stepped  # T(z)


cdef struct Program:
    const int* start        # the matrix, column by column
    const int* row
    const double* entry
    const double* cost
    const double* upper
    const double* at_least
    const double* least_dual
    const double* most_dual
    vector[double] activity     # A (2 x' - x)


def iterate(const int[::1] start, const int[::1] row, const double[::1] entry,
            const double[::1] cost, const double[::1] upper, const double[::1] at_least,
            const double[::1] least_dual, const double[::1] most_dual,
            const double[::1] primal_step, const double[::1] dual_step,
            double[::1] x, double[::1] dual, int steps):
    """Make these steps from `x` and `dual`, and write the last T(z) into them.

    The matrix is given column by column.
    """
    cdef Program program
    cdef Side primal, duals
    cdef int k
    if not x.shape[0] == cost.shape[0] == upper.shape[0] == start.shape[0] - 1:
        raise ValueError("x, cost, upper and start must agree on the columns")
    program.start, program.row, program.entry = &start[0], &row[0], &entry[0]
    program.cost, program.upper, program.at_least = &cost[0], &upper[0], &at_least[0]
    program.least_dual, program.most_dual = &least_dual[0], &most_dual[0]
    with nogil:
        _begin(&primal, &x[0], &primal_step[0], x.shape[0])
        _begin(&duals, &dual[0], &dual_step[0], dual.shape[0])
        for k in range(steps):
            _step_primal(&program, &primal, &duals)
            _step_dual(&program, &duals)
            _move(&primal, k, k == steps - 1)
            _move(&duals, k, k == steps - 1)


cdef int _begin(Side* side, double* value, const double* step, int count) except -1 nogil:
    side.count, side.value, side.step = count, value, step
    side.first.assign(value, value + count)
    side.stepped.resize(count)
    return 0


cdef int _step_primal(Program* program, Side* primal, const Side* duals) except -1 nogil:
    cdef int column, t
    cdef double reduced, stepped, ahead
    refill(&program.activity, duals.count, 0)
    for column in range(primal.count):
        reduced = program.cost[column]
        for t in range(program.start[column], program.start[column + 1]):
            reduced -= program.entry[t] * duals.value[program.row[t]]
        stepped = primal.value[column] - primal.step[column] * reduced
        stepped = primal.stepped[column] = min(max(stepped, 0), program.upper[column])
        ahead = 2 * stepped - primal.value[column]
        if ahead != 0:
            for t in range(program.start[column], program.start[column + 1]):
                program.activity[program.row[t]] += program.entry[t] * ahead
    return 0


cdef void _step_dual(Program* program, Side* duals) noexcept nogil:
    cdef int row
    cdef double stepped
    for row in range(duals.count):
        stepped = duals.step[row] * (program.at_least[row] - program.activity[row])
        stepped = max(duals.value[row] + stepped, program.least_dual[row])
        duals.stepped[row] = min(stepped, program.most_dual[row])


cdef void _move(Side* side, int k, bint is_last) noexcept nogil:
    cdef int t
    cdef double reflected, pull = 1.0 / (k + 2)
    for t in range(side.count):
        if is_last:
            side.value[t] = side.stepped[t]
        else:
            reflected = 2 * side.stepped[t] - side.value[t]
            side.value[t] = (1 - pull) * reflected + pull * side.first[t]
