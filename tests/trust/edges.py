"""Amounts at the edges of what fits, from which each problem's cases build tiny instances."""

import numpy as np

EDGES = ["rounding error", "one unit", "spread", "residue"]


def demands(edge, rng, count):
    if edge == "one unit":
        return rng.integers(1, 6, count) * 10.0 ** rng.integers(6, 12) + rng.integers(0, 3, count)
    if edge == "spread":
        orders = np.append([0, 9], rng.choice([0, 0, 3, 6, 9, 9], count))[:count]
        return rng.integers(1, 6, count) * 10.0 ** rng.permutation(orders) / rng.choice([1, 1, 3e9])
    return rng.integers(1, 90, count) * rng.choice([1, 1.15, 0.1])


def near(edge, rng, amounts):
    """These amounts, each the same or to either side by the edge's own smallest step."""
    steps = rng.integers(-1, 2, len(amounts))
    if edge == "one unit":
        return np.maximum(amounts + steps, 0)
    return amounts * (1 + 2 * steps * np.finfo(float).eps)


def capacities(edge, rng, demand, count):
    """Each is near a sum of demands. They share the demands out, and some have room to spare."""
    is_served = rng.integers(count, size=len(demand)) == np.arange(count)[:, None]
    is_served |= rng.random(is_served.shape) < rng.choice([0, 0.3, 0.6], (count, 1))
    capacity = near(edge, rng, is_served @ demand)
    if edge == "residue":
        capacity[0], capacity[-1] = 1e-16, capacity[-1] + capacity[0]
    return capacity


def unit_costs(rng, demand, count, forbidden=0.2):
    """Shape (customers, count). Some small customers cost nearly as much as the large ones."""
    unit = np.where(rng.random(len(demand)) < 0.4, demand.clip(1e-7 * demand.max()), demand.max())
    cost = rng.integers(0, 20, (len(demand), count)) / unit[:, None]
    return np.where(rng.random(cost.shape) < forbidden, np.inf, cost)
