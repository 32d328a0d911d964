# The 0-1 knapsack by dynamic programming on an expanding core, after Pisinger. The module that
# includes this file defines the type `number`.
#
# Everything counts from the break solution, which takes the items by falling ratio up to the first
# that does not fit. A *flip* adds an item that it leaves out, or removes one that it takes. Flips
# join the core from the break item's ratio r outwards. A *state* is a set of the core's flips. It
# is dropped once another state dominates it, or once its bound cannot beat the incumbent:
#
#     bound(state) = gain - excess * (r_add if excess <= 0 else r_remove)
#
# where r_add and r_remove are the best ratios outside the core at which weight can still be added
# or removed. A flip never joins the core if the Dembo-Hammer bound on solutions that have it,
#
#     bound(flip) = r * room - |profit - r * weight|,
#
# cannot beat the incumbent.

from libc.math cimport INFINITY, fabs
from libc.stdint cimport uint64_t
from libcpp.algorithm cimport make_heap, pop_heap
from libcpp.vector cimport vector

from ..containers cimport copy_into
from ..control cimport Deadline, expired
from .cardinality cimport Candidate, cardinality_bound

cdef size_t MANY_STATES = 128       # from here on, costlier bounds and heuristics pay
cdef size_t MOST_STATES = 1 << 20   # from here on, the other flips are enumerated instead


cdef struct Flip:
    number weight, profit   # both negative for a removal
    double priority         # the ratio, negated for a removal: the highest is tried first
    Py_ssize_t index


cdef struct State:
    number excess           # its weight less the capacity
    number gain             # its profit less that of the break solution
    uint64_t recent         # its flips within the current block of 64
    Py_ssize_t older        # the position of its earlier blocks in `trail`, or -1


cdef struct Block:
    uint64_t flips
    Py_ssize_t older


cdef struct Core:
    vector[Flip] additions, removals    # heaps of the flips not yet tried
    vector[Flip] tried
    vector[State] states, merged        # rising in excess and in gain
    vector[Block] trail                 # the states' earlier flips, to trace a solution back

    number room                         # what the break solution leaves of the capacity
    double break_ratio                  # the ratio that separates additions from removals
    double least_improvement            # a bound must exceed the best gain by this to count
    double upper_bound                  # no gain is larger
    bint is_subset_sum                  # then a full knapsack is optimal, whatever the rounding

    number best_gain
    State best                          # the best solution is this state, ...
    size_t best_block                   # ... whose recent flips are those of this block, ...
    vector[Py_ssize_t] best_extra       # ... and the flips of these items


cdef bint _has_lower_priority(const Flip& one, const Flip& other) noexcept nogil:
    return one.priority < other.priority


cdef inline double _reduced_cost(const Core* core, const Flip* flip) noexcept nogil:
    """Return what the flip takes off the LP bound."""
    return fabs(<double>flip.profit - core.break_ratio * <double>flip.weight)


cdef inline bint _is_useful(const Core* core, const Flip* flip) noexcept nogil:
    return core.break_ratio * <double>core.room - _reduced_cost(core, flip) > _cutoff(core)


cdef inline double _cutoff(const Core* core) noexcept nogil:
    return <double>core.best_gain + core.least_improvement


cdef inline bint _is_proven(const Core* core) noexcept nogil:
    return core.upper_bound <= _cutoff(core) or (
        core.is_subset_sum and core.best_gain == core.room
    )


cdef int search_core(Core* core, Deadline* deadline) except -1 nogil:
    """Find the best set of flips. Returns 1 if that is proven, and 0 if the time ran out."""
    cdef size_t effort = 0, next_pairing = 0
    cdef bint adds = True
    core.best = State(-core.room, 0, 0, -1)
    core.best_block = 0
    core.states.reserve(2 * MANY_STATES)
    core.merged.reserve(2 * MANY_STATES)
    core.states.push_back(core.best)
    make_heap(core.additions.begin(), core.additions.end(), _has_lower_priority)
    make_heap(core.removals.begin(), core.removals.end(), _has_lower_priority)
    while not (core.states.empty() or _is_proven(core)):
        _drop_useless(core, core.additions)
        _drop_useless(core, core.removals)
        if core.additions.empty() and core.removals.empty():
            break
        if core.states.size() > MOST_STATES:
            return _enumerate_rest(core, deadline)
        adds = core.removals.empty() or (not adds and not core.additions.empty())
        _try_flip(core, _pop(core.additions) if adds else _pop(core.removals))
        effort += core.states.size()
        if core.states.size() >= MANY_STATES:
            if expired(deadline):
                return 0
            if effort > next_pairing + core.additions.size() + core.removals.size():
                _pair_with(core, core.additions)
                _pair_with(core, core.removals)
                _tighten_upper_bound(core)
                next_pairing = 3 * effort
    return 1


