"""The branch-and-bound of depth_first.pyx without site rules, eight children to a node.

A node branches on the seven free sites of the largest loss: each child opens one of them and closes
those before it, and the last child closes all. fan_bound.pyx bounds the eight together, and most
are pruned there.
"""

import numpy as np

cimport cython
from libc.math cimport INFINITY, sqrt

from ..states cimport CLOSED, FREE, OPEN
from .depth_first cimport FIXED, SOLVED, UNDECIDED, DepthFirstSearch, NodeOutcome
from .fan_bound cimport LANES, FanBound
from .path cimport Path

cdef int MOST_STEPS = 10                # of the dual ascent, at one node
cdef double PATIENCE = 3                # it goes on while so many steps like the last would prune
cdef long long MOST_WORK = 50_000_000   # and ends after this, since it cannot be interrupted

WAITING = np.dtype([("bound", float), ("source", np.intc), ("depth", np.intc)], align=True)


@cython.final
cdef class FanSearch(DepthFirstSearch):
    def __init__(self, order, ranked, int p):
        DepthFirstSearch.__init__(self, Path(order, ranked, p, p))
        self.fan = FanBound(self.path)
        shape = LANES * self.path.max_depth, self.path.site_count
        self.waiting = np.empty(shape[0], WAITING)
        self.state, self.multiplier = np.empty(shape, np.int8), np.empty(shape, np.float32)

    cdef void _start(self, const signed char* state, const float* multiplier,
                     double bound) noexcept nogil:
        cdef int j
        for j in range(self.path.site_count):
            self.state[0, j], self.multiplier[0, j] = state[j], multiplier[j]
        self.waiting[0], self.size = Waiting(bound, 0, 1), 1

    cdef list _open_nodes(self):
        return [
            (self.waiting[node].bound, np.array(self.state[node]), np.array(self.multiplier[node]))
            for node in range(self.size)
        ]

    cdef bint _search(self, long long work, long long nodes) noexcept nogil:
        cdef NodeOutcome outcome
        while self.size > 0 and self.path.work < work and self.nodes < nodes:
            outcome = self._pop()
            if outcome == SOLVED:
                return True
            if outcome == UNDECIDED:
                self.fan.start(self.top, &self.multiplier[self.size, 0])
                self._ascend()
                self._push_children()
                if not self.path.has_room_below(self.top):
                    break
        return False

    cdef NodeOutcome _pop(self) noexcept nogil:
        """Take a node off the stack and build it. If it is UNDECIDED, its fan is chosen."""
        self.size -= 1
        self.nodes += 1
        cdef int j, source = self.waiting[self.size].source
        cdef NodeOutcome outcome = FIXED
        self.top = self.waiting[self.size].depth
        for j in range(self.path.site_count):
            self.path.state[self.top, j] = self.state[self.size, j]
        while outcome == FIXED:
            outcome, source = self._reduce(source), self.top
            if outcome == UNDECIDED and not self._choose_fan():
                outcome = FIXED
        return outcome

    cdef bint _choose_fan(self) noexcept nogil:
        """List the free sites, and first those to branch on. False if there is no choice left.

        A site's score is its loss, lowered if its multiplier shows that the bound does not need it.
        """
        cdef int t, j, place, count = 0
        cdef int* free = self.fan.free.data()
        cdef double[LANES] best
        cdef double score
        for t in range(LANES):
            best[t] = -1
        for t in range(self.path.node[self.top].candidates):
            j = self.path.candidate[t]
            if self.path.state[self.top, j] != FREE:
                continue
            free[count], score = j, self.path.loss[j]
            if score > best[LANES - 2]:
                score *= sqrt(sqrt(sqrt(min(self.multiplier[self.size, j], 1))))
            if score > best[LANES - 2]:
                place = min(count, LANES - 2)
                free[count] = free[place]
                while place > 0 and score > best[place - 1]:
                    free[place], best[place] = free[place - 1], best[place - 1]
                    place -= 1
                free[place], best[place] = j, score
            count += 1
        self.fan.count = count
        self.fan.width = min(count - self.path.node[self.top].to_open, LANES - 1)
        return self.fan.width > 0

    cdef void _ascend(self) noexcept nogil:
        """Improve the children's bounds for as long as one of them is likely to be pruned by it."""
        cdef double bound, excess
        cdef bint is_promising
        cdef int lane
        cdef long long last_work = self.path.work + MOST_WORK
        for lane in range(LANES):
            self.lane_bound[lane] = INFINITY
            self.best_bound[lane] = self.waiting[self.size].bound
        for _ in range(MOST_STEPS):
            self.fan.evaluate()
            is_promising = False
            for lane in range(self.fan.width + 1):
                bound = self.total - self.fan.sure_unit * self.fan.least_loss[0].lane[lane]
                if lane < self.fan.width:
                    bound -= self.path.loss[self.fan.free[lane]]
                self.best_bound[lane] = min(self.best_bound[lane], bound)
                excess = self.best_bound[lane] - self.cutoff
                is_promising |= 0 < excess < PATIENCE * (self.lane_bound[lane] - bound)
                self.lane_bound[lane] = bound
            if not is_promising or self.path.work > last_work:
                break

    cdef void _push_children(self) noexcept nogil:
        """The child that closes every site of the fan comes last, and takes its parent's place."""
        cdef int lane
        for lane in range(self.fan.width, -1, -1):
            if not self._can_prune(self.best_bound[lane]):
                self._push_child(lane, self.best_bound[lane])

    cdef void _push_child(self, int lane, double bound) noexcept nogil:
        """Put a lane's child on the stack, with its sites fixed as reduced costs would fix them.

            bound if j opens  = the lane's bound - max(charge_j - level, 0)
            bound if j closes = the lane's bound - max(level - charge_j, 0)
        """
        cdef signed char* state = &self.state[self.size, 0]
        cdef float* multiplier = &self.multiplier[self.size, 0]
        cdef bint opens = lane < self.fan.width
        cdef double above, level = self.fan.level[0].lane[lane]
        cdef int t, j
        for j in range(self.path.site_count):
            state[j] = self.path.state[self.top, j]
        for t in range(lane):
            state[self.fan.free[t]] = CLOSED
        if opens:
            state[self.fan.free[lane]] = OPEN
        for t in range(lane + opens, self.fan.count):
            j = self.fan.free[t]
            multiplier[j] = self.fan.multiplier[t].lane[lane]
            above = self.fan.sure_unit * (self.fan.charge[t].lane[lane] - level)
            if self._can_prune(self.lane_bound[lane] - abs(above)):
                state[j] = CLOSED if above > 0 else OPEN
        self.waiting[self.size] = Waiting(bound, self.top, self.top + opens)
        self.size += 1
        self.path.work += 4 * self.fan.count
