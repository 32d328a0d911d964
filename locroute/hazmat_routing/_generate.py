"""Random instances, as in section 4 of Cappanera, Gallo and Maffioli."""

import numpy as np

from locroute_kernels.arrays import Floats, Indices

from .._core import validate
from .._core.places import Places
from ._problem import HazmatRouting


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


def _planar_arcs(xy: Floats) -> Indices:
    from scipy.spatial import Delaunay

    first, neighbours = Delaunay(xy).vertex_neighbor_vertices
    return np.column_stack([np.repeat(np.arange(len(xy)), np.diff(first)), neighbours])


def _normalised(exposure: Floats) -> Floats:
    return exposure / (exposure.max(initial=0) or 1.0)