cdef void apply_best(const Core* core, unsigned char* x) noexcept nogil:
    """In and out: x (count,) holds the break solution, and then the incumbent."""
    cdef Block block = Block(core.best.recent, core.best.older)
    cdef size_t t, first = 64 * core.best_block
    while True:
        for t in range(64):
            if (block.flips >> t) & 1:
                x[core.tried[first + t].index] ^= 1
        if block.older < 0:
            break
        block, first = core.trail[block.older], first - 64
    for t in range(core.best_extra.size()):
        x[core.best_extra[t]] ^= 1


cdef inline Flip _pop(vector[Flip]& heap) noexcept nogil:
    pop_heap(heap.begin(), heap.end(), _has_lower_priority)
    cdef Flip flip = heap.back()
    heap.pop_back()
    return flip


cdef inline void _drop_useless(const Core* core, vector[Flip]& heap) noexcept nogil:
    while not heap.empty() and not _is_useful(core, &heap[0]):
        _pop(heap)


cdef inline void _set_incumbent(Core* core, const State* state, number gain) noexcept nogil:
    core.best, core.best_gain = state[0], gain
    core.best_block = (core.tried.size() - 1) // 64
    core.best_extra.clear()


cdef int _try_flip(Core* core, Flip flip) except -1 nogil:
    """Merge the states with their flipped copies, and keep those that can still win."""
    if core.tried.size() % 64 == 0 and not core.tried.empty():
        _close_block(core)
    cdef uint64_t bit = (<uint64_t>1) << (core.tried.size() % 64)
    core.tried.push_back(flip)
    cdef double adding_ratio = 0 if core.additions.empty() else core.additions[0].priority
    cdef double removing_ratio = INFINITY if core.removals.empty() else -core.removals[0].priority
    cdef size_t count = core.states.size(), plain = 0, flipped = 0, kept = 0
    core.merged.resize(2 * count)
    cdef const State* states = core.states.data()
    cdef number highest = min(states[0].gain, states[0].gain + flip.profit)
    cdef State state
    while plain < count or flipped < count:
        if flipped == count or (
            plain < count and states[plain].excess <= states[flipped].excess + flip.weight
        ):
            state = states[plain]
            plain += 1
        else:
            state = states[flipped]
            state.excess += flip.weight
            state.gain += flip.profit
            state.recent |= bit
            flipped += 1
        if state.gain <= highest and plain + flipped > 1:
            continue
        highest = state.gain
        if state.excess <= 0 and state.gain > core.best_gain:
            _set_incumbent(core, &state, state.gain)
        if <double>state.gain - <double>state.excess * (
            adding_ratio if state.excess <= 0 else removing_ratio
        ) > _cutoff(core):
            kept -= kept > 0 and core.merged[kept - 1].excess == state.excess
            core.merged[kept] = state
            kept += 1
    core.merged.resize(kept)
    core.states.swap(core.merged)
    return 0


cdef int _close_block(Core* core) except -1 nogil:
    cdef size_t t
    for t in range(core.states.size()):
        core.trail.push_back(Block(core.states[t].recent, core.states[t].older))
        core.states[t].recent, core.states[t].older = 0, core.trail.size() - 1
    return 0


cdef inline bint _complete(Core* core, number weight, number profit) noexcept nogil:
    """Join further flips to the best state with room for them. True for a new incumbent."""
    cdef const State* state = core.states.data()
    cdef size_t half, count = core.states.size()
    while count > 1:
        half = count // 2
        state += half * (state[half].excess + weight <= 0)
        count -= half
    if state.excess + weight > 0 or state.gain + profit <= core.best_gain:
        return False
    _set_incumbent(core, state, state.gain + profit)
    return True


