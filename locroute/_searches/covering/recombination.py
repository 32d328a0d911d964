"""The best maximal cover among the sites of a few good ones.

Each cooling of the annealing does well in some regions and less so in others. The instance that has
only their sites is small, and its bound is tight, so a short tree search joins their best parts.
"""

import numpy as np

from locroute_kernels.arrays import Indices
from locroute_kernels.covering.depth_first import DepthFirstSearch
from locroute_kernels.covering.reduction import reduce_instance
from locroute_kernels.covering.relaxation import Relaxation
from locroute_kernels.states import FREE

from ..._core.scheduler import WORK_SLICE
from .cover import Cover, rules_left

_LEAST_GAIN = 1e-6


def recombine(cover: Cover, sites: Indices, work: int) -> int:
    """Offer a better solution of these `sites`, if about `work` finds one. Return the work done."""
    run, part = cover.run, cover.instance.with_sites(sites)
    state = np.full(len(sites), FREE, np.int8)
    reduce_instance(part, state, len(cover.rules) > 0, work, lambda: run.stopped)
    if part.is_infeasible:
        return 0
    if not part.sites:
        cover.offer(part.opened_labels)
        return 0
    rows, best = rules_left(cover.rules, part).rows, None
    cutoff = cover.strict_cutoff + cover.instance.offset - part.offset
    root = Relaxation(part, rows)
    while root.work < work / 2 and not (root.has_converged or root.bound >= cutoff or run.stopped):
        root.improve(WORK_SLICE, cutoff)
    tree = DepthFirstSearch(part, rows, root)
    while (left := work - root.work - tree.work) > 0 and not (tree.is_exhausted or run.stopped):
        if (found := tree.search(min(left, WORK_SLICE), work, cutoff)) is not None:
            best, cutoff = found, tree.solution_value - _LEAST_GAIN * run.objective
    if best is not None:
        cover.offer(np.concatenate([part.opened_labels, part.labels[best]]))
    return root.work + tree.work
