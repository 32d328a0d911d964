cimport cython


cdef struct Level:
    Py_ssize_t begin, end   # its entries in the arena
    int rows                # clients that a candidate can still harm
    int candidates          # free sites
    int wanted              # how many of them must open: the k of the bound
    double settled          # the distances of the other clients, summed
    double total            # those, and every row's cap: the bound of section 4.2


@cython.final
cdef class Levels:
    # The subproblems on one path of the search tree. Level 0 is the whole instance.
    #
    # Invariant, after `narrow`: a row is a client, whose *cap* is the lesser of the distances to
    # its nearest open site and to its k-th farthest candidate. Its entries are the candidates
    # strictly nearer than that, nearest first. Every row has an entry.

    cdef const int[::1] root_site           # the ranking, flat: the entries of level 0
    cdef const double[::1] root_distance
    cdef int[::1] site                      # the arena: the entries of all other levels
    cdef double[::1] distance

    cdef int p, site_count, depth
    cdef Level[::1] level                   # (depth,)
    cdef Py_ssize_t[:, ::1] row_end         # (depth, clients) one past a row's last entry
    cdef double[:, ::1] cap                 # (depth, clients)
    cdef int[:, ::1] state                  # (depth, sites) FREE, OPEN or CLOSED

    # Of the level narrowed last:
    cdef int[::1] candidate                 # (sites + 1,) its free sites
    cdef double[::1] loss                   # (sites,) what opening each alone takes off `total`
    cdef long long work

    cdef bint narrow(self, int source, int target) noexcept nogil
    cdef bint has_room_below(self, int level) noexcept nogil
    cdef void _list_candidates(self, int target) noexcept nogil
    cdef void _filter(self, const int[::1] site, const double[::1] distance,
                      int source, int target) noexcept nogil
