"""The reductions of a covering instance, which keep at least one of its optimal solutions.

1. Clients with the same sites are merged. In a maximal cover their weights add up.
2. In a set cover, a client that has just as many sites as it needs opens them all.
3. In a set cover, client b is dropped if N_a lies within N_b and a needs at least as many sites.
4. Site j is closed if another, which costs no more, covers all its clients, and none of them needs
   two sites. Rules can make j the better one, so this reduction is then left out.
"""

cimport cython
from libc.stdint cimport uint64_t
from libcpp.vector cimport vector

from ..bitsets cimport lowest_bit
from ..containers cimport refill
from ..rng cimport random_bits
from ..states cimport CLOSED, FREE, OPEN
from .instance cimport ANY_COUNT, Instance, Lists, entries, length


cdef enum:
    WORDS = 16      # the supersets of a list are sought among 64 * WORDS lists at a time
    STRIDE = 7919   # a prime. Entries far apart in a list rule out more supersets than neighbours.


def reduce_instance(Instance instance, const signed char[::1] state, bint has_rules,
                    long long work, stopped):
    """Take out the sites that `state` (sites,) fixes, and reduce what is left, in place.

    Without rules a spare site does no harm, so `p` may fall below what is left to open. The
    search for dominance ends after about `work`, or once the callable `stopped` returns True.
    """
    cdef _Reduction reduction = _Reduction(instance, has_rules, work, stopped)
    with nogil:
        instance.restrict(&state[0])
        reduction.run()


