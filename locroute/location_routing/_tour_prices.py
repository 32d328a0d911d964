"""Prices on the customers that bound a set of depots well: the duals of set partitioning."""

import math

import numpy as np
from numpy.typing import NDArray

from locroute_kernels.arrays import Floats, Indices, Ints
from locroute_kernels.routing.completion import CompletionBound
from locroute_kernels.routing.labels import TourEnumerator

from .._core.highs import LinearProgram
from .._core.model import Model, Rows, compressed
from .._core.threads import map_in_parallel
from ._prepare import Prepared
from ._timing import Timing

MOST_PATHS = 2_000_000
_PRICING_PATHS = 100_000
_BEAMS = (20, 200)
_TOURS_AT_ONCE = 15
_MOST_ROUNDS = 1000
_ROOM = 300
"""The most units of capacity in the completion bound. Of time there are 2/3 to 4/3 as many."""
_MEMORY = 4

_Tours = NDArray[np.void] | None


class Pricing:
    """Column generation on the set-partitioning model, whose LP is held here as its dual.

        max  sum_j pi_j + sum over the set's depots k of sigma_k
        s.t. sum of pi over the tour's customers + sigma_k <= the tour's length, for each tour

    It serves all sets of depots. The prices are stabilised by the boxstep method: they move within
    a box around a centre, which follows them. In the code, `allowed` is sigma.
    """

    def __init__(self, prepared: Prepared) -> None:
        self._prepared, self._run = prepared, prepared.run
        distance, depots, count = prepared.distance, prepared.depots, prepared.customers
        self.enumerators = [_enumerator(prepared, depot) for depot in range(depots)]
        inward = np.where(np.eye(len(distance)), np.inf, distance)[:, depots:]
        longest = distance.max(where=distance < prepared.forbidden_cost, initial=0)
        nearest = np.sort(inward, axis=0)[:3].clip(max=longest)
        if nearest.any():  # a big-M distance must not set the scale
            nearest = nearest.clip(
                max=1000 * np.quantile(nearest[nearest > 0], 0.25, method="lower")
            )
        self._centre: Floats = nearest.mean(axis=0)
        self.step = float(np.median(self._centre)) or prepared.trivial_upper_bound / count
        self._centre = np.minimum(self._centre, 10 * self.step)
        zeros, none = np.zeros(count + depots), compressed(np.empty((0, count + depots)))
        model = Model(zeros - 1, zeros, zeros, Rows.of(none, 0, 0), objective_scale=4096)
        self._value = self._last = 0.0
        self._lp = LinearProgram(model, self._run)

    def members(self, visited: NDArray[np.uint64]) -> Floats:
        bits = np.arange(self._prepared.customers, dtype=np.uint64)
        return ((visited[:, None] >> bits) & np.uint64(1)).astype(float)

    def optimise(self, depots: Indices, enough: float) -> tuple[Floats, Floats]:
        """Return prices for these depots, and at them a bound on each depot's least reduced cost.

        Stops once the bound on their tours reaches `enough`.
        """
        price, radius, least = self._centre, self.step / 2, None
        for _ in range(_MOST_ROUNDS):
            solution = None if self._run.stopped else self._solve(depots, radius)
            if solution is None:
                break
            price, allowed = solution[: len(price)], solution[len(price) :] * self.step
            price = price * self.step
            if any(self._add_tours(depots, price, allowed, beam) for beam in _BEAMS):
                continue
            surplus = price.sum() + allowed[depots].sum() - enough
            if (
                surplus < 0
                and np.abs(price - self._centre).max() > 0.999 * radius
                and self._box_binds()
            ):
                self._centre, radius = price, min(1.5 * radius, 1e9 * self.step)
                continue
            # Tours that would leave the bound high enough need not be found.
            least = self._exact(depots, price, allowed - 0.99 * max(surplus, 0) / len(depots))
            if least is not None:
                self._lp.drop_slack_rows(solution, 1.0)
                break
        bounds = np.array(
            map_in_parallel(self._run, lambda each: each.set_prices(price, True), self.enumerators)
        )
        if least is not None:
            bounds[depots] = np.maximum(bounds[depots], least)
        self._centre = price if radius < 4 * self.step else self._centre.clip(0, 5 * self.step)
        return price, np.minimum(bounds, 1e60)

    def _box_binds(self) -> bool:
        """Return whether the last move of the box changed the LP's value."""
        gain, self._last = self._value - self._last, self._value
        return abs(gain) > 1e-4

    def _solve(self, depots: Indices, radius: float) -> Floats | None:
        """Solve the LP, in units of `step`. Other depots get a sigma too low for a row to bind."""
        count, is_in = len(self._centre), np.bincount(depots, minlength=len(self.enumerators)) > 0
        far = (np.abs(self._centre).sum() + count * radius) / self.step
        lower = np.append((self._centre - radius) / self.step, np.full(len(is_in), -far))
        upper = np.append(
            (self._centre + radius) / self.step,
            np.where(is_in, far + min(self._prepared.trivial_upper_bound / self.step, 1e4), -far),
        )
        self._lp.set_bounds(np.arange(len(lower)), lower, upper)
        if (x := self._lp.solve_for_x()) is not None:
            self._value = x[:count].sum() + x[count + depots].sum()
        return x

    def _tolerance(self, price: Floats) -> float:
        """Return by how much a tour must violate its row. Rounding must not bring it back."""
        return max(1e-5 * self.step, 1e-14 * float(np.abs(price).sum()))

    def _add_tours(self, depots: Indices, price: Floats, allowed: Floats, beam: int) -> bool:
        limit = allowed - self._tolerance(price)

        def search(depot: int) -> _Tours:
            self.enumerators[depot].set_prices(price, False)
            return self.enumerators[depot].list_tours(limit[depot], beam, True)

        return self._add(depots, map_in_parallel(self._run, search, depots.tolist()), price)

    def _exact(self, depots: Indices, price: Floats, allowed: Floats) -> Floats | None:
        """Price exactly. Return bounds on the least reduced costs, or None if tours were added."""
        least = allowed - self._tolerance(price)

        def search(depot: int) -> _Tours:
            root_bound = self.enumerators[depot].set_prices(price, True)
            tours = self.enumerators[depot].list_tours(least[depot], _PRICING_PATHS, False)
            if tours is None:  # too many paths: use a beam, now guided by the bounds
                tours = self.enumerators[depot].list_tours(least[depot], _PRICING_PATHS // 50, True)
                least[depot] = root_bound
            return tours

        found = map_in_parallel(self._run, search, depots.tolist())
        return None if self._add(depots, found, price) else least[depots]

    def _rows(self, depot: int, tours: NDArray[np.void], price: Floats) -> tuple[Floats, Floats]:
        tours = tours[np.argsort(tours["cost"], kind="stable")[:_TOURS_AT_ONCE]]
        members, own = self.members(tours["visited"]), np.zeros((len(tours), len(self.enumerators)))
        own[:, depot] = 1
        return np.hstack([members, own]), (tours["cost"] + members @ price) / self.step

    def _add(self, depots: Indices, found: list[_Tours], price: Floats) -> bool:
        blocks = [
            self._rows(depot, tours, price)
            for depot, tours in zip(depots, found, strict=True)
            if tours is not None and len(tours)
        ]
        if blocks:
            matrix, lengths = (np.concatenate(parts) for parts in zip(*blocks, strict=True))
            self._lp.add_rows(Rows.of(compressed(matrix), -np.inf, lengths))
        return bool(blocks)


def _enumerator(prepared: Prepared, depot: int) -> TourEnumerator:
    demand, capacity, count = prepared.demand, prepared.capacity[depot], prepared.customers
    places = np.append(prepared.depots + np.arange(count), depot)
    distance = prepared.distance[np.ix_(places, places)]
    units, room = demand, capacity
    if capacity > _ROOM or not demand.all():
        scale = min(0.7 * _ROOM / max(capacity, 1), 1)
        units = np.floor(demand * scale) + 1
        room = np.ceil(capacity * scale) + np.sum(np.sort(demand).cumsum() <= capacity)
    both = np.where(np.eye(count), np.inf, (distance + distance.T)[:count, :count])
    near = np.argsort(both, kind="stable")[:, : min(_MEMORY, count - 1)].astype(np.intc)
    of_legs = np.tile(np.append(np.minimum(units, room + 1), 0), (count + 1, 1)).astype(np.intc)
    tours = TourEnumerator(CompletionBound(distance, of_legs, int(room), near), demand, capacity)
    if prepared.timing is not None:
        _limit_duration(tours, prepared.timing, places, distance, near)
    return tours


def _limit_duration(
    tours: TourEnumerator, timing: Timing, places: Indices, distance: Floats, near: Ints
) -> None:
    """Give the tours the limit, and a second completion bound whose resource is time.

    Each leg's time is rounded down to whole units. A leg to a customer must take at least one, so
    the room grows by one for each customer that has a leg of less than that.
    """
    time = timing.legs[np.ix_(places, places)]
    unit = 2.0 ** math.frexp(max(timing.limit, 1) / (4 / 3 * _ROOM))[1]
    units = np.floor(np.minimum(time, 2 * timing.limit + 1) / unit)
    np.fill_diagonal(units, 2 * _ROOM)
    room = timing.limit // unit + np.sum(units[:, :-1].min(axis=0) == 0)
    units[:, :-1] = units[:, :-1].clip(1)
    in_time = CompletionBound(distance, units.astype(np.intc), int(room), near)
    tours.limit_duration(
        time, timing.limit - timing.homeward[places[-1]], timing.limit, in_time, unit
    )
