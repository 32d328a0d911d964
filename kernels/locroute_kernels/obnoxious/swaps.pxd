cimport cython


cdef struct Swap:
    int slot        # the slot whose site closes; -1 if there is no such move
    int site        # the site that opens
    double delta    # the change in the objective


cdef struct Service:
    # How one client is served.
    int first, second           # the places of its two nearest open sites
    int slot                    # of the nearest
    double nearest, fallback    # their distances


@cython.final
cdef class SwapTable:
    # Invariant: closing sites[s] and opening the closed site j changes the objective by
    #     gain[s] - loss[j] - overlap[s, j],    where overlap >= 0.
    # The tables are updated by differences, so `load` also clears their rounding drift.

    cdef const int[:, ::1] order        # (clients, sites) each client's sites, nearest first
    cdef const double[:, ::1] ranked    # (clients, sites) weighted distances in that order
    cdef const int[:, ::1] rank         # (sites, clients) a site's place in a client's order

    cdef int clients, site_count, p
    cdef int[::1] sites                 # (p,) the open site in each slot
    cdef int[::1] slot                  # (sites,) a site's slot, or -1 if it is closed
    cdef int[::1] first                 # (clients,) place of the nearest open site
    cdef int[::1] second                # (clients,) of the next; the last place if p is 1
    cdef double[::1] gain               # (p,)
    cdef double[::1] loss               # (sites,)
    cdef double[:, ::1] overlap         # (p, sites)
    cdef int[::1] touched               # (clients,) workspace of `swap`
    cdef double value
    cdef long long work                 # table entries visited: a clock that repeats exactly

    cdef void load(self, const int* sites) noexcept nogil
    cdef void swap(self, int slot, int site) noexcept nogil
    cdef double exact_value(self) noexcept nogil
    cdef int _next_open(self, int client, int start) noexcept nogil
    cdef Service _service(self, int client) noexcept nogil
    cdef void _recount(self, int client, Service old, Service now) noexcept nogil
