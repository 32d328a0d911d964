"""Each problem's small instances and their optima, in a module of its name that defines `CASES`.

The contract tests and the differential run look that module up for every registered problem.
"""

from collections.abc import Callable
from dataclasses import dataclass, field, replace

import numpy as np

from locroute import SiteRule
from locroute._core.problem_type import type_of


@dataclass(frozen=True, kw_only=True)
class Cases:
    """What the tests that every problem must pass need to know about one of them."""

    sample: Callable
    """Makes a small feasible instance with coordinates, which every method accepts."""
    kinds: list[str]
    draw: Callable
    """Makes an instance from one of the kinds, a seed, and how many more places it may have."""
    with_options: Callable = field(default=lambda problem, rng: problem)
    """Draws optional arguments other than rules and forced sites for such an instance."""
    finish: Callable = field(default=lambda problem, rng: problem)
    """Draws another form of the same instance, such as a sparse one, after all other changes."""
    optimum: Callable
    """Finds an instance's optimum without the package's solvers. It is infinite for none."""
    optimum_is_by_mip: bool = False
    """If so it takes infinite costs, and cannot be trusted on badly scaled instances."""
    at_edge: Callable | None = None
    """Makes a tiny instance and its exact optimum from one of the `EDGES` and a random generator.

    It is None for a problem without capacities.
    """
    options_at_edge: Callable | None = None
    """Draws optional arguments for that instance, from it, the edge and a random generator."""
    exact_methods: tuple[str, ...]
    """Those that must prove every small instance."""
    proves_at_edges: bool = True
    """Whether they must prove those at the edges too, or only say nothing false."""
    heuristics_off: dict[str, object]
    """Patches, by their path in locroute. Heuristics find small optima, which hides bad bounds."""
    as_if_large: dict[str, object] = field(default_factory=dict)
    """Patches that make "auto" take the ways that it has for large instances."""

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
    rule_arguments: Callable = field(default=lambda problem: {})
    """Gives each argument that takes site rules, with the number of the sites that it is for."""
    changes_for: Callable = field(default=lambda problem: {})
    """Gives the fields above that differ for this instance."""


def cases_of(problem):
    cases = type_of(problem).module_in(__name__).CASES
    return replace(cases, **cases.changes_for(problem))


def random_forcing(rng, count, prefix=""):
    state = rng.choice(3, count, p=[0.6, 0.22, 0.18])
    return {f"{prefix}forced_open": state == 1, f"{prefix}forced_closed": state == 2}


def random_rules(rng, count):
    """Rules of all kinds on `count` sites. Most hold for one hidden set, so many can be met."""
    hidden, rules = rng.random(count) < rng.uniform(0.3, 0.8), []
    for _ in range(rng.integers(1, 5)):
        kind = rng.choice(["count", "budget", "region", "pairs", "reach", "fractions"])
        sites = rng.permutation(count)[: rng.integers(1, count + 1)]
        if kind == "pairs":
            pairs = np.argwhere(np.triu(rng.random((count, count)) < 0.4, 1))
            rules += [SiteRule(pair, at_most=1) for pair in pairs if not hidden[pair].all()]
        elif kind == "reach":
            rules += [
                SiteRule(row, at_least=1) for row in rng.random((4, count)) < 0.4 if row.any()
            ]
        else:
            weight = {
                "budget": rng.integers(0, 40, len(sites)),
                "fractions": rng.integers(1, 10, len(sites)) / 10,
            }.get(kind, np.ones(len(sites)))
            total = weight @ hidden[sites] + rng.choice([0, 0, 0, 1, -1]) * weight[0]
            names = [["at_least"], ["at_most"], ["at_least", "at_most"]][rng.choice([0, 1, 1, 2])]
            limits = dict.fromkeys(names, max(round(total, 1), 0))
            rules.append(SiteRule(sites, weight=weight, **limits))
    return rules


def rule_matrix(rules, count):
    """The weights (rules, sites), and the lower and upper limits, by no code of the package's."""
    weight = np.zeros((len(rules), count))
    for row, rule in zip(weight, rules, strict=True):
        row[slice(None) if rule.sites is None else rule.sites] = (
            1 if rule.weight is None else rule.weight
        )
    lower = np.array([rule.at_least or 0 for rule in rules], float)
    upper = np.array([np.inf if rule.at_most is None else rule.at_most for rule in rules], float)
    return weight, lower, upper


def meets_rules(rules, is_open):
    weight, lower, upper = rule_matrix(rules, len(is_open))
    return bool(((lower - 1e-9 <= weight @ is_open) & (weight @ is_open <= upper + 1e-9)).all())
