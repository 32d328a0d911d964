"""The start of a search: the root node, and on a large problem first that of the coarse one."""

from dataclasses import replace
from typing import Any

import numpy as np

from locroute_kernels.siting.flows import Flows

from ..._core.scheduler import WORK_SLICE
from .coarse import coarsened
from .neighbourhoods import Neighbourhoods
from .root import Root, solve_root
from .siting import Siting


def start(siting: Siting[Any]) -> Root | None:
    """Do what `solve_root` does. A dive on the coarse problem gives it a solution and prices."""
    with siting.run.phase("coarse"):
        coarse, group = coarsened(siting) or (None, None)
        root = None if coarse is None else solve_root(coarse)
        if coarse is not None and root is not None:
            dive = Neighbourhoods(coarse, root, 0, Flows(coarse.network))
            while not (dive.searched or coarse.run.stopped):
                dive.advance(WORK_SLICE)
        if coarse is not None and coarse.run.solution is not None:
            siting.solve_flows(coarse.best_state, Flows(siting.network), exact=False)
    if coarse is None or root is None:
        return solve_root(siting)
    of_waste = root.price[len(coarse.demand) :][: siting.plants * (len(siting.echelons) - 1)]
    own = solve_root(siting, row_price=np.append(root.price[group], of_waste))
    return own and replace(own, coarse=(coarse, root))
