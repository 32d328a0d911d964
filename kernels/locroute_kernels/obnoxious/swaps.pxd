cimport cython


cdef struct Swap:
    int slot        # the slot whose site closes; -1 if there is no such move
    int site        # the site that opens
    double delta    # the change in the objective


cdef struct NearestTwo:
    # A client's two nearest open sites.
    int first, second               # their positions in its order
    int slot                        # that of the nearest
    double nearest, second_nearest  # their weighted distances


@cython.final
cdef class SwapTable:
    # Invariant: closing sites[s] and opening the closed site j changes the objective by
    #
    #     gain[s] - loss[j] - overlap[s, j].
    #
    # With d1_i and d2_i the distances of client i to its two nearest open sites, and the sums in
    # gain and overlap over the clients whose nearest is sites[s]:
    #
    #     gain[s]       = sum_i (d2_i - d1_i)
    #     loss[j]       = sum over all clients of max(d1_i - d_ij, 0)
    #     overlap[s, j] = sum_i max(d2_i - max(d_ij, d1_i), 0)
    #
    # The tables are updated by differences, so `load` also clears their rounding drift.

    cdef const int[:, ::1] order        # (clients, sites) each client's sites, nearest first
    cdef const double[:, ::1] ranked    # (clients, sites) weighted distances in that order
    cdef const int[:, ::1] rank         # (sites, clients) a site's position in a client's order

    cdef int clients, site_count, p
    cdef int[::1] sites             # (p,) the open site in each slot
    cdef int[::1] slot              # (sites,) a site's slot, or -1 if it is closed
    cdef int[::1] first             # (clients,) position of the nearest open site
    cdef int[::1] second            # (clients,) of the next; the last position if p is 1
    cdef double[::1] gain           # (p,)
    cdef double[::1] loss           # (sites,)
    cdef double[:, ::1] overlap     # (p, sites)
    cdef int[::1] touched           # (clients,) workspace of `swap`
    cdef double value
    cdef long long work             # table entries visited: a clock that repeats exactly

    cdef void load(self, const int* sites) noexcept nogil
    cdef void swap(self, int slot, int site) noexcept nogil
    cdef double exact_value(self) noexcept nogil
    cdef int _next_open(self, int client, int start) noexcept nogil
    cdef NearestTwo _nearest_two(self, int client) noexcept nogil
    cdef void _update_client(self, int client, NearestTwo old, NearestTwo now) noexcept nogil
