"""Random instances: Sets I and II of the paper's section 5.1, and larger ones of their kind."""

import dataclasses
from collections.abc import Sequence

import numpy as np

from locroute_kernels.arrays import Floats, Indices

from .._core import validate
from .._searches.siting.generate import fixed_costs, scattered, sized_sites
from ._problem import WasteDisposal

_SIZES = 30, 16, 10
"""The numbers of customers, plants and disposal sites in both sets."""

_DEMAND = 48_800
"""This total demand gives the plants the utilisations of Table 2."""

_SIDE = 30.0
"""A square with sides this long makes transport most of the cost."""

_KHUMAWALA_SIDE, _FACTORY_RATE = 48.0, 0.5
"""With these, the LP bounds are as far from the optimum as on Khumawala's own costs."""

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
    """Make a random instance in the plane, with waste fractions from 0.1 to 1.

    All places lie in a square with sides of 10, and a unit's cost is the distance. Demands,
    capacities and fixed costs are drawn as in `locroute.facility_location.generate`.

    Args:
        customers: The number of customers.
        plants: The number of candidate plants.
        disposal_sites: The number of candidate disposal sites.
        seed: The same seed gives the same instance.
        slack: The plants' total capacity over the total demand. It is also the disposal sites'
            total capacity over the waste that the mean waste fraction would give.

    Returns:
        The problem, all of whose places have coordinates.

    Raises:
        InputError: A number is out of range, or a count or the seed is not whole.

    Examples:
        >>> problem = locroute.waste_disposal.generate(customers=10, plants=4, disposal_sites=3)
        >>> problem.product_cost.shape, problem.waste_cost.shape
        ((10, 4), (4, 3))
    """
    sizes = {"customers": customers, "plants": plants, "disposal_sites": disposal_sites}
    counts = tuple(validate.whole(name, size, 1) for name, size in sizes.items())
    rng = np.random.default_rng(validate.whole("seed", seed, 0))
    demand, fraction = rng.integers(5, 36, counts[0]), rng.uniform(0.1, 1, counts[1])
    total = validate.number("slack", slack) * demand.sum()
    plant_data = sized_sites(rng, counts[1], total)
    disposal_data = sized_sites(rng, counts[2], total * fraction.mean())
    return _on_a_map(rng, 10.0, demand, fraction, plant_data, disposal_data)


def generate_set_one(number: int, *, seed: int = 0, like_khumawala: bool = False) -> WasteDisposal:
    """Make an instance of Set I of Bloemhof-Ruwaard, Salomon and Van Wassenhove, section 5.1.

    Capacities, fixed costs and the range of the waste fractions are those of their Table 2. Demands
    and distances are random, where the paper takes Khumawala's.

    Args:
        number: The row of Table 2, from 1 to 18.
        seed: The same seed gives the same instance.
        like_khumawala: False scatters all places, and a unit costs its distance. True gives the
            costs the structure of Khumawala's, and so the paper's results. Each plant then stands
            at a customer, and all its costs include a charge for its distance from one factory.

    Returns:
        A problem with 30 customers, 16 plants and 10 disposal sites, all with coordinates.

    Raises:
        InputError: An argument is out of range, or a number is not whole.

    Examples:
        >>> problem = locroute.waste_disposal.generate_set_one(4)
        >>> float(problem.plant_capacity[0]), float(problem.disposal_fixed_cost[0])
        (5000.0, 8000.0)
    """
    plant, disposal = divmod(validate.whole("number", number, 1, 18) - 1, len(_DISPOSAL))
    rng = np.random.default_rng([validate.whole("seed", seed, 0), number])
    *sites, fractions = _DISPOSAL[disposal]
    plant_data = [np.full(_SIZES[1], value) for value in reversed(_PLANTS[plant])]
    disposal_data = [np.full(_SIZES[2], value) for value in reversed(sites)]
    demand, fraction = _demands(rng), rng.uniform(*fractions, _SIZES[1])
    return _of_a_set(rng, like_khumawala, demand, fraction, plant_data, disposal_data)


def generate_set_two(*, seed: int = 0, like_khumawala: bool = False) -> WasteDisposal:
    """Make an instance of Set II of Bloemhof-Ruwaard, Salomon and Van Wassenhove, section 5.1.

    Capacities vary widely, fixed costs grow as their square root, and waste fractions lie between 0
    and 1. Demands and distances are random, as in `generate_set_one`.

    Args:
        seed: The same seed gives the same instance.
        like_khumawala: As in `generate_set_one`.

    Returns:
        A problem with 30 customers, 16 plants and 10 disposal sites, all with coordinates.

    Raises:
        InputError: An argument is out of range, or `seed` is not whole.

    Examples:
        >>> locroute.waste_disposal.generate_set_two(seed=1).waste_cost.shape
        (16, 10)
    """
    rng = np.random.default_rng(validate.whole("seed", seed, 0))
    plants = np.round(rng.uniform(3_500, 56_000, _SIZES[1]))
    sites = np.round(rng.uniform(2_500, 40_000, _SIZES[2]))
    plant_data, disposal_data = ((size, fixed_costs(rng, size)) for size in (plants, sites))
    demand, fraction = _demands(rng), rng.random(_SIZES[1])
    return _of_a_set(rng, like_khumawala, demand, fraction, plant_data, disposal_data)


def _demands(rng: np.random.Generator) -> Indices:
    return rng.multinomial(_DEMAND, rng.dirichlet(np.ones(_SIZES[0])))


def _of_a_set(
    rng: np.random.Generator,
    like_khumawala: bool,
    demand: Indices,
    fraction: Floats,
    plant_data: Sequence[Floats],
    disposal_data: Sequence[Floats],
) -> WasteDisposal:
    if not validate.flag("like_khumawala", like_khumawala):
        return _on_a_map(rng, _SIDE, demand, fraction, plant_data, disposal_data)
    problem = _on_a_map(rng, _KHUMAWALA_SIDE, demand, fraction, plant_data, disposal_data)
    customers, sites = problem.customers, problem.disposal_sites
    assert customers is not None
    assert sites is not None
    plants = customers._subset(np.arange(len(fraction)))
    charge = _FACTORY_RATE * plants.distance_to(scattered(rng, 1, _KHUMAWALA_SIDE))
    return dataclasses.replace(
        problem,
        plants=plants,
        product_cost=customers.distance_to(plants) + charge.T,
        waste_cost=plants.distance_to(sites) + charge,
    )


def _on_a_map(
    rng: np.random.Generator,
    side: float,
    demand: Indices,
    fraction: Floats,
    plant_data: Sequence[Floats],
    disposal_data: Sequence[Floats],
) -> WasteDisposal:
    """Scatter the places. `plant_data` and `disposal_data` hold capacities and fixed costs."""
    customers, plants, sites = (
        scattered(rng, len(x), side) for x in (demand, plant_data[0], disposal_data[0])
    )
    return WasteDisposal(
        demand=demand,
        plant_capacity=plant_data[0],
        plant_fixed_cost=plant_data[1],
        waste_fraction=fraction,
        product_cost=customers.distance_to(plants),
        disposal_capacity=disposal_data[0],
        disposal_fixed_cost=disposal_data[1],
        waste_cost=plants.distance_to(sites),
        customers=customers,
        plants=plants,
        disposal_sites=sites,
    )
