"""Candidates for branching. A *ball* is the set of sites within some cost of a client.

Either one of its sites opens, or all are closed. On a map that moves the bound far more than
closing a single site does, since the site next to it would take its place.
"""

import numpy as np

from .lists cimport CostLists

cdef double WHOLE = 0.02    # a ball whose opening is this near to 0 or 1 is not fractional


def fractional_balls(CostLists lists, const double[::1] opening, const double[::1] price, int most):
    """Return up to `most` promising balls that share no partly open site, as (client, cost).

    Input: `opening` (sites,), and `price` (clients,). A ball with the opening Y and the cost c has
    the score  Y (1 - Y) * (its number of sites) * (price - c).
    """
    scores, ends = np.zeros(lists.clients), np.zeros(lists.clients, np.intp)
    cdef double[::1] score = scores
    cdef Py_ssize_t[::1] last = ends
    cdef unsigned char[::1] is_taken = np.zeros(lists.sites, np.uint8)
    cdef Py_ssize_t client, t
    with nogil:
        for client in range(lists.clients):
            score[client] = _best_ball(lists, &opening[0], client, price[client], &last[client])
    cdef const Py_ssize_t[::1] order = np.argsort(-scores, kind="stable")[: (scores > 0).sum()]
    cdef double shared
    balls = []
    for client in order:
        shared = 0
        for t in range(lists.start[client], last[client] + 1):
            shared += is_taken[lists.site[t]] * opening[lists.site[t]]
        if shared < WHOLE:
            for t in range(lists.start[client], last[client] + 1):
                is_taken[lists.site[t]] = True
            balls.append((client, lists.cost[last[client]]))
            if len(balls) == most:
                break
    return balls


cdef double _best_ball(CostLists lists, const double* opening, int client, double price,
                       Py_ssize_t* last) noexcept nogil:
    """Return the best score of a ball of this client. Output: its `last` entry."""
    cdef Py_ssize_t t, first = lists.start[client], end = lists.start[client + 1]
    cdef double inside = 0, best = 0, score
    for t in range(first, end):
        inside += opening[lists.site[t]]
        if inside > 1 - WHOLE:
            break
        if inside > WHOLE and (t + 1 == end or lists.cost[t + 1] > lists.cost[t]):
            score = inside * (1 - inside) * (t + 1 - first) * (price - lists.cost[t])
            if score > best:
                best, last[0] = score, t
    return best


def ball_openings(CostLists lists, const double[::1] opening, const Py_ssize_t[::1] client,
                  const double[::1] cost):
    """Return the opening of each ball, or 1 if a site that is fixed open may be in it."""
    result = np.zeros(client.shape[0])
    cdef double[::1] inside = result
    cdef Py_ssize_t ball, t
    for ball in range(client.shape[0]):
        if cost[ball] >= lists.cap[client[ball]]:
            inside[ball] = 1
            continue
        for t in range(lists.start[client[ball]], lists.start[client[ball] + 1]):
            if lists.cost[t] > cost[ball]:
                break
            inside[ball] += opening[lists.site[t]]
    return result
