"""Sites that exclude each other, and partitions of them into cliques.

At most one site of a clique opens. So if some sites are split into cliques, those that open weigh
no more than the sum of each clique's largest weight. The sites near one client form few cliques,
which is why rules of separation make the bound of dual_bound.pyx much stronger.
"""

cimport cython
from libc.stdint cimport INT64_MAX, int64_t, uint64_t

from ..bitsets cimport add, count_common, drop, has, lowest_bit
from ..rules.rows cimport RuleRows
from ..states cimport CLOSED, FREE


@cython.final
cdef class Conflicts:
    def __init__(self, RuleRows rows):
        cdef Py_ssize_t t, w, site
        cdef int row
        for row in range(rows.count):
            self.is_clique.push_back(_is_clique(rows, row))
            if self.is_clique[row]:
                self.words = max((rows.sites + 63) // 64, 2)
        self.neighbours.resize(<size_t>rows.sites * self.words)
        self.joinable.resize(<size_t>rows.sites * self.words)
        self.free.resize(self.words)
        self.heaviest.resize(rows.sites)

        cdef vector[uint64_t] members
        for row in range(rows.count):
            if not self.is_clique[row]:
                continue
            members.clear()
            members.resize(self.words)
            for t in range(rows.row_start[row], rows.row_start[row + 1]):
                add(members.data(), rows.by_row[t].index)
            for t in range(rows.row_start[row], rows.row_start[row + 1]):
                site = rows.by_row[t].index
                for w in range(self.words):
                    self.neighbours[site * self.words + w] |= members[w]
                drop(&self.neighbours[site * self.words], site)

    cdef bint load(self, const int* state, int sites) noexcept nogil:
        """Note the free sites of `state` (sites,). Return whether any two are neighbours."""
        cdef Py_ssize_t j, w
        if self.words == 0:
            return False
        for w in range(self.words):
            self.free[w] = 0
        for j in range(sites):
            self.free[j >> 6] |= <uint64_t>(state[j] == FREE) << (j & 63)
        for j in range(sites):
            if state[j] == FREE:
                for w in range(self.words):
                    if self.neighbours[j * self.words + w] & self.free[w]:
                        return True
        return False

    cdef int degree(self, int site) noexcept nogil:
        """Return the number of a site's free neighbours."""
        return count_common(
            self.neighbours.data() + <Py_ssize_t>site * self.words, self.free.data(), self.words
        )

    cdef int close_common_neighbours(self, const int* sites, int count, int* state) noexcept nogil:
        """One of `sites` (count,) must open, so close the free sites that exclude them all.

        In and out: `state`. Returns how many it closed.
        """
        cdef int t, w, closed = 0
        cdef uint64_t common
        for w in range(self.words):
            common = self.free[w]
            for t in range(count):
                common &= self.neighbours[<Py_ssize_t>sites[t] * self.words + w]
                if not common:
                    break
            while common:
                state[64 * w + lowest_bit(common)] = CLOSED
                common &= common - 1
                closed += 1
        return closed

    cdef int partition(self, const int* sites, int count, int* clique) noexcept nogil:
        """Put each of `sites` (count,) in turn into the first clique that it fits.

        Output: each one's `clique` (count,). Returns the number of cliques.
        """
        cdef int t, cliques = 0
        for t in range(count):
            clique[t] = _join(
                self.joinable.data(), cliques, self.neighbours.data(), self.words, sites[t]
            )
            cliques += clique[t] == cliques
        return cliques

    cdef int bound_weights(self, const int* sites, int count, const double* weight, double enough,
                           double* bound) noexcept nogil:
        """For each t, bound the `weight` (all sites,) that can be open among `sites[:t + 1]`.

        Output: `bound` (count,). It stops growing once it reaches `enough`. Returns the work.
        """
        cdef uint64_t* joinable = self.joinable.data()
        cdef const uint64_t* neighbours = self.neighbours.data()
        cdef double* heaviest = self.heaviest.data()
        cdef int t, clique, cliques = 0, words = self.words
        cdef double before, total = 0
        for t in range(count):
            if total < enough:
                heaviest[cliques] = 0
                if words == 2:  # a constant lets the compiler unroll the loop over the words
                    clique = _join(joinable, cliques, neighbours, 2, sites[t])
                else:
                    clique = _join(joinable, cliques, neighbours, words, sites[t])
                cliques += clique == cliques
                before = heaviest[clique]
                heaviest[clique] = max(before, weight[sites[t]])
                total += heaviest[clique] - before
            bound[t] = total
        return count * (4 + (cliques + words) // 2)


cdef inline int _join(uint64_t* joinable, int cliques, const uint64_t* neighbours,
                      Py_ssize_t words, int site) noexcept nogil:
    """Add a site to the first of the cliques that it fits, or to a new one, and return which."""
    cdef const uint64_t* own = neighbours + site * words
    cdef Py_ssize_t w
    cdef int clique = 0
    while clique < cliques and not has(joinable + clique * words, site):
        clique += 1
    cdef uint64_t if_new = -<uint64_t>(clique == cliques)
    for w in range(words):
        joinable[clique * words + w] = (joinable[clique * words + w] | if_new) & own[w]
    return clique


cdef bint _is_clique(RuleRows rows, int row) noexcept:
    """Return whether the row is an upper limit that any one of its sites meets, and no two do."""
    cdef int64_t weight, least = INT64_MAX, second = INT64_MAX
    cdef Py_ssize_t t
    for t in range(rows.row_start[row], rows.row_start[row + 1]):
        weight = rows.by_row[t].weight
        least, second = min(least, weight), min(second, max(least, weight))
    return (second < INT64_MAX and least > 0
            and rows.largest[row] <= rows.limit[row] < least + second)
