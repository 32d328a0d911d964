"""Random instances: the paper's Sets I and II (5.1), and larger ones of the same kind."""

from typing import Any

import numpy as np

from .._core import validate
from .._searches.siting.generate import fixed_costs, scattered, sized_sites
from ._problem import WasteDisposal

_SIZES = 30, 16, 10
"""The customers, plants and disposal sites of both sets."""

_DEMAND = 48_800
"""Gives the plants the utilisations of Table 2."""

_SIDE = 30.0
"""Makes transport most of the cost."""

# Table 2 takes every plant with every disposal site: (fixed cost, capacity, waste fractions).
_PLANTS = [(7_500, 5_000), (10_000, 10_000), (12_500, 15_000)]
_DISPOSAL = [
    (2_500, 1_000, (0.1, 0.2)),
    (5_000, 3_000, (0.1, 0.2)),
    (15_000, 11_500, (0.1, 0.2)),
    (8_000, 5_000, (0.5, 1.0)),
    (12_500, 15_000, (0.5, 1.0)),
    (25_000, 57_500, (0.5, 1.0)),
]


def generate(
    customers: int, plants: int, disposal_sites: int, *, seed: int = 0, slack: float = 5.0
) -> WasteDisposal:
    """An instance in the plane, with waste fractions from 0.1 to 1.

    `slack` is each level's total capacity over what it is expected to serve.
    """
    sizes = {"customers": customers, "plants": plants, "disposal_sites": disposal_sites}
    counts = tuple(validate.whole(name, size, 1) for name, size in sizes.items())
    rng = np.random.default_rng(validate.whole("seed", seed, 0))
    demand, fraction = rng.integers(5, 36, counts[0]), rng.uniform(0.1, 1, counts[1])
    total = validate.number("slack", slack) * demand.sum()
    upper = sized_sites(rng, counts[1], total)
    lower = sized_sites(rng, counts[2], total * fraction.mean())
    return _on_a_map(rng, 10.0, demand, fraction, upper, lower)


def generate_set_one(number: int, *, seed: int = 0) -> WasteDisposal:
    """Row `number` of Table 2, from 1 to 18. Demands and distances are random, not Khumawala's."""
    plant, disposal = divmod(validate.whole("number", number, 1, 18) - 1, len(_DISPOSAL))
    rng = np.random.default_rng([validate.whole("seed", seed, 0), number])
    *sites, fractions = _DISPOSAL[disposal]
    upper = [np.full(_SIZES[1], value) for value in reversed(_PLANTS[plant])]
    lower = [np.full(_SIZES[2], value) for value in reversed(sites)]
    return _on_a_map(rng, _SIDE, _demands(rng), rng.uniform(*fractions, _SIZES[1]), upper, lower)


def generate_set_two(*, seed: int = 0) -> WasteDisposal:
    """An instance of Set II, with demands and distances as in `generate_set_one`."""
    rng = np.random.default_rng(validate.whole("seed", seed, 0))
    plants = np.round(rng.uniform(3_500, 56_000, _SIZES[1]))
    sites = np.round(rng.uniform(2_500, 40_000, _SIZES[2]))
    upper, lower = ((size, fixed_costs(rng, size)) for size in (plants, sites))
    return _on_a_map(rng, _SIDE, _demands(rng), rng.random(_SIZES[1]), upper, lower)


def _demands(rng: "np.random.Generator") -> Any:
    return rng.multinomial(_DEMAND, rng.dirichlet(np.ones(_SIZES[0])))


def _on_a_map(
    rng: "np.random.Generator", side: float, demand: Any, fraction: Any, upper: Any, lower: Any
) -> WasteDisposal:
    """`upper` and `lower` are the capacities and the fixed costs of each level."""
    customers, plants, sites = (scattered(rng, len(x), side) for x in (demand, upper[0], lower[0]))
    return WasteDisposal(
        demand=demand,
        plant_capacity=upper[0],
        plant_fixed_cost=upper[1],
        waste_fraction=fraction,
        product_cost=customers.distance_to(plants),
        disposal_capacity=lower[0],
        disposal_fixed_cost=lower[1],
        waste_cost=plants.distance_to(sites),
        customers=customers,
        plants=plants,
        disposal_sites=sites,
    )
