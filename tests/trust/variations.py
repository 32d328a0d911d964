"""Changes to a problem whose effect on its optimum is known."""

import dataclasses
import math

import numpy as np

from tests.cases import cases_of, random_rules

PROHIBITIVE = 1e12


def _times(problem, names, factor):
    values = {name: getattr(problem, name) for name in names}
    scaled = {name: value * factor for name, value in values.items() if value is not None}
    return dataclasses.replace(problem, **scaled)


def scaled(problem, costs, amounts):
    """With costs and amounts in other units. Returns it, and the factor on its objectives."""
    cases = cases_of(problem)
    problem = _times(problem, cases.amounts, amounts)
    problem = _times(problem, cases.unit_costs + cases.other_costs, costs)
    if not cases.unit_costs:
        return problem, costs
    return _times(problem, cases.other_costs, amounts), costs * amounts


def permuted(problem, rng):
    """With its places in another order. It must have no forced sites."""
    cases, orders, arrays = cases_of(problem), {}, {}
    for name, axes in cases.axes.items():
        if (value := getattr(problem, name)) is not None:
            for axis, letter in enumerate(axes):
                order = orders.setdefault(letter, rng.permutation(value.shape[axis]))
                value = value[:, order] if axis else value[order]
            arrays[name] = value
    return dataclasses.replace(problem, **arrays | cases.permute_rest(problem, arrays, orders))


def with_prohibitive_costs(problem, rng):
    """The problem with some costs at 1e12, and the same with those choices forbidden."""
    cases, costly, forbidden = cases_of(problem), {}, {}
    for name in cases.unit_costs + cases.other_costs:
        if (value := getattr(problem, name)) is None:
            continue
        chosen = rng.random(value.shape) < 0.15
        costly[name] = np.where(chosen, PROHIBITIVE, value)
        if name in cases.unit_costs:
            forbidden[name] = np.where(chosen, math.inf, value)
        else:
            forbidden[name.replace("fixed_cost", "forced_closed")] = chosen
    return dataclasses.replace(problem, **costly), dataclasses.replace(problem, **forbidden)


def with_forced(problem, rng):
    return dataclasses.replace(problem, **cases_of(problem).force(problem, rng))


def with_rules(problem, rng):
    arguments = cases_of(problem).rule_arguments(problem)
    return dataclasses.replace(
        problem, **{name: random_rules(rng, count) for name, count in arguments.items()}
    )


def badly_scaled(problem, rng):
    """Each cost and amount times its own factor, over six orders of magnitude."""
    cases, arrays = cases_of(problem), {}
    for name in cases.unit_costs + cases.other_costs + cases.amounts:
        if isinstance(value := getattr(problem, name), np.ndarray):
            least = 0 if name.endswith(("capacity", "limit")) else -3
            arrays[name] = value * 10.0 ** rng.integers(least, 4, value.shape)
    return dataclasses.replace(problem, **arrays | cases.keep_feasible(arrays))
