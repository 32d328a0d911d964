"""Random instances, as in section 4 of Cappanera, Gallo and Maffioli."""

from typing import NamedTuple

import numpy as np

from locroute_kernels.arrays import Floats, Indices

from .._core import validate
from .._core.places import Places
from ._problem import HazmatRouting


class _Group(NamedTuple):
    least_waste: int
    through_sites: bool
    dominance: int
    """The ratio of the greater cost to the lesser, where one dominates."""


_GROUPS = {
    "60-15-15": _Group(1500, False, 10),
    "50-15-15": _Group(500, True, 100),
    "90-30-30": _Group(1500, True, 10),
    "120-50-50": _Group(1500, True, 10),
}


def generate(
    nodes: int,
    towns: int,
    sites: int,
    *,
    seed: int = 0,
    fixed_share: float = 1.0,
    kn: float = 0.5,
    ka: float = 0.35,
    kc: float = 0.3,
    ke: float = 20.0,
    least_waste: int = 1500,
    through_sites: bool = True,
    near_towns: bool = False,
) -> HazmatRouting:
    """Make a random instance by the scheme of Cappanera, Gallo and Maffioli, section 4.

    The roads are the Delaunay triangulation of random points in the unit square. The towns are the
    first nodes, and the sites are the next. The paper's v-m-n is nodes-towns-sites. Tight limits
    can make the instance infeasible.

    Args:
        nodes: The number of nodes, which is at least `towns + sites` and at least 3.
        towns: The number of towns. Each makes waste, and has both limits on its exposure.
        sites: The number of candidate sites.
        seed: The same seed gives the same instance.
        fixed_share: Roughly the ratio of a solution's fixed costs to its transport costs.
        kn: A town's limit on exposure to sites, as a part of its exposure if all were open.
        ka: A town's limit on exposure to transport, as a part of its exposure if every arc carried
            as much as the town's own waste.
        kc: The part of the sites that it takes, at the mean capacity, to hold all waste.
        ke: Exposure fades with the distance d as exp(-ke d^2).
        least_waste: A town's waste is a whole number from this to 2,000.
        through_sites: Whether routes may pass through a site's node.
        near_towns: Whether the sites are nodes beside the towns, or any nodes. Beside them, each
            closed site costs some town a longer route, so the bounds are weaker.

    Returns:
        The problem, whose nodes have coordinates.

    Raises:
        InputError: A number is out of range, or is not whole where it must be.

    Examples:
        >>> problem = locroute.hazmat_routing.generate(nodes=14, towns=5, sites=4)
        >>> problem.site_exposure.shape, problem.site_nodes.tolist()
        ((5, 4), [5, 6, 7, 8])
    """
    from locroute_kernels.exposure import along_segments, at_points

    towns, sites = validate.whole("towns", towns, 1), validate.whole("sites", sites, 1)
    nodes = validate.whole("nodes", nodes, max(towns + sites, 3))
    rng = np.random.default_rng(validate.whole("seed", seed, 0))
    xy, site_nodes = rng.random((nodes, 2)), towns + np.arange(sites)
    if validate.flag("near_towns", near_towns):
        xy[towns:] = _nearest_first(xy[towns:], xy[:towns], sites)
    arcs = _planar_arcs(xy)
    if not through_sites:
        arcs = arcs[~np.isin(arcs[:, 0], site_nodes)]
    waste = rng.integers(validate.whole("least_waste", least_waste, 0, 2000), 2001, towns)
    mean_capacity = waste.sum() / (validate.number("kc", kc, 1e-9) * sites)
    capacity = np.round(mean_capacity * rng.uniform(0.8, 1.2, sites))
    cost_of_capacity = validate.number("fixed_share", fixed_share) * 1.5 / np.sqrt(sites)

    # A road bends at a random point in a square around its middle.
    starts, ends = xy[arcs.T]
    length = np.linalg.norm(ends - starts, axis=1)
    bends = (starts + ends) / 2 + length[:, None] * rng.uniform(-0.15, 0.15, starts.shape)
    reach, importance = validate.number("ke", ke, 1e-9) ** -0.5, waste[:, None] / 2000
    to_arcs = along_segments(xy[:towns], starts, bends, reach)
    to_arcs = _normalised(importance * (to_arcs + along_segments(xy[:towns], bends, ends, reach)))
    to_sites = _normalised(importance * capacity * at_points(xy[:towns], xy[site_nodes], reach))
    return HazmatRouting(
        arcs=arcs,
        arc_cost=length * rng.uniform(0.9, 1.1, len(arcs)),
        supply=np.pad(waste, (0, nodes - towns)),
        site_nodes=site_nodes,
        capacity=capacity,
        fixed_cost=cost_of_capacity * capacity * rng.uniform(0.8, 1.2, sites),
        site_exposure=to_sites,
        site_exposure_limit=validate.number("kn", kn) * to_sites.sum(axis=1),
        arc_exposure=to_arcs,
        arc_exposure_limit=validate.number("ka", ka) * to_arcs.sum(axis=1) * waste,
        nodes=Places(x=xy[:, 0], y=xy[:, 1]),
    )


def generate_group(name: str, *, dominant: str = "neither", seed: int = 0) -> HazmatRouting:
    """Make a random instance of a class of Cappanera, Gallo and Maffioli, section 5.

    The paper gives neither `ke` nor the places of the sites. With `ke=8` and `near_towns`, the root
    gaps and the failures of the two heuristics are close to those that it reports.

    Args:
        name: "60-15-15", "50-15-15", "90-30-30" or "120-50-50", for nodes, towns and sites.
        dominant: "routing" or "location" makes that cost about 10 times the other in the optimum,
            and 100 times in the class 50-15-15. With "neither" they are about equal.
        seed: The same seed gives the same instance. Only the fixed costs depend on `dominant`.

    Returns:
        The problem, whose nodes have coordinates.

    Raises:
        InputError: `name` or `dominant` is none of its choices, or `seed` is not a whole number of
            at least 0.

    Examples:
        >>> problem = locroute.hazmat_routing.generate_group("60-15-15", dominant="routing")
        >>> problem.site_exposure.shape
        (15, 15)
    """
    group = _GROUPS[validate.choice("name", name, tuple(_GROUPS))]
    # The optimum economises on the dominant cost, so these shares are not in the costs' ratios.
    shares = {"routing": 0.2 / group.dominance, "neither": 0.2, "location": 0.7 * group.dominance}
    nodes, towns, sites = map(int, name.split("-"))
    return generate(
        nodes,
        towns,
        sites,
        seed=seed,
        fixed_share=shares[validate.choice("dominant", dominant, tuple(shares))],
        ke=8,
        least_waste=group.least_waste,
        through_sites=group.through_sites,
        near_towns=True,
    )


def _nearest_first(points: Floats, towns: Floats, count: int) -> Floats:
    """Reorder the points. The towns in turn take the nearest that is left, `count` times in all."""
    points = points.copy()
    for taken in range(count):
        distance = np.linalg.norm(points[taken:] - towns[taken % len(towns)], axis=1)
        nearest = taken + int(distance.argmin())
        points[[taken, nearest]] = points[[nearest, taken]]
    return points


def _planar_arcs(xy: Floats) -> Indices:
    from scipy.spatial import Delaunay

    first, neighbours = Delaunay(xy).vertex_neighbor_vertices
    return np.column_stack([np.repeat(np.arange(len(xy)), np.diff(first)), neighbours])


def _normalised(exposure: Floats) -> Floats:
    return exposure / (exposure.max(initial=0) or 1.0)
