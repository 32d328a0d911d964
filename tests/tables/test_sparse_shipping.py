"""Large tables give sparse costs, and mean the same as they would if they were small."""

import math
import random
import tracemalloc
import warnings

import numpy as np
import pandas as pd
import pytest
from scipy import sparse

from locroute import InputError, check, from_tables, solve
from locroute._core.matrices import allowed
from locroute._tables import sparse_shipping


def random_pairs(rng, customers, sites):
    cells = ["0", "1", "2", "3", "4", "6", "9", "inf"] + ["", "-1"] * (rng.random() < 0.3)
    if rng.random() < 0.2:
        rows = [",".join([name, *(rng.choice(cells) for _ in sites)]) for name in customers]
        text = "\n".join([",".join(["", *sites]), *rows])
    else:
        pairs = [(customer, site) for customer in customers for site in sites]
        ways = rng.choice([pairs, [pair[::-1] for pair in pairs]])
        if rng.random() < 0.4:
            ways = sorted({*pairs, *(pair[::-1] for pair in pairs)})
        listed = rng.sample(ways, rng.randint(1, len(pairs)))
        text = "\n".join(["from,to,value", *(f"{a},{b},{rng.choice(cells)}" for a, b in listed)])
    options = rng.choice([{"missing": math.inf}] * 4 + [{"missing": 1e12}, {"missing": 50}, {}])
    return {"table": text + "\n", **options, **rng.choice([{}] * 4 + [{"rows": "sites"}])}


def random_scenario(rng):
    customers = ["Alder", "Birch", "Cedar", "Elm"]
    sites = rng.choice([["North", "South", "West"]] * 3 + [customers, ["Alder", "North"]])

    def places(header, names, cells):
        rows = (f"{name},{rng.randint(0, 6)},{rng.randint(0, 6)},{cells()}" for name in names)
        return "\n".join([f"name,x,y,{header}", *rows]) + "\n"

    keys = {
        "distances": None,
        "customers": places("demand", customers, lambda: 2),
        "sites": places("capacity,fixed_cost,unit_cost", sites, lambda: f"9,5,{rng.randint(0, 2)}"),
    }
    for key, chance, value in [
        ("costs", 0.4, random_pairs(rng, customers, sites)),
        ("distances", 0.4, random_pairs(rng, customers, sites)),
        ("max_distance", 0.7, rng.choice([0, 2, 3, 5, math.inf])),
        ("cost_per_distance", 0.2, rng.choice([0, 2.5])),
        ("min_separation", 0.2, 2),
    ]:
        if rng.random() < chance:
            keys[key] = value
    return keys


def test_a_scenario_means_the_same_whether_or_not_it_counts_as_large(build, monkeypatch):
    def outcome(keys, large):
        monkeypatch.setattr(sparse_shipping, "_LARGE", large)
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            try:
                problem = build("facility-location", **keys)
            except InputError as error:
                return False, str(error)
        row, site, cost = allowed(problem.unit_cost)
        pairs = row.tolist(), site.tolist(), cost.round(12).tolist()
        said = sorted(str(each.message) for each in caught)
        return sparse.issparse(problem.unit_cost), (pairs, problem.site_rules, said)

    sparse_ones = 0
    for seed in range(250):
        keys = random_scenario(random.Random(seed))
        (was_sparse, expected), (is_sparse, found) = outcome(keys, math.inf), outcome(keys, 0)
        assert (was_sparse, found) == (False, expected), seed
        sparse_ones += is_sparse
    assert sparse_ones > 50


@pytest.mark.parametrize("source", ["coordinates", "costs"])
def test_many_pairs_are_read_without_a_dense_matrix(source):
    rng, shape = np.random.default_rng(1), (20_000, 1_000)
    customers, sites = (
        pd.DataFrame({"name": [f"{noun}{at}" for at in range(count)]})
        for noun, count in zip("cs", shape, strict=True)
    )
    if source == "coordinates":
        for frame in (customers, sites):
            frame[["x", "y"]] = rng.uniform(0, 1000, (len(frame), 2))
        keys = {"max_distance": 40, "unmet_cost": 1000}
    else:
        chosen = sites.name[np.arange(shape[0]) % shape[1]].to_numpy()
        costs = pd.DataFrame({"from": customers.name, "to": chosen, "cost": 3})
        keys = {"costs": {"table": costs, "missing": math.inf}}
    customers["demand"], sites["capacity"], sites["fixed_cost"] = 1, 200, 500
    tracemalloc.start()
    problem = from_tables("facility-location", customers=customers, sites=sites, **keys)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert isinstance(problem.unit_cost, sparse.csr_array)
    assert peak < 4 * math.prod(shape)
    if source == "costs":
        result = solve(problem)
        assert result.objective == check(problem, result.solution).objective == 560_000
