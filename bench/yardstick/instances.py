"""Seeded benchmark instances, as the keyword arguments of locroute's problem classes.

Every matrix has a row for each one served and a column for each site that serves. Each of
`site_rules` is a dict of the keyword arguments of `locroute.SiteRule`.
"""

import numpy as np
from scipy.spatial import Delaunay
from scipy.spatial.distance import cdist


def obnoxious_median(clients, sites, p, seed, kind="plane"):
    """Integer distances between random points ("plane") or with no geometry ("random")."""
    rng = np.random.default_rng(seed)
    if kind == "plane":
        distance = np.ceil(1000 * cdist(rng.random((clients, 2)), rng.random((sites, 2))))
    else:
        distance = rng.integers(1, 1001, (clients, sites)).astype(float)
    return {"distance": distance, "p": p}


def obnoxious_median_with_rules(clients, sites, p, seed):
    """Sites stay apart, and every client has one within reach."""
    rng = np.random.default_rng(seed)
    xy = rng.random((sites, 2))
    distance = np.ceil(1000 * cdist(rng.random((clients, 2)), xy))
    close = np.argwhere(np.triu(cdist(xy, xy) < 0.5 / np.sqrt(p), 1))
    rules = [{"sites": pair, "at_most": 1} for pair in close]
    rules += [
        {"sites": np.flatnonzero(row <= 1200 / np.sqrt(p)), "at_least": 1} for row in distance
    ]
    return {"distance": distance, "p": p, "site_rules": rules}


def _sized_sites(rng, count, total):
    """Capacities adding up to `total`, and fixed costs with economies of scale."""
    size = rng.uniform(10, 160, count)
    fixed = rng.uniform(0, 90, count) + rng.uniform(100, 110, count) * np.sqrt(size)
    return np.ceil(size * total / size.sum()), np.round(fixed)


def facility_location(customers, sites, seed, slack=5.0):
    """Cornuejols, Sridharan and Thizy's scheme; `slack` is total capacity over total demand."""
    rng = np.random.default_rng(seed)
    demand = rng.integers(5, 36, customers).astype(float)
    capacity, fixed = _sized_sites(rng, sites, slack * demand.sum())
    unit_cost = 10 * cdist(rng.random((customers, 2)), rng.random((sites, 2)))
    return {"demand": demand, "capacity": capacity, "fixed_cost": fixed, "unit_cost": unit_cost}