cdef int _pair_with(Core* core, vector[Flip]& flips) except -1 nogil:
    """Try each flip outside the core with the best state for it, as a primal heuristic.

    One such flip often fills the knapsack long before the core would reach it.
    """
    cdef size_t t
    for t in range(flips.size()):
        if _complete(core, flips[t].weight, flips[t].profit):
            core.best_extra.push_back(flips[t].index)
    return 0


cdef int _tighten_upper_bound(Core* core) except -1 nogil:
    """Apply the cardinality bound to the items that the Dembo-Hammer test has not fixed."""
    cdef vector[Candidate] candidates
    cdef Sum capacity = Sum(core.room, 0), taken = Sum(0, 0)
    cdef vector[Flip]* groups[3]
    cdef Flip flip
    cdef size_t group, t
    groups[0], groups[1], groups[2] = &core.tried, &core.additions, &core.removals
    for group in range(3):
        for t in range(groups[group].size()):
            flip = groups[group][0][t]
            if _is_useful(core, &flip):
                candidates.push_back(
                    Candidate(fabs(<double>flip.profit), fabs(<double>flip.weight))
                )
                if flip.weight < 0:
                    add_to(&capacity, -flip.weight)
                    add_to(&taken, -flip.profit)
    cdef double bound = cardinality_bound(
        candidates, <double>value_of(capacity), <double>(value_of(taken) + core.best_gain)
    ) - <double>value_of(taken)
    core.upper_bound = min(core.upper_bound, max(bound, <double>core.best_gain))
    return 0


cdef struct Rest:
    vector[Flip] flips          # those left when the states grew too many
    vector[number] removable    # the weight that flips[:t] can take off (negative)
    vector[number] addable      # the profit that they can add
    vector[Py_ssize_t] chosen
    size_t visits


cdef int _enumerate_rest(Core* core, Deadline* deadline) except -1 nogil:
    """Look each set of the other flips up in the states (Horowitz and Sahni), in fixed memory."""
    cdef Rest rest
    cdef double bound = -INFINITY
    cdef size_t t
    while not (core.additions.empty() and core.removals.empty()):
        if not core.additions.empty():
            rest.flips.push_back(_pop(core.additions))
        if not core.removals.empty():
            rest.flips.push_back(_pop(core.removals))
    rest.removable.push_back(0)
    rest.addable.push_back(0)
    for t in range(rest.flips.size()):
        rest.removable.push_back(rest.removable[t] + min(rest.flips[t].weight, 0))
        rest.addable.push_back(rest.addable[t] + max(rest.flips[t].profit, 0))
    for t in range(core.states.size()):
        bound = max(
            bound, <double>core.states[t].gain - core.break_ratio * <double>core.states[t].excess
        )
    rest.visits = 0
    return _descend(core, &rest, rest.flips.size(), 0, 0, bound, deadline)


cdef int _descend(Core* core, Rest* rest, size_t count, number weight, number profit,
                  double bound, Deadline* deadline) except -1 nogil:
    """Extend `rest.chosen` by each set of the first `count` flips. 0 if the time ran out."""
    cdef size_t t
    cdef Flip* flip
    if _complete(core, weight, profit):
        copy_into(&core.best_extra, &rest.chosen)
    rest.visits += 1
    if rest.visits % 1024 == 0 and expired(deadline):
        return 0
    for t in range(count):
        flip = &rest.flips[t]
        if _is_proven(core):
            break
        if (bound - _reduced_cost(core, flip) <= _cutoff(core)
                or core.states[0].excess + weight + flip.weight + rest.removable[t] > 0
                or core.states.back().gain + profit + flip.profit + rest.addable[t]
                <= core.best_gain):
            continue
        rest.chosen.push_back(flip.index)
        if not _descend(core, rest, t, weight + flip.weight, profit + flip.profit,
                        bound - _reduced_cost(core, flip), deadline):
            return 0
        rest.chosen.pop_back()
    return 1
