"""The paths from one depot that no other path dominates, by a labelling algorithm.

Labels are settled level by level. A label A dominates a label B at the same node if it has no
higher level, load or time, remembers no customer that B does not, and

    cost(A) + the penalties of the cuts that are odd in A and not in B <= cost(B).

Pricing needs only the first half of the levels, from either end of a route. The second half is
grown to eliminate arcs and to enumerate routes, and only where a completion is cheap enough.
"""

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport uint64_t
from libcpp.algorithm cimport sort
from libcpp.vector cimport vector

from ..containers cimport refill
from ..control cimport expired
from .bits cimport sum_over
from .graph cimport Arc
from .ng_sets cimport carried
from .prices cimport enter, load_penalty, shared_penalty

MOST_SUBSET_ROWS = 64 * WORDS

cdef int ARC_WORK = 3, COMPARISON_WORK = 2, LABEL_WORK = 80
cdef int WORK_BETWEEN_LOOKS = 1_000_000


cdef int is_spent(Budget* budget, size_t labels) except -1 nogil:
    """Return whether the search must give up, with so many labels in its memory."""
    if budget.work >= budget.next_look:
        budget.next_look = budget.work + WORK_BETWEEN_LOOKS
        if expired(&budget.deadline):
            budget.most_work = 0
    return budget.work >= budget.most_work or labels > budget.most_labels


cdef inline bint _is_cheaper(const Label& one, const Label& other) noexcept nogil:
    return one.cost < other.cost


