"""Separation of subtour elimination and rounded capacity inequalities."""

import numpy as np

from libc.math cimport ceil
from libcpp.vector cimport vector


cdef struct Graph:
    int size
    const double* edge          # (size, size) symmetric; node 0 stands for all depots
    const double* share         # (size,) each node's demand, over the largest capacity
    double tolerance
    vector[unsigned char] found     # rows of `size` marks


def violated_sets(const double[:, ::1] edge, const double[::1] share, double tolerance):
    """Return rows that mark sets S without node 0 which violate

        sum of edge[i, j] over i in S and j outside it >= 2 max(1, ceil(share(S))).

    Input: `edge` (size, size), which is symmetric, and `share` (size,).
    Every cut below 2 is noticed. The rounding up is NP-hard to separate, and is tried greedily.
    """
    cdef Graph graph
    cdef int seed
    graph.size, graph.edge, graph.share = edge.shape[0], &edge[0, 0], &share[0]
    graph.tolerance = tolerance
    cdef bint has_demands = np.asarray(share).sum() > 1
    with nogil:
        _shrink(&graph)
        for seed in range(1, graph.size if has_demands else 0):
            _grow(&graph, seed)
    return np.unique(np.array(graph.found, bool).reshape(-1, graph.size), axis=0)


cdef inline double _violation(double cut, double share) noexcept nogil:
    return 2 * max(ceil(share - 1e-9), 1) - cut


cdef int _shrink(Graph* graph) except -1 nogil:
    """Stoer and Wagner's minimum cut. Each phase starts at node 0, and offers a set without it."""
    cdef int size = graph.size, k, last, before
    cdef vector[double] edge, adjacency, share
    cdef vector[int] owner, alive
    edge.assign(graph.edge, graph.edge + size * size)
    share.assign(graph.share, graph.share + size)
    adjacency.resize(size)
    for k in range(size):
        owner.push_back(k)
        alive.push_back(k)
    while alive.size() > 1:
        _order_by_adjacency(alive, edge.data(), size, adjacency.data())
        last = alive.back()
        alive.pop_back()
        before = alive.back()
        if _violation(adjacency[last], share[last]) > graph.tolerance:
            for k in range(size):
                graph.found.push_back(owner[k] == last)
        share[before] += share[last]
        for k in range(size):
            owner[k] = before if owner[k] == last else owner[k]
            edge[before * size + k] += edge[last * size + k]
            edge[k * size + before] = edge[before * size + k]
    return 0


cdef void _order_by_adjacency(vector[int]& alive, const double* edge, int size,
                              double* adjacency) noexcept nogil:
    """After the first, each node is the one most strongly joined to those before it."""
    cdef int t, k, best, count = alive.size()
    for k in range(count):
        adjacency[alive[k]] = 0
    for t in range(1, count):
        best = t
        for k in range(t, count):
            adjacency[alive[k]] += edge[alive[t - 1] * size + alive[k]]
            if adjacency[alive[k]] > adjacency[alive[best]]:
                best = k
        alive[t], alive[best] = alive[best], alive[t]


cdef int _grow(Graph* graph, int seed) except -1 nogil:
    """Add the most strongly joined customer again and again, and keep the most violated set."""
    cdef int size = graph.size, k, t, best_size = 0
    cdef vector[int] order
    cdef vector[double] adjacency
    cdef double cut = 0, share = 0, most = graph.tolerance
    adjacency.resize(size)
    for k in range(1, size):
        order.push_back(k)
    order[0], order[seed - 1] = seed, order[0]
    _order_by_adjacency(order, graph.edge, size, adjacency.data())
    for t in range(size - 1):
        for k in range(size):
            cut += graph.edge[order[t] * size + k] * (k != order[t])
        cut, share = cut - 2 * adjacency[order[t]], share + graph.share[order[t]]
        if _violation(cut, share) > most:
            most, best_size = _violation(cut, share), t + 1
    if best_size:
        graph.found.resize(graph.found.size() + size)
        for t in range(best_size):
            graph.found[graph.found.size() - size + order[t]] = True
    return 0