@cython.final
cdef class _Reduction:
    cdef Instance instance
    cdef bint has_rules
    cdef long long work_left
    cdef object stopped
    cdef vector[signed char] state      # (sites,) what the present pass has decided
    cdef vector[uint64_t] member        # (entries, words) the lists of a block that hold each entry
    cdef vector[int] table              # a hash table of clients
    cdef vector[uint64_t] key           # (sites,) a list's hash is the sum of its sites' keys
    cdef vector[uint64_t] hashed        # (clients,)
    cdef vector[int] seen_in            # (sites,) the last client that was compared, if in its list

    def __init__(self, Instance instance, bint has_rules, long long work, stopped):
        self.instance, self.has_rules = instance, has_rules
        self.work_left, self.stopped = work, stopped

    cdef int run(self) except -1 nogil:
        cdef bint has_changed = True
        while has_changed and not self.instance.is_infeasible:
            refill(&self.state, self.instance.sites, FREE)
            self._merge_clients()
            self._fix_evident_sites()
            has_changed = self._apply()
            if not self.instance.is_maximal:
                self._drop_dominated(False)
                has_changed |= self._apply()
            if not self.has_rules:
                self._drop_dominated(True)
                has_changed |= self._apply()
            has_changed &= self.work_left > 0
        return 0

    cdef int _apply(self) except -1 nogil:
        """Restrict the instance to what has been decided. Return whether that changed it."""
        cdef bint has_changed = self.instance.restrict(self.state.data())
        cdef int i
        refill(&self.state, self.instance.sites, FREE)
        self.work_left -= 2 * self.instance.of_client.start[self.instance.clients]
        if self.instance.p > self.instance.sites:
            self.instance.is_infeasible |= self.has_rules
            self.instance.p = self.instance.sites
        if not self.instance.is_maximal:
            for i in range(self.instance.clients):
                if length(&self.instance.of_client, i) < self.instance.need[i]:
                    self.instance.is_infeasible = True
        return has_changed

    cdef void _fix_evident_sites(self) noexcept nogil:
        cdef const Lists* of_client = &self.instance.of_client
        cdef int i, j, t, count
        if self.instance.p != ANY_COUNT and self.instance.p in (0, self.instance.sites):
            for j in range(self.instance.sites):
                self.state[j] = OPEN if self.instance.p else CLOSED
            return
        for j in range(self.instance.sites):
            if length(&self.instance.of_site, j) == 0 and not self.has_rules:
                self.state[j] = CLOSED
        for i in range(self.instance.clients):
            count = length(of_client, i)
            if not self.instance.is_maximal:
                for t in range(count if count == self.instance.need[i] else 0):
                    self.state[entries(of_client, i)[t]] = OPEN
            elif count == 0:
                self.instance.need[i] = 0

    cdef int _merge_clients(self) except -1 nogil:
        """Set to 0 the need of each client whose sites are those of an earlier one."""
        cdef const Lists* of_client = &self.instance.of_client
        cdef uint64_t total, slot, size = 2, random = 0
        cdef const int* sites
        cdef int i, t, other
        while size < 2 * <uint64_t>self.instance.clients:
            size *= 2
        refill(&self.table, size, -1)
        refill(&self.seen_in, self.instance.sites, -1)
        self.hashed.resize(self.instance.clients)
        self.key.resize(self.instance.sites)
        for t in range(self.instance.sites):
            self.key[t] = random_bits(&random)
        for i in range(self.instance.clients):
            total, sites = 0, entries(of_client, i)
            for t in range(length(of_client, i)):
                total += self.key[sites[t]]
            self.hashed[i], slot = total, total & (size - 1)
            other = self.table[slot]
            while other >= 0 and not (self.hashed[other] == total and self._are_same(i, other)):
                slot = (slot + 1) & (size - 1)
                other = self.table[slot]
            if other < 0:
                self.table[slot] = i
            else:
                _absorb(self.instance, other, i)
        return 0

    cdef bint _are_same(self, int a, int b) noexcept nogil:
        cdef const Lists* of_client = &self.instance.of_client
        cdef int t
        for t in range(length(of_client, a)):
            self.seen_in[entries(of_client, a)[t]] = a
        for t in range(length(of_client, b)):
            if self.seen_in[entries(of_client, b)[t]] != a:
                return False
        return length(of_client, a) == length(of_client, b)

    cdef int _drop_dominated(self, bint of_sites) except -1 nogil:
        """Apply reduction 4, or else 3. Both look for the lists that contain a list.

        Those are the intersection, over its entries, of the sets of lists with that entry. The
        sets are bits, for one block of lists at a time. What has been dropped drops nothing else,
        so one of several equal lists stays.
        """
        cdef const Lists* lists = &self.instance.of_site if of_sites else &self.instance.of_client
        cdef int count = self.instance.sites if of_sites else self.instance.clients
        cdef size_t entry_count = self.instance.clients if of_sites else self.instance.sites
        cdef int a, t, first = 0, words = min((count + 63) // 64, <int>WORDS)
        cdef uint64_t[WORDS] alive
        cdef uint64_t bit
        cdef int word
        while first < count and self.work_left > 0:
            refill(&self.member, entry_count * words, 0)
            self.work_left -= entry_count * words
            for word in range(words):
                alive[word] = 0
            for a in range(first, min(first + 64 * words, count)):
                if not self._is_dropped(a, of_sites):
                    word, bit = (a - first) // 64, <uint64_t>1 << (a % 64)
                    alive[word] |= bit
                    for t in range(length(lists, a)):
                        self.member[<size_t>entries(lists, a)[t] * words + word] |= bit
            for a in range(count):
                if not self._is_dropped(a, of_sites):
                    self._compare(lists, a, first, words, alive, of_sites)
            first += 64 * words
            if first < count:
                with gil:
                    self.work_left *= not self.stopped()
        return 0

    cdef inline bint _is_dropped(self, int a, bint is_site) noexcept nogil:
        return self.state[a] != FREE if is_site else self.instance.need[a] == 0

    cdef void _compare(self, const Lists* lists, int a, int first, int words, uint64_t* alive,
                       bint is_site) noexcept nogil:
        """Find the lists of the block from `first` that contain list a, and drop the dominated."""
        cdef int b, word, at = 0, size = length(lists, a)
        cdef int stride = STRIDE % size if size % STRIDE else 1
        cdef const int* entry = entries(lists, a)
        cdef uint64_t[WORDS] common
        cdef const uint64_t* member
        cdef uint64_t any_left
        for word in range(words):
            common[word] = alive[word]
        if first <= a < first + 64 * words:
            common[(a - first) // 64] &= ~(<uint64_t>1 << (a % 64))
        for _ in range(size):
            member, any_left = &self.member[<size_t>entry[at] * words], 0
            for word in range(words):
                common[word] &= member[word]
                any_left |= common[word]
            self.work_left -= 4 + words // 2
            if not any_left or (is_site and self.instance.need[entry[at]] > 1):
                return
            at += stride - size * (at + stride >= size)
        for word in range(words):
            while common[word]:
                b = first + 64 * word + lowest_bit(common[word])
                common[word] &= common[word] - 1
                if not is_site:
                    if self.instance.need[a] >= self.instance.need[b]:
                        _absorb(self.instance, a, b)
                        alive[word] &= ~(<uint64_t>1 << (b % 64))
                elif self.state[b] == FREE and self.instance.cost[b] <= self.instance.cost[a]:
                    self.state[a] = CLOSED
                    return


cdef inline void _absorb(Instance instance, int kept, int dropped) noexcept nogil:
    """Let one client stand for another too."""
    instance.weight[kept] += instance.weight[dropped]
    instance.price[kept] += instance.price[dropped]
    instance.need[kept] = max(instance.need[kept], instance.need[dropped])
    instance.need[dropped] = 0
