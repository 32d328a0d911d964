"""The solvers' inner loops, for use on their own.

Each function takes any array-like, changes no input, releases the GIL and returns a named tuple.
Finite values may reach 1e100. `locroute.kernels.jit` has twins that Numba functions can call.
"""

from ._answers import (
    ContinuousKnapsack,
    FlowBounds,
    Knapsack,
    MultiKnapsack,
    Tour,
    Transportation,
    Weber,
    WeberBatch,
)
from ._atsp import atsp
from ._flow import tighten_flow_bounds, transportation
from ._knapsack import (
    continuous_knapsack,
    covering_knapsack,
    knapsack,
    multi_knapsack,
    subset_sum,
)
from ._obnoxious import Cuts, ObnoxiousSeparator, ObnoxiousSwaps
from ._weber import weber, weber_batch

__all__ = [
    "ContinuousKnapsack",
    "Cuts",
    "FlowBounds",
    "Knapsack",
    "MultiKnapsack",
    "ObnoxiousSeparator",
    "ObnoxiousSwaps",
    "Tour",
    "Transportation",
    "Weber",
    "WeberBatch",
    "atsp",
    "continuous_knapsack",
    "covering_knapsack",
    "knapsack",
    "multi_knapsack",
    "subset_sum",
    "tighten_flow_bounds",
    "transportation",
    "weber",
    "weber_batch",
]
