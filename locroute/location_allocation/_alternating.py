"""Cooper's heuristic from the slice start of section 7.2.3."""

import numpy as np

from locroute_kernels.allocation.alternation import Alternation
from locroute_kernels.arrays import Floats

from ._prepare import Prepared


def alternate_from_slices(prepared: Prepared) -> None:
    """An earlier solution competes with the two starts."""
    run = prepared.run
    starts = [slice_start(prepared, 0), slice_start(prepared, 1), prepared.best_locations()]
    started: list[Alternation] = []
    for locations in starts:
        if locations is not None and not (started and run.stopped):
            started.append(Alternation(prepared.instance))
            started[-1].start(locations)
    best = min(started, key=lambda alternation: alternation.value)
    continues = True
    while continues and not run.stopped:
        continues = best.advance(1)
        run.count("alternations")
    prepared.offer(best)


def slice_start(prepared: Prepared, axis: int) -> Floats:
    """Return the starting locations of section 7.2.3, in shape (facilities, 2).

    The axis is cut into a slice for each facility, and large supplies go to slices with large
    demands. The customers then fill the facilities in their order along the axis, and each
    facility stands at the centre of gravity of its shipments, unless it is pinned.
    """
    along, demand, count = prepared.points[:, axis], prepared.demand, len(prepared.supply)
    slices = np.digitize(along, np.linspace(along.min(), along.max(), count + 1)[1:-1])
    in_turn = np.empty(count, int)
    in_turn[np.argsort(np.bincount(slices, demand, count), kind="stable")] = np.argsort(
        prepared.supply, kind="stable"
    )
    order = np.argsort(along, kind="stable")
    share = prepared.supply[in_turn] * demand.sum() / prepared.supply.sum()
    assigned = np.clip(demand[order].cumsum()[:, None] - (share.cumsum() - share), 0, share)
    weight = np.diff(assigned, axis=0, prepend=0) * prepared.cost[np.ix_(order, in_turn)]
    weight[:, ~weight.any(axis=0)] = 1
    locations = np.empty((count, 2))
    locations[in_turn] = (weight / weight.sum(axis=0)).T @ prepared.points[order]
    return prepared.with_pins(locations)
