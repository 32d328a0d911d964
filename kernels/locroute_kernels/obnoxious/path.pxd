cimport cython
from libc.stdint cimport uint64_t
from libcpp.vector cimport vector


cdef struct Subproblem:
    Py_ssize_t begin, end   # its entries in `site` and `distance`
    int rows                # the clients whose distance a candidate can still lower
    int candidates          # its free sites
    int to_open             # how many of them must open: k
    double fixed_value      # the weighted distances of the other clients, summed
    double total            # fixed_value + the sum of the rows' caps: the bound of section 4.2


cdef struct Counters:
    # Small counters side by side in two words, so that one addition advances them all.
    uint64_t low, high


@cython.final
cdef class Path:
    # The subproblems from the root of the search tree, at depth 0, down to the current node.
    #
    # Whichever k candidates open, client i ends up no farther from an open site than
    #
    #     cap_i = min(the distance to its nearest open site, that to its k-th farthest candidate).
    #
    # Under site rules, a *cover* is a set of n candidates of which at least b must open. One of its
    # n - b + 1 nearest then does, so cap_i is also at most the distance to the last of those. Each
    # cover has a counter of its sites, whose top bit comes on when it reaches n - b + 1.
    #
    # Invariant, after `reduce`: a row is a client, and its entries are the candidates strictly
    # nearer than its cap, nearest first. Every row has an entry.

    cdef const int[::1] root_site           # the ranking, flat: the entries at depth 0
    cdef const double[::1] root_distance
    cdef int[::1] site                      # the entries at all other depths, one after another
    cdef double[::1] distance

    cdef int p, site_count, max_depth
    cdef Subproblem[::1] node               # (max_depth,)
    cdef Py_ssize_t[:, ::1] row_end         # (max_depth, clients) one past a row's last entry
    cdef double[:, ::1] cap                 # (max_depth, clients)
    cdef int[:, ::1] state                  # (max_depth, sites) FREE, OPEN or CLOSED

    # The covers of the node that is reduced next:
    cdef bint has_covers
    cdef Counters first_count, top_bits
    cdef vector[Counters] increment         # (sites,) 1 in the counter of each cover with the site

    # Of the node that was reduced last:
    cdef int[::1] candidate                 # (sites + 1,) its free sites
    cdef double[::1] loss                   # (sites,) sum_i max(cap_i - distance_ij, 0)
    cdef long long work

    cdef bint reduce(self, int source, int target) noexcept nogil
    cdef bint has_room_below(self, int depth) noexcept nogil
    cdef void _list_candidates(self, int target) noexcept nogil
    cdef void _filter(self, const int[::1] site, const double[::1] distance,
                      int source, int target) noexcept nogil
