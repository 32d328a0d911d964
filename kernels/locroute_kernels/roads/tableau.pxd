from libcpp.vector cimport vector


cdef struct Entry:
    int variable
    double value


cdef struct Variable:
    double lower, upper, cost, value
    bint is_basic
    int place       # its row if it is basic, and otherwise its column


cdef struct Tableau:
    # A small LP, min cost @ x within bounds. Each constraint is a variable too: its activity.
    # The tableau says how the basic variables change with the others.
    vector[Variable] variables
    vector[int] unused              # the indices of variables that were removed
    vector[int] basic, nonbasic     # the variable of each row, and of each column
    vector[double] entries          # (rows, stride)
    vector[double] reduced          # (stride,) the columns' reduced costs
    size_t stride
    long long pivots, work


cdef void clear(Tableau* lp) noexcept nogil
# Both return the new variable. A column has entries in constraints, and starts at 0.
cdef int add_column(Tableau* lp, double cost, double upper,
                    const vector[Entry]* entries) except -1 nogil
cdef int add_constraint(Tableau* lp, double lower, double upper,
                        const vector[Entry]* entries) except -1 nogil
# Takes a constraint that is basic, or a column that is not and has the value 0.
cdef int remove(Tableau* lp, int variable) except -1 nogil
cdef void set_bounds(Tableau* lp, int variable, double lower, double upper) noexcept nogil
cdef void set_cost(Tableau* lp, int variable, double cost) noexcept nogil
cdef double objective(const Tableau* lp) noexcept nogil

# Each returns whether it has reached an optimum within so many pivots. The first needs reduced
# costs of the right signs, and the second values within their bounds.
cdef bint dual_simplex(Tableau* lp, int pivots) noexcept nogil
cdef bint primal_simplex(Tableau* lp, int pivots) noexcept nogil


cdef inline double dual_of(const Tableau* lp, int variable) noexcept nogil:
    """Return its reduced cost. That of a constraint is its dual, or 0 for the index -1."""
    if variable < 0 or lp.variables[variable].is_basic:
        return 0
    return lp.reduced[lp.variables[variable].place]