def facility_location_with_rules(customers, locations, seed):
    """Two sizes a location, a cap on sites, a budget, a site in each quadrant, a limit on
    distance, and a price on unmet demand."""
    rng = np.random.default_rng(seed)
    demand = rng.integers(5, 36, customers).astype(float)
    small, fixed = _sized_sites(rng, locations, 4 * demand.sum())
    capacity, fixed = np.append(small, 2 * small), np.append(fixed, np.round(1.6 * fixed))
    xy = np.tile(rng.random((locations, 2)), (2, 1))
    distance = cdist(rng.random((customers, 2)), xy)
    quadrant = (xy > 0.5) @ [1, 2]
    rules = [{"sites": [site, site + locations], "at_most": 1} for site in range(locations)]
    rules += [{"sites": np.flatnonzero(quadrant == q), "at_least": 1} for q in range(4)]
    rules += [{"at_most": locations // 10 + 1}, {"weight": fixed, "at_most": 0.09 * fixed.sum()}]
    return {
        "demand": demand,
        "capacity": capacity,
        "fixed_cost": fixed,
        "unit_cost": np.where(distance <= 0.35, 10 * distance, np.inf),
        "site_rules": rules,
        "unmet_cost": 12.0,
    }


def waste_disposal(customers, plants, disposal_sites, seed, slack=5.0):
    """The same scheme on both levels, with waste fractions from U[0.1, 1]."""
    rng = np.random.default_rng(seed)
    demand = rng.integers(5, 36, customers).astype(float)
    fraction = rng.uniform(0.1, 1, plants)
    plant_capacity, plant_fixed = _sized_sites(rng, plants, slack * demand.sum())
    waste = fraction.mean() * demand.sum()
    disposal_capacity, disposal_fixed = _sized_sites(rng, disposal_sites, slack * waste)
    plant_xy = rng.random((plants, 2))
    return {
        "demand": demand,
        "plant_capacity": plant_capacity,
        "plant_fixed_cost": plant_fixed,
        "waste_fraction": fraction,
        "product_cost": 10 * cdist(rng.random((customers, 2)), plant_xy),
        "disposal_capacity": disposal_capacity,
        "disposal_fixed_cost": disposal_fixed,
        "waste_cost": 10 * cdist(plant_xy, rng.random((disposal_sites, 2))),
    }


def hazmat_routing(nodes, towns, sites, seed, fixed_share=1.0, ka=0.35, decay=20.0):
    """Cappanera, Gallo and Maffioli's v-m-n scheme (kn 0.5, kc 0.3) on a planar graph.

    `fixed_share` scales opening costs: at 1 they are of the order of the routing costs.
    """
    rng = np.random.default_rng(seed)
    xy = rng.random((nodes, 2))
    triangles = Delaunay(xy).simplices
    edges = np.vstack([triangles[:, pair] for pair in ([0, 1], [1, 2], [0, 2])])
    arcs = np.unique(np.vstack([edges, edges[:, ::-1]]), axis=0)
    tail, head = xy[arcs[:, 0]], xy[arcs[:, 1]]
    length = np.linalg.norm(head - tail, axis=1)
    supply = np.zeros(nodes)
    supply[:towns] = rng.integers(1500, 2001, towns)
    site_nodes = np.arange(towns, towns + sites)
    capacity = np.round(supply.sum() / (0.3 * sites) * rng.uniform(0.8, 1.2, sites))
    fixed = fixed_share * capacity * rng.uniform(0.8, 1.2, sites) * 1.5 / np.sqrt(sites)
    importance = supply[:towns, None] / 2000

    def reach(points):
        return importance * np.exp(-decay * cdist(xy[:towns], points, "sqeuclidean"))

    site_exposure = reach(xy[site_nodes]) * capacity / capacity.max()
    steps = (np.arange(8) + 0.5) / 8
    arc_exposure = sum(reach(tail + t * (head - tail)) for t in steps) * length / len(steps)
    return {
        "arcs": arcs,
        "arc_cost": length * rng.uniform(0.9, 1.1, len(arcs)),
        "supply": supply,
        "site_nodes": site_nodes,
        "capacity": capacity,
        "fixed_cost": fixed,
        "site_exposure": site_exposure,
        "site_exposure_limit": 0.5 * site_exposure.sum(axis=1),
        "arc_exposure": arc_exposure,
        "arc_exposure_limit": ka * arc_exposure.sum(axis=1) * supply[:towns],
    }


def location_routing(customers, depots, seed, slack=2.5, fixed_share=1.0):
    """One tour per open depot. At `fixed_share` 1 opening costs dominate; at 0.05 tours do."""
    rng = np.random.default_rng(seed)
    demand = rng.integers(5, 36, customers).astype(float)
    capacity, fixed = _sized_sites(rng, depots, slack * demand.sum())
    xy = rng.random((depots + customers, 2))
    return {
        "distance": np.round(100 * cdist(xy, xy)),
        "demand": demand,
        "depot_capacity": capacity,
        "depot_fixed_cost": np.round(fixed_share * fixed),
    }


def location_allocation(customers, facilities, seed, norm=2.0, pair_costs=True):
    """Uneven integer supplies that add up to the demand; unit costs per pair, or all 1."""
    rng = np.random.default_rng(seed)
    demand = np.ceil(rng.exponential(20, customers))
    share = rng.dirichlet(np.full(facilities, 2.0))
    supply = 1.0 + rng.multinomial(int(demand.sum()) - facilities, share)
    shape = (customers, facilities)
    return {
        "points": rng.uniform(0, 100, (customers, 2)),
        "demand": demand,
        "supply": supply,
        "unit_cost": 0.2 + rng.exponential(1, shape) if pair_costs else np.ones(shape),
        "norm": norm,
    }


def towns(clients, sites, seed):
    """Distances from clustered, weighted clients to sites spread evenly: for the classic models."""
    rng = np.random.default_rng(seed)
    centres = rng.random((12, 2))
    xy = centres[rng.integers(0, 12, clients)] + rng.normal(0, 0.08, (clients, 2))
    distance = np.ceil(1000 * cdist(xy, rng.random((sites, 2))))
    return {"distance": distance, "weight": np.ceil(rng.lognormal(3, 1, clients))}
