"""The sites' profits straight from coordinates, where lists of the pairs would not fit."""

from libc.math cimport asin, floor, sqrt

cdef double MARGIN = 1e-12      # distances are taken this part too short, which keeps bounds valid


def add_profits(const double[:, ::1] clients, const double[::1] weight, const double[::1] reach,
                const double[::1] line, const double[:, ::1] sites, double diameter,
                bint rounds_down, double[::1] profit):
    """Add  sum_i weight_i * max(reach_i - distance_ij, 0)  to `profit` (sites,).

    Input: `clients` (clients, 3) and `sites` (sites, 3), as points in space; and `line` (clients,),
    a straight line that no site within `reach` exceeds. If `diameter` is not 0, the points lie on a
    sphere of diameter 1, and distances are arcs on one of this diameter.
    """
    cdef Py_ssize_t client, site
    cdef double x, y, z, squared, most, distance
    with nogil:
        for client in range(clients.shape[0]):
            x, y, z = clients[client, 0], clients[client, 1], clients[client, 2]
            most = line[client] * line[client]
            for site in range(sites.shape[0]):
                squared = (x - sites[site, 0]) ** 2 + (y - sites[site, 1]) ** 2
                squared += (z - sites[site, 2]) ** 2
                if squared <= most:
                    distance = sqrt(squared) * (1 - MARGIN)
                    if diameter:
                        distance = diameter * asin(min(distance, 1.0))
                    if rounds_down:
                        distance = floor(distance)
                    profit[site] += weight[client] * max(reach[client] - distance, 0.0)