@cython.final
cdef class Labels:
    cdef int grow_first_half(self) except -1 nogil:
        """Settle the labels of up to half the room. Return whether the budget was enough."""
        cdef int t, nodes = self.graph.depot + 1
        cdef Label root
        self.settled.resize(nodes)
        self.waiting.resize(self.graph.room + 1)
        for t in range(nodes):
            self.settled[t].clear()
        for t in range(self.graph.room + 1):
            self.waiting[t].clear()
        self.steps.clear()
        refill(&self.ceiling, nodes, INFINITY)
        refill(&self.ceiling_use, nodes * self.is_coarse, Use(0, 0))
        self.count = self.ceiling_levels = 1
        root.cost = root.load = root.time = 0
        root.memory, root.step, root.node, root.level = 0, -1, self.graph.depot, 0
        for t in range(WORDS):
            root.odd[t] = 0
        self.waiting[0].push_back(root)
        return self._settle_levels(0, self.graph.room // 2)

    cdef int bound_completions(self, Labels opposite, int first_level,
                               double limit) except -1 nogil:
        """From this level on, grow only labels that the opposite ones complete under the limit.

        rest[i, r] = the least over the arcs (i, j) of cost_ij + opposite.least[j, r - units_ij]
        """
        cdef int node, t, room, levels = self.graph.room + 1
        cdef const Arc* arc
        cdef const double* onward
        cdef double* rest
        self.bounded_from, self.limit = first_level, limit
        refill(&self.rest, (self.graph.depot + 1) * levels, INFINITY)
        for node in range(self.graph.depot):
            rest = &self.rest[node * levels]
            for t in range(self.graph.first[node], self.graph.first[node + 1]):
                arc = &self.graph.arcs[t]
                onward = &opposite.least[arc.head * levels]
                for room in range(arc.units, levels - first_level):
                    rest[room] = min(rest[room], arc.cost + onward[room - arc.units])
        self.budget.work += self.graph.arcs.size() * levels // 4
        return 0

    cdef int grow_second_half(self) except -1 nogil:
        """Settle the other labels. Their completions must be bounded."""
        cdef int node, half = self.graph.room // 2
        cdef size_t t
        self._fill_ceiling(min(half + self.graph.most_units, self.graph.room))
        for node in range(self.graph.depot + 1):
            for t in range(self.settled[node].size()):
                self._extend(&self.settled[node][t], half + 1, self.graph.room)
            if is_spent(self.budget, self.count):
                return False
        return self._settle_levels(half + 1, self.graph.room)

    cdef const Label* partner(self, const Label* label, const Arc* arc, uint64_t memory,
                              double* limit, bint takes_first) noexcept nogil:
        """Return the label here that best completes an opposite `label` by way of `arc`, or NULL.

        The route must cost less than `limit`, which is lowered to its cost. `memory` is what the
        opposite label carries to the arc's head. With `takes_first`, any such label will do.
        """
        cdef vector[Label]* front = &self.settled[arc.head]
        cdef const Label* other = front.data() + front.size()
        cdef const Label* best = NULL
        cdef double cost, before = label.cost + arc.cost
        cdef double load = self.graph.capacity - label.load
        cdef double time = self.graph.max_duration - label.time - arc.time
        cdef int room = self.graph.room - label.level - arc.units
        while other != front.data():
            other -= 1
            if before + other.cost >= limit[0]:
                break
            if other.memory & memory or other.level > room:
                continue
            if other.load <= load and other.time <= time:
                cost = before + other.cost
                cost += shared_penalty(self.prices, self.words, label.odd, other.odd)
                cost += load_penalty(self.prices, self.graph.depot_place, label.load + other.load)
                if cost < limit[0]:
                    best, limit[0] = other, cost
                    if takes_first:
                        break
        self.budget.work += 10 + 2 * COMPARISON_WORK * (front.data() + front.size() - other)
        return best

    cdef int write_path(self, int step, vector[int]* nodes) except -1 nogil:
        """Append the customers of the path that ends with this step, from there to the depot."""
        while self.steps[step].previous >= 0:
            nodes.push_back(self.steps[step].node)
            step = self.steps[step].previous
        return 0

    cdef int _settle_levels(self, int first, int last) except -1 nogil:
        cdef int level
        cdef size_t t
        cdef vector[Label]* waiting
        for level in range(first, last + 1):
            waiting = &self.waiting[level]
            self._fill_ceiling(min(level + self.graph.most_units, last))
            sort(waiting.begin(), waiting.end(), _is_cheaper)
            for t in range(waiting.size()):
                if self._is_dominated(&waiting[0][t]):
                    self.count -= 1
                    continue
                self._settle(&waiting[0][t])
                self._extend(&waiting[0][t], first, last)
                if is_spent(self.budget, self.count):
                    return False
            waiting.clear()
        self._tabulate_least()
        return True

    cdef int _fill_ceiling(self, int last) except -1 nogil:
        """Carry the ceiling on, up to this level."""
        cdef int t, nodes = self.graph.depot + 1
        if last < self.ceiling_levels:
            return 0
        self.ceiling.resize((last + 1) * nodes)
        self.ceiling_use.resize((last + 1) * nodes * self.is_coarse)
        for t in range(self.ceiling_levels * nodes, (last + 1) * nodes):
            self.ceiling[t] = self.ceiling[t - nodes]
        for t in range(self.ceiling_levels * nodes, (last + 1) * nodes * self.is_coarse):
            self.ceiling_use[t] = self.ceiling_use[t - nodes]
        self.ceiling_levels = last + 1
        return 0

    cdef inline bint _is_dominated(self, const Label* label) noexcept nogil:
        """Compare it with the cheaper settled labels at its node. None has a higher level."""
        cdef vector[Label]* front = &self.settled[label.node]
        cdef const Label* other = front.data() + front.size()
        cdef uint64_t unknown = ~label.memory
        cdef bint is_dominated = False
        cdef double cost
        cdef int word
        if self.is_greedy:
            return not front.empty() and front.back().cost <= label.cost
        while other != front.data() and not is_dominated:
            other -= 1
            if other.cost > label.cost:
                break
            if other.memory & unknown or other.load > label.load or other.time > label.time:
                continue
            cost = other.cost
            for word in range(self.words):
                cost += sum_over(other.odd[word] & ~label.odd[word],
                                 &self.prices.penalty[64 * word])
                if cost > label.cost:
                    break
            is_dominated = cost <= label.cost
            self.budget.work += 4 * self.words
        self.budget.work += COMPARISON_WORK * (front.data() + front.size() - other)
        return is_dominated

    cdef inline int _settle(self, Label* label) except -1 nogil:
        cdef vector[Label]* front = &self.settled[label.node]
        cdef size_t at = front.size()
        self.steps.push_back(Step(label.node, label.step))
        label.step = self.steps.size() - 1
        front.push_back(label[0])
        while at > 0 and front[0][at - 1].cost < label.cost:
            front[0][at] = front[0][at - 1]
            at -= 1
        front[0][at] = label[0]
        return 0

    cdef inline int _extend(self, const Label* label, int first, int last) except -1 nogil:
        """Follow the arcs to customers that lead to a level from `first` to `last`."""
        cdef const Arc* arc = self.graph.arcs.data() + self.graph.first[label.node]
        cdef const Arc* end = self.graph.arcs.data() + self.graph.first[label.node + 1]
        cdef int level, nodes = self.graph.depot + 1
        cdef bint is_coarse = self.is_coarse
        self.budget.work += ARC_WORK * (end - arc)
        while arc != end:
            level = label.level + arc.units
            if first <= level <= last and (
                is_coarse or label.cost + arc.cost < self.ceiling[level * nodes + arc.head]
            ):
                self._offer(label, arc)
            arc += 1
        return 0

    cdef inline int _offer(self, const Label* label, const Arc* arc) except -1 nogil:
        """Let the longer path wait at its level, unless it is infeasible or plainly of no use."""
        cdef int head = arc.head, level = label.level + arc.units, room = self.graph.room
        cdef int at = level * (self.graph.depot + 1) + head
        cdef double cost = label.cost + arc.cost, time = label.time + arc.time
        cdef double load = label.load + self.graph.demand[head], ceiling = self.ceiling[at]
        if head == self.graph.depot or load > self.graph.capacity or time > self.graph.latest[head]:
            return 0
        if self.is_coarse and not self.is_greedy and (
            self.ceiling_use[at].load > load or self.ceiling_use[at].time > time
        ):
            ceiling = INFINITY
        if level >= self.bounded_from:
            ceiling = min(ceiling, self.limit - self.rest[head * (room + 1) + room - level])
        if cost >= ceiling:
            return 0
        cdef Label longer = label[0]
        longer.memory = carried(self.sets, label.memory, label.node, head)
        longer.cost = cost + enter(self.prices, self.words, head, longer.odd)
        self.budget.work += LABEL_WORK // 4
        if longer.memory & 1 or longer.cost >= ceiling:
            return 0
        longer.memory |= 1
        longer.node, longer.level, longer.load, longer.time = head, level, load, time
        self.waiting[level].push_back(longer)
        self.count += 1
        self.budget.work += LABEL_WORK
        if self.is_greedy or longer.memory == 1:
            self._lower_ceiling(&longer)
        return 0

    cdef inline void _lower_ceiling(self, const Label* label) noexcept nogil:
        cdef int nodes = self.graph.depot + 1, at = label.level * nodes + label.node
        cdef double cost = label.cost
        if not self.is_greedy:
            cost += shared_penalty(self.prices, self.words, label.odd, label.odd)
        while at < self.ceiling_levels * nodes and cost < self.ceiling[at]:
            self.ceiling[at] = cost
            if self.is_coarse:
                self.ceiling_use[at] = Use(label.load, label.time)
            at += nodes

    cdef int _tabulate_least(self) except -1 nogil:
        cdef int node, level, levels = self.graph.room + 1
        cdef size_t t
        cdef double* least
        refill(&self.least, (self.graph.depot + 1) * levels, INFINITY)
        for node in range(self.graph.depot + 1):
            least = &self.least[node * levels]
            for t in range(self.settled[node].size()):   # the cheapest of a level comes last
                least[self.settled[node][t].level] = self.settled[node][t].cost
            for level in range(1, levels):
                least[level] = min(least[level], least[level - 1])
        self.budget.work += 2 * self.least.size()
        return 0
