"""The linear program RLT(Ω) of section 7.3, on points scaled as in Remark 7.5."""

from typing import Any, NamedTuple

import numpy as np
from scipy.spatial import ConvexHull, QhullError

from locroute_kernels.arrays import Floats, Indices

from ..._core.highs import LinearProgram
from ..._core.model import ModelBuilder
from ..._core.run import Run
from .._check import lengths
from .flow_box import Balanced, FlowBox


class RltSolution(NamedTuple):
    bound: float
    flow: Floats
    locations: Floats
    error: Floats
    """Each arc's cost at these flows and distances, less what the LP charges for it."""


class _Variables(NamedTuple):
    """Indices for each arc, with the arcs flattened."""

    flow: Indices
    plain: Indices
    """(arcs, 3): the distance, and the facility's x and y."""
    product: Indices
    """(arcs, 3): the flow times each of those (7.14)."""


class Rlt:
    """The reformulation-linearisation bound on min sum_a cost_a * flow_a * distance_a, over arcs a.

    Each distance is bounded by linear *factors* f(distance, x, y) >= 0 in its facility's location.
    Every factor is multiplied by (flow - lower) >= 0 and by (upper - flow) >= 0, and the products
    flow * distance, flow * x and flow * y become variables of their own. The objective is then
    linear in the first of them, and the LP's value is a lower bound.

    The arcs of a pinned facility have known distances, so their cost is on the flow itself. On the
    globe, the other distances are those of the flat map, scaled down until none is too long.
    """

    def __init__(self, problem: Balanced, run: Run[Any], supports: bool) -> None:
        self._problem, self._run = problem, run
        self._cost = np.where(problem.is_pinned, 0, problem.least_scale * problem.cost)
        (customers, facilities), norm = problem.cost.shape, problem.norm
        self._origin = problem.points.min(axis=0)
        self._length = float(np.hypot(*np.ptp(problem.points, axis=0))) or 1.0
        self._amount = float(problem.demand.max())
        points = (problem.points - self._origin) / self._length
        self._customer, self._facility = np.divmod(np.arange(problem.cost.size), facilities)
        offsets = points - points[:, None]
        self._farthest = lengths(offsets, norm).max(axis=1)[self._customer]
        self._factors = _factors(points, norm)[self._customer]
        self._factors[:, 1, 3] = self._farthest
        slopes = _gradients(offsets, norm)[:, : customers if supports else 0]
        self._supports = _planes(points, slopes)[self._customer]

    def solve(self, box: FlowBox, inequalities: list[tuple[Floats, float]]) -> RltSolution | None:
        """Each inequality is a weight for each distance, and the least of their weighted sum."""
        problem, model = self._problem, ModelBuilder()
        lower, upper = box.lower.ravel() / self._amount, box.upper.ravel() / self._amount
        v = self._variables(model, upper)
        self._add_products(model, v, lower, upper)
        self._add_balances(model, v)
        self._add_cut_sets(model, v, box, upper)
        for weight, least in inequalities:  # (7.15g) to (7.15i)
            if (scale := weight.max()) > 0:
                term = 0, v.plain[:, 0], weight.ravel() / scale
                model.add(1, least / scale / self._length, np.inf, term)
        built = model.build(self._run.objective)
        built.lower[v.flow] = lower
        if (relaxation := LinearProgram(built, self._run).solve()) is None:
            return None
        x, shape = relaxation.x, problem.cost.shape
        error = x[v.flow] * x[v.plain[:, 0]] - x[v.product[:, 0]]
        return RltSolution(
            relaxation.bound - 1e-10 * self._run.objective,
            self._amount * x[v.flow].reshape(shape),
            self._origin + self._length * x[v.plain[: shape[1], 1:]],
            self._cost * error.reshape(shape),
        )

    def _variables(self, model: ModelBuilder, upper: Floats) -> _Variables:
        cost, zeros = self._cost.ravel() * self._amount * self._length, np.zeros_like(upper)
        distance = model.variables(zeros, self._farthest)
        xy = model.variables(np.zeros((len(self._problem.supply), 2)))
        most = upper[:, None] * np.column_stack([self._farthest, zeros + 1, zeros + 1])
        return _Variables(
            model.variables(self._problem.pinned_rates.ravel() * self._amount, upper),
            np.column_stack([distance, xy[self._facility]]),
            model.variables(np.column_stack([cost, zeros, zeros]), most),
        )

    def _add_products(
        self, model: ModelBuilder, v: _Variables, lower: Floats, upper: Floats
    ) -> None:
        """(7.15b) to (7.15e) and (7.26). A fixed flow has no products, as in Remark 7.3."""
        fixed = lower == upper
        factors = self._factors[~fixed]
        rows = np.arange(factors[..., 0].size).reshape(factors.shape[:2])
        for sign, side in [(1, lower[~fixed, None]), (-1, upper[~fixed, None])]:
            slope, constant = sign * factors[..., :3], sign * factors[..., 3]
            model.add(
                rows.size,
                (side * constant).ravel(),
                np.inf,
                (rows[..., None], v.product[~fixed, None], slope),
                (rows[..., None], v.plain[~fixed, None], -side[..., None] * slope),
                (rows, v.flow[~fixed, None], constant),
            )
        for planes, plain in [(self._factors[fixed], v.plain[fixed]), (self._supports, v.plain)]:
            rows = np.arange(planes[..., 0].size).reshape(*planes.shape[:2], 1)
            term = rows, plain[:, None], planes[..., :3]
            model.add(rows.size, -planes[..., 3].ravel(), np.inf, term)
        rows = np.arange(3 * fixed.sum()).reshape(-1, 3)
        model.add(
            rows.size,
            0,
            0,
            (rows, v.product[fixed], 1),
            (rows, v.plain[fixed], -lower[fixed, None]),
        )

    def _add_balances(self, model: ModelBuilder, v: _Variables) -> None:
        """The transportation rows, and their products (7.15f)."""
        demand, supply = self._problem.demand / self._amount, self._problem.supply / self._amount
        count = len(supply)
        model.add(len(demand), demand, demand, (self._customer, v.flow, 1))
        model.add(count, supply, supply, (self._facility, v.flow, 1))
        for axis in (1, 2):
            own = np.arange(count), v.plain[:count, axis], -supply
            model.add(count, 0, 0, (self._facility, v.product[:, axis], 1), own)

    def _add_cut_sets(
        self, model: ModelBuilder, v: _Variables, box: FlowBox, upper: Floats
    ) -> None:
        """(7.16): at most one free arc between two components is positive."""
        free, nodes = box.free.ravel(), len(box.component)
        one = box.component[self._customer[free]]
        other = box.component[len(self._problem.demand) + self._facility[free]]
        pairs, row = np.unique(
            np.minimum(one, other) * nodes + np.maximum(one, other), return_inverse=True
        )
        most = np.zeros(len(pairs))
        np.maximum.at(most, row, upper[free])
        model.add(len(pairs), -np.inf, most, (row, v.flow[free], 1))


