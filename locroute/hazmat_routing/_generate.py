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
    """A v-m-n instance on a planar graph in the unit square: towns first, then sites, then others.

    Args:
        fixed_share: Opening costs over transport costs, roughly.
        kn: A town's limit, as a part of its exposure to all sites.
        ka: Likewise, of its exposure to a flow of its own waste on all arcs.
        kc: The part of the sites that must open.
        ke: Exposure fades as exp(-ke d^2).
        least_waste: A town has from this to 2,000.
        through_sites: Whether routes may pass a site.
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
