"""Tabu search with strategic oscillation for the multidimensional 0-1 knapsack.

A move adds an item, removes one, or swaps two. With every capacity scaled to 1, it is scored by

    change in profit - penalty_factor * sum_i row_penalty_i * max(sum_j w_ij x_j - 1, 0).

The factor rises while the search is infeasible and falls while it is feasible. So the search
crosses the boundary, where the good solutions are, again and again.
"""

import numpy as np

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport uint64_t

from ..control cimport cloned_int

cdef int HASH_BITS = 19
cdef double RISE = 1.02
cdef double FALL = 0.9


cdef cloned_int _add_excess(float* penalty, const float* weight, float excess,
                            int count) noexcept nogil:
    cdef int t
    cdef float over
    for t in range(count):
        over = excess + weight[t]
        penalty[t] += over if over > 0 else <float>0
    return 0


@cython.final
cdef class OscillatingTabu:
    def __init__(self, profit, weight, row_penalty, key, int size, int count):
        self.profit, self.weight, self.row_penalty, self.key = profit, weight, row_penalty, key
        self.rows, self.size = len(weight), size
        self.excess = np.empty(self.rows)
        self.item, self.core_profit = np.full(size + 2, -1, np.intc), np.zeros(size + 2)
        self.core_weight = np.zeros((self.rows, size + 10), np.float32)
        self.penalty = np.empty(size + 10, np.float32)
        self.core_key = np.zeros(size + 2, np.uint64)
        self.visited = np.empty(1 << HASH_BITS, np.uint8)
        self.pool = np.zeros((count, len(profit)), np.uint8)
        self.pool_value, self.pool_hash = np.full(count, -INFINITY), np.zeros(count, np.uint64)

    def solutions(self):
        """Return views of the pool's values and solutions."""
        return np.asarray(self.pool_value), np.asarray(self.pool).view(bool)

    def search(self, unsigned char[::1] x, const int[::1] core, long long moves):
        """Search from `x`, which it overwrites, by moving only the `size` items of `core`."""
        cdef Move move
        self.x = x
        with nogil:
            self._load(core)
            self._try_for_pool(0, 0)
            for _ in range(moves):
                self.visited[self.hash >> (64 - HASH_BITS)] = True
                move = self._best_move()
                if move.leaving < 0:
                    break
                self._apply(move)
                self.penalty_factor *= FALL if self._fits() else RISE
                self.penalty_factor = min(max(self.penalty_factor, 1e-3), 1e6)

    cdef void _load(self, const int[::1] core) noexcept nogil:
        cdef int j, t, row, position, last = self.size
        self.visited[:] = False
        self.value, self.hash, self.penalty_factor, self.packed = 0, 0, 2, 0
        self.excess[:] = -1
        for j in range(self.x.shape[0]):
            if self.x[j]:
                self.x[j] = False
                self._toggle(j)
        for t in range(self.size):
            j = core[t]
            if self.x[j]:
                self.packed = position = self.packed + 1
            else:
                position, last = last, last - 1
            self.item[position], self.core_profit[position] = j, self.profit[j]
            self.core_key[position] = self.key[j]
            for row in range(self.rows):
                self.core_weight[row, position] = <float>(
                    self.weight[row, j] * self.row_penalty[row]
                )

    cdef Move _best_move(self) noexcept nogil:
        """Find the best move to an unvisited solution. Any feasible one may join the pool."""
        cdef Move best = Move(-1, -1, -INFINITY)
        cdef int leaving, entering, row, t, first = self.packed + 1
        cdef int count = self.size + 2 - first, padded = (count + 7) // 8 * 8
        cdef double gain, score, enough = self.pool_value[self.worst] - self.value
        cdef uint64_t reached
        for leaving in range(first):
            for t in range(padded):
                self.penalty[t] = 0
            for row in range(self.rows):
                _add_excess(
                    &self.penalty[0], &self.core_weight[row, first],
                    <float>(self.excess[row] * self.row_penalty[row])
                    - self.core_weight[row, leaving],
                    padded,
                )
            for entering in range(first, first + count):
                gain = self.core_profit[entering] - self.core_profit[leaving]
                score = gain - self.penalty_factor * self.penalty[entering - first]
                if (self.penalty[entering - first] < 1e-6) & (gain > enough):
                    self._try_for_pool(leaving, entering)
                if score > best.score:
                    reached = self.hash ^ self.core_key[leaving] ^ self.core_key[entering]
                    if not self.visited[reached >> (64 - HASH_BITS)]:
                        best = Move(leaving, entering, score)
        return best

    cdef void _apply(self, Move move) noexcept nogil:
        self._toggle(self.item[move.leaving])
        self._toggle(self.item[move.entering])
        if move.leaving == 0:
            self.packed += 1
            self._exchange(self.packed, move.entering)
        elif move.entering == self.size + 1:
            self._exchange(self.packed, move.leaving)
            self.packed -= 1
        else:
            self._exchange(move.leaving, move.entering)

    cdef void _toggle(self, int item) noexcept nogil:
        if item < 0:
            return
        cdef double sign = -1 if self.x[item] else 1
        cdef int row
        self.x[item] ^= 1
        self.hash ^= self.key[item]
        self.value += sign * self.profit[item]
        for row in range(self.rows):
            self.excess[row] += sign * self.weight[row, item]

    cdef void _exchange(self, int one, int other) noexcept nogil:
        cdef int row
        self.item[one], self.item[other] = self.item[other], self.item[one]
        self.core_key[one], self.core_key[other] = self.core_key[other], self.core_key[one]
        self.core_profit[one], self.core_profit[other] = (
            self.core_profit[other], self.core_profit[one]
        )
        for row in range(self.rows):
            self.core_weight[row, one], self.core_weight[row, other] = (
                self.core_weight[row, other], self.core_weight[row, one]
            )

    cdef bint _fits(self) noexcept nogil:
        cdef int row
        for row in range(self.rows):
            if self.excess[row] > 0:
                return False
        return True

    cdef void _try_for_pool(self, int leaving, int entering) noexcept nogil:
        """Keep the solution that this move reaches, if it is feasible, good enough and new."""
        cdef uint64_t reached = self.hash ^ self.core_key[leaving] ^ self.core_key[entering]
        cdef int t, j
        for t in range(self.pool.shape[0]):
            if self.pool_hash[t] == reached and self.pool_value[t] > -INFINITY:
                return
        self._toggle(self.item[leaving])
        self._toggle(self.item[entering])
        if self.value > self.pool_value[self.worst] and self._fits():
            self.pool_value[self.worst], self.pool_hash[self.worst] = self.value, reached
            for j in range(self.x.shape[0]):
                self.pool[self.worst, j] = self.x[j]
            for t in range(self.pool.shape[0]):
                if self.pool_value[t] < self.pool_value[self.worst]:
                    self.worst = t
        self._toggle(self.item[leaving])
        self._toggle(self.item[entering])
