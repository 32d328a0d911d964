"""Set partitioning: take one tour from each list, so that they visit each customer once.

It is a depth-first branch-and-bound on the shortest list. A node's bound is the cost of the tours
chosen, plus the cheapest tour in each other list that shares no customer with them.
"""

from libc.stdint cimport uint64_t
from libcpp.vector cimport vector

from ..containers cimport copy_into
from ..control cimport Deadline, deadline_in, expired
from .labels cimport Tour

ctypedef vector[Tour] Tours


cdef struct Search:
    vector[vector[Tours]] lists     # [depth][list] what still fits, by rising cost
    vector[uint64_t] chosen, best   # (lists,) 0 while a list has no tour
    double limit                    # the best total so far
    Deadline deadline
    size_t visits


def best_partition(list lists, uint64_t customers, double limit, double seconds):
    """Each list holds TOUR records by rising cost, none negative. `customers` is a bit set.

    Returns whether the search was complete, and the sets of the best total under `limit`, or None.
    """
    cdef Search search
    cdef const Tour[::1] tours
    cdef size_t k, count = len(lists)
    search.lists.resize(count + 1)
    for k in range(count + 1):
        search.lists[k].resize(count)
    for k in range(count):
        tours = lists[k]
        if tours.shape[0]:
            search.lists[0][k].assign(&tours[0], &tours[0] + tours.shape[0])
    search.chosen.resize(count)
    search.limit, search.visits, search.deadline = limit, 0, deadline_in(seconds, False)
    cdef int is_complete
    with nogil:
        is_complete = _descend(&search, 0, customers, 0)
    return is_complete == 1, None if search.best.empty() else search.best


cdef int _descend(Search* search, size_t depth, uint64_t left, double cost) except -1 nogil:
    """0 if the time ran out."""
    cdef size_t k, t, count = search.chosen.size()
    if depth == count:
        if left == 0 and cost < search.limit:
            search.limit = cost
            copy_into(&search.best, &search.chosen)
        return 1
    search.visits += 1
    if search.visits % 64 == 0 and expired(&search.deadline):
        return 0
    cdef Tours* lists = search.lists[depth].data()
    cdef size_t shortest = count
    cdef double bound = cost
    for k in range(count):
        if not search.chosen[k]:
            if lists[k].empty():
                return 1
            bound += lists[k][0].cost
            if shortest == count or lists[k].size() < lists[shortest].size():
                shortest = k
    bound -= lists[shortest][0].cost
    cdef Tour tour
    for t in range(lists[shortest].size()):
        tour = lists[shortest][t]
        if bound + tour.cost >= search.limit:
            break
        search.chosen[shortest] = tour.visited
        if _filter(search, depth, left & ~tour.visited, search.limit - bound - tour.cost):
            if not _descend(search, depth + 1, left & ~tour.visited, cost + tour.cost):
                return 0
    search.chosen[shortest] = 0
    return 1


cdef int _filter(Search* search, size_t depth, uint64_t left, double spare) except -1 nogil:
    """Keep the tours within `left` and the spare cost. Returns whether they can visit all."""
    cdef uint64_t reached = 0
    cdef size_t k, t
    cdef Tours* source
    cdef Tours* kept
    cdef double most
    for k in range(search.chosen.size()):
        if search.chosen[k]:
            continue
        source, kept = &search.lists[depth][k], &search.lists[depth + 1][k]
        kept.clear()
        most = source[0][0].cost + spare
        for t in range(source.size()):
            if source[0][t].cost >= most:
                break
            if source[0][t].visited & ~left == 0:
                kept.push_back(source[0][t])
                reached |= source[0][t].visited
        if kept.empty():
            return 0
        spare -= kept[0][0].cost - source[0][0].cost
    return reached == left
