"""Each problem's small instances and their optima, in a module of its name that defines `CASES`.

The contract tests and the differential run look that module up for every registered problem.
"""

from collections.abc import Callable
from dataclasses import dataclass, field

from locroute._core.problem_type import type_of


@dataclass(frozen=True, kw_only=True)
class Cases:
    """What the tests that every problem must pass need to know about one of them."""

    sample: Callable
    """Makes a small feasible instance with coordinates, which every method accepts."""
    kinds: list[str]
    draw: Callable
    """Makes an instance from one of the kinds, a seed, and how many more places it may have."""
    optimum: Callable
    """Finds an instance's optimum without the package's solvers. It is infinite for none."""
    optimum_is_by_mip: bool = False
    """If so it takes infinite costs, and cannot be trusted on badly scaled instances."""
    at_edge: Callable | None = None
    """Makes a tiny instance and its exact optimum from one of the `EDGES` and a random generator.

    It is None for a problem without capacities.
    """
    exact_methods: tuple[str, ...]
    """Those that must prove every small instance."""
    proves_at_edges: bool = True
    """Whether they must prove those at the edges too, or only say nothing false."""
    heuristics_off: dict[str, object]
    """Patches, by their path in locroute. Heuristics find small optima, which hides bad bounds."""

    axes: dict[str, str]
    """For each array argument, a letter for each axis. Equal letters count the same places."""
    unit_costs: tuple[str, ...] = ()
    """The arguments that are multiplied by amounts in the objective."""
    other_costs: tuple[str, ...] = ()
    amounts: tuple[str, ...]
    permute_rest: Callable = field(default=lambda problem, arrays, orders: {})
    """Gives the further changes that new `orders` of the places need, beyond the new `arrays`."""
    keep_feasible: Callable = field(default=lambda arrays: {})
    """Gives the further changes that keep an instance feasible after its amounts have changed."""
    force: Callable = field(default=lambda problem, rng: {})
    """Draws the arguments that force some sites open and closed."""


def cases_of(problem):
    return type_of(problem).module_in(__name__).CASES


def random_forcing(rng, count, prefix=""):
    state = rng.choice(3, count, p=[0.6, 0.22, 0.18])
    return {f"{prefix}forced_open": state == 1, f"{prefix}forced_closed": state == 2}