def _factors(points: Floats, norm: float) -> Floats:
    """For each customer, rows f with f @ (distance, x, y, 1) >= 0: (7.7), (7.8) and (7.25).

    The second row is the distance's upper bound, and lacks its constant.
    """
    axes = np.array([[1, 0], [-1, 0], [0, 1], [0, -1], [1, 1], [1, -1], [-1, 1], [-1, -1]], float)
    axes[4:] /= 2 ** (1 - 1 / norm)
    normals = _hull_normals(points)
    facets = np.column_stack([np.zeros(len(normals)), -normals, (points @ normals.T).max(axis=0)])
    common = np.vstack([[1, 0, 0, 0], [-1, 0, 0, 0], facets])
    tiled = [np.tile(rows, (len(points), 1, 1)) for rows in (common, axes)]
    return np.concatenate([tiled[0], _planes(points, tiled[1])], axis=1)


def _planes(points: Floats, slopes: Floats) -> Floats:
    """Rows for distance >= slope @ (location - point), with some slopes for each point."""
    return np.dstack([np.ones(slopes.shape[:2]), -slopes, (slopes * points[:, None]).sum(axis=2)])


def _gradients(offsets: Floats, norm: float) -> Floats:
    length = lengths(offsets, norm)[..., None]
    slopes = np.sign(offsets) * (np.abs(offsets) / np.where(length > 0, length, 1)) ** (norm - 1)
    if norm == 1:
        return slopes
    # Under a huge norm, rounding can leave a plane too steep.
    found: Floats = slopes / np.maximum(lengths(slopes, norm / (norm - 1)), 1)[..., None]
    return found


def _hull_normals(points: Floats) -> Floats:
    try:
        return np.asarray(ConvexHull(points).equations[:, :2], float)
    except QhullError:  # a flat hull: a segment, or a point
        axes = np.linalg.svd(points - points[0], full_matrices=len(points) < 2)[2]
        return np.vstack([axes, -axes])
