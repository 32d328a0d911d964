"""Whole bounds on the flows of a balanced problem, as the paper's methods branch on them."""

from typing import NamedTuple

import numpy as np

from locroute_kernels.allocation.vertices import restrict
from locroute_kernels.arrays import Floats, Indices, Mask
from locroute_kernels.sphere import EARTH_RADIUS_KM

from ..._core import validate
from .._prepare import Prepared


class FlowBox(NamedTuple):
    """Bounds on the flows, shape (customers, facilities), after the tests of section 7.2."""

    lower: Floats
    upper: Floats
    component: Indices
    """The component in the forest of positive flows of each customer, and then of each facility."""

    @property
    def free(self) -> Mask:
        return (self.lower <= 0) & (self.upper > 0)


class Balanced:
    """The problem with equal totals: spare supply goes to one more customer, at no cost."""

    def __init__(self, prepared: Prepared, method: str) -> None:
        for name in ("demand", "supply"):
            amounts = getattr(prepared.problem, name)
            rule = f'must be a whole number for method "{method}", unlike for "auto"'
            validate.refuse(name, amounts, amounts != np.floor(amounts), rule)
        demand = prepared.problem.demand
        validate.refuse("demand", demand, demand > 1e12, f'must be at most 1e12 for "{method}"')
        self.points, self.demand, self.cost = prepared.flat_points, prepared.demand, prepared.cost
        self.supply, self.norm = prepared.supply, prepared.norm
        self.is_pinned, self.pinned_rates = prepared.is_pinned, prepared.pinned_rates
        if (spare := self.supply.sum() - self.demand.sum()) > 0:
            self.points = np.vstack([self.points, self.points[0]])
            self.demand = np.append(self.demand, spare)
            self.cost = np.vstack([self.cost, np.zeros_like(self.supply)])
            self.pinned_rates = np.vstack([self.pinned_rates, np.zeros_like(self.supply)])
        self.step = float(np.gcd.reduce(np.append(self.demand, self.supply).astype(np.int64)))
        """Every flow of a vertex is a multiple of this."""
        self.instance = prepared.instance_of(
            prepared.from_flat(self.points), self.demand, self.cost
        )
        self.least_scale = _least_scale(self.points) if prepared.problem.on_globe else 1.0
        """A free facility's true distances are at least this part of those in the plane."""

    def whole_box(self) -> FlowBox | None:
        return self._restricted(
            np.zeros_like(self.cost), np.minimum.outer(self.demand, self.supply)
        )

    def narrowed(self, box: FlowBox, arc: int, least: float, most: float) -> FlowBox | None:
        """Return the box with new bounds on one arc, or None if no vertex is left in it."""
        lower, upper = box.lower.copy(), box.upper.copy()
        lower.flat[arc], upper.flat[arc] = least, most
        return self._restricted(lower, upper)

    def _restricted(self, lower: Floats, upper: Floats) -> FlowBox | None:
        box = FlowBox(lower, upper, np.empty(sum(lower.shape), np.intp))
        return box if restrict(lower, upper, self.demand, self.supply, box.component) else None


def _least_scale(flat: Floats) -> float:
    """Within the angle t of its middle, the flat map stretches no length by more than t / sin t.

    Up to a quarter circle, that cap holds the arcs between its points, and an optimum. A wider map
    gives no bound.
    """
    angle = np.hypot(*flat.T).max() / EARTH_RADIUS_KM
    return float(np.sinc(angle / np.pi)) if angle < np.pi / 2 else 0.0
