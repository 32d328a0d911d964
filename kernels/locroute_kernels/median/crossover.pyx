"""The best of two solutions, region by region: a partition crossover.

Take the sites that are open in just one of the two, and join two of them if some client is served
by one in the first solution and by the other in the second. Each connected *region* can take its
sites from either solution, whatever the others do, and every client still has one of its two sites.
"""

import numpy as np


def regions(const unsigned char[::1] differs, const int[::1] first, const int[::1] second):
    """Return the region of each site (sites,) and each client (clients,), as a site's index.

    Input: `differs` (sites,), whether a site is open in just one solution; and each client's site
    in the `first` and the `second` (clients,), or -1. A client of no region gets `sites`.
    """
    cdef int client, site, one, other, sites = differs.shape[0]
    of_site, of_client = np.arange(sites + 1, dtype=np.intc), np.empty(first.shape[0], np.intc)
    cdef int[::1] parent = of_site, region = of_client
    with nogil:
        for client in range(first.shape[0]):
            one = first[client] if first[client] >= 0 and differs[first[client]] else sites
            other = second[client] if second[client] >= 0 and differs[second[client]] else sites
            region[client] = min(one, other)
            if max(one, other) < sites:
                one, other = _root(&parent[0], one), _root(&parent[0], other)
                parent[one] = other
        for site in range(sites):
            parent[site] = _root(&parent[0], site)
        for client in range(first.shape[0]):
            region[client] = parent[region[client]]
    return of_site[:sites], of_client


cdef inline int _root(int* parent, int site) noexcept nogil:
    while parent[site] != site:
        parent[site] = parent[parent[site]]
        site = parent[site]
    return site
