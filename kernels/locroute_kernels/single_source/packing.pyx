"""The small 0-1 knapsack of one site, which a bound solves many thousands of times a second.

The LP fills the site by falling ratio up to the *critical ratio* r, for a profit of U. An item
that goes against the LP costs at least |ratio - r| * weight of that. So if a greedy packing is
within that much of U, the item is fixed: the reduction of Dembo and Hammer. The few that are left,
the *core*, are packed by dynamic programming.
"""

cimport cython
from libc.math cimport INFINITY, fabs

from ..control cimport Deadline, cloned_int
from ..knapsack.binary cimport knapsack
from ..knapsack.selection cimport Item, split_items

cdef double LARGEST_TABLE = 30_000  # beyond this many cells, lists of states are faster


@cython.final
cdef class Packer:
    def __init__(self, int most_items, bint has_whole_weights):
        self.has_whole_weights = has_whole_weights
        self.profit.resize(most_items + 1)
        self.weight.resize(most_items + 1)
        self.taken.resize(most_items + 1)

    cdef double pack(self, Item* items, int count, double capacity, int* packed) except? -1 nogil:
        """Return the most profit that fits, or for a very hard knapsack a bound on it.

        In and out: `items` (count,), which are reordered so that the first `packed` are taken.
        """
        cdef double room = capacity, profit = 0, ratio, gap, margin
        cdef int t, taken = 0, end = count, split = split_items(items, count, &room)
        self.work += 10 * count + 30
        if split == count:
            for t in range(count):
                profit += items[t].ratio * items[t].weight
            packed[0] = count
            return profit
        ratio = items[split].ratio
        gap = (ratio * room - self._greedy_profit(items, count, split, room)) * (1 + 1e-12)
        t = 0
        while t < end:  # the items become: taken, the core, left out
            margin = (items[t].ratio - ratio) * items[t].weight
            if not fabs(margin) > gap + 1e-14 * ratio * capacity:
                t += 1
            elif margin > 0:
                profit += items[t].ratio * items[t].weight
                capacity -= items[t].weight
                items[t], items[taken] = items[taken], items[t]
                t, taken = t + 1, taken + 1
            else:
                end -= 1
                items[t], items[end] = items[end], items[t]
        items, count = items + taken, end - taken
        if self.has_whole_weights and (capacity + 1) * count <= LARGEST_TABLE and count:
            profit += self._pack_by_table(items, count, <int>capacity)
        else:
            profit += self._pack_by_states(items, count, max(capacity, 0))
        end = 0
        for t in range(count):
            if self.taken[t]:
                items[t], items[end] = items[end], items[t]
                end += 1
        packed[0] = taken + end
        return profit

    cdef double _greedy_profit(self, const Item* items, int count, int split,
                               double room) noexcept nogil:
        """Return a profit that can be added to that of the items before the split, in this room.

        It is the better of adding one more item, and of trading one for the split item.
        """
        cdef double gain = 0, split_profit = items[split].ratio * items[split].weight
        cdef int t
        for t in range(split):
            if items[t].weight + room >= items[split].weight:
                gain = max(gain, split_profit - items[t].ratio * items[t].weight)
        for t in range(split + 1, count):
            if items[t].weight <= room:
                gain = max(gain, items[t].ratio * items[t].weight)
        return gain

    cdef double _pack_by_table(self, Item* items, int count, int capacity) except? -1 nogil:
        """Solve by Bellman's recursion over the whole capacities. Output: `self.taken`."""
        cdef int t, width = capacity + 1
        if <int>self.table.size() < (count + 1) * width:
            self.table.resize(2 * (count + 1) * width)
        cdef double* table = self.table.data()
        for t in range(width):
            table[t] = 0
        for t in range(count):
            add_item(table + t * width, table + (t + 1) * width, capacity,
                     <int>min(items[t].weight, width), items[t].ratio * items[t].weight)
        for t in range(count - 1, -1, -1):
            self.taken[t] = table[(t + 1) * width + capacity] > table[t * width + capacity]
            capacity -= <int>items[t].weight if self.taken[t] else 0
        self.work += count * (width // 5 + 20)
        return table[(count + 1) * width - 1]

    cdef double _pack_by_states(self, Item* items, int count, double capacity) except? -1 nogil:
        """Solve by the general knapsack, which gives up with a bound once it has many states."""
        cdef Deadline passed = Deadline(-INFINITY, INFINITY)
        cdef double[2] answer = [0, 0]
        cdef int t
        for t in range(count):
            self.profit[t], self.weight[t] = items[t].ratio * items[t].weight, items[t].weight
        knapsack(self.profit.data(), self.weight.data(), count, capacity, False, &passed,
                 self.taken.data(), answer)
        self.work += 100 * count + 500
        return answer[1]


cdef int add_item(const double* before, double* after, int capacity, int weight,
                  double profit) noexcept nogil:
    """Take one step of Bellman's recursion. Input: `before`, output: `after`, (capacity + 1,).

        after[c] = max(before[c], before[c - weight] + profit)
    """
    return _add_item(before, after, capacity, weight, profit)


cdef cloned_int _add_item(const double* before, double* after, int capacity, int weight,
                          double profit) noexcept nogil:
    cdef int c
    for c in range(min(weight, capacity + 1)):
        after[c] = before[c]
    for c in range(weight, capacity + 1):
        after[c] = max(before[c], before[c - weight] + profit)
    return 0
