"""Pricing, the elimination of arcs and the listing of routes, against all routes."""

import dataclasses

import numpy as np
import pytest

from locroute.location_routing import generate
from locroute.location_routing._exact import rows
from locroute.location_routing._exact.pricing import Effort, Labelling
from locroute.location_routing._exact.row_table import RowTable
from locroute.location_routing._exact.turn import Turn
from locroute.location_routing._routes import Routes
from locroute_kernels.pricing.graph import Resources
from locroute_kernels.pricing.ng_sets import NgSets
from locroute_kernels.pricing.pricer import Pricer
from locroute_kernels.pricing.prices import Prices
from tests.cases.location_routing import KINDS, LIMITS, small_problem, with_limits
from tests.location_routing.enumeration import all_routes, coefficient, network_of
from tests.marks import slow_except, with_seeds

WORK = 10**10


def random_rows(network, totals, rng):
    """Rows of every kind. Pricing must be right whether or not they are valid."""
    count, found = network.customers, rows.model_rows(network, totals)
    for _ in range(3):
        member, depots = rng.random(count) < 0.5, rng.random(network.depots) < 0.5
        found.append(rows.CutsetRow(member, rng.choice([-1, 1]), 0, is_cut=rng.random() < 0.5))
        found.append(rows.CutsetRow(~member, 1, 0, depots=depots))
        depot = rng.integers(network.depots)
        if network.route_load[depot] < network.prepared.total:
            steps = np.sort(np.ceil(rng.random(2) * network.route_load[depot]))
            found.append(rows.LoadRow(depot, 2, steps))
    for _ in range(rng.choice([0, 4, 70])):
        member = rng.permutation(count) < 3
        found.append(rows.SubsetRow(member, member | (rng.random(count) < 0.5), -1))
    return found


class Case:
    """A tiny problem at random duals, with the reduced cost of each of its routes."""

    def __init__(self, problem, network, rng):
        self.problem, self.network = problem, network
        totals = rows.Totals(network.depots, network.customers)
        self.table = RowTable(network, totals, random_rows(network, totals, rng))
        dual = rng.uniform(0, 8, len(self.table)) * (rng.random(len(self.table)) < 0.8)
        dual[: network.customers] = rng.uniform(10, 55, network.customers)
        dual[self.table.subsets] *= 8 / max(len(self.table.subsets), 8)
        self.prices = self.table.prices(dual)
        self.labelling = Labelling(network, Turn(network.prepared.run, network.customers))
        self.arcs, self.depots = network.first_arcs(), np.arange(network.depots)
        self.routes = Routes.of(all_routes(problem))
        self.cost = network.costs(self.routes)
        self.reduced = self.cost - self.table.coefficients(self.routes) @ dual
        self.limits = np.full(network.depots, np.quantile(self.reduced, 0.3, method="lower") + 1e-3)
        self.is_under = self.reduced < self.limits[0]

    def reduced_costs(self, routes):
        return self.prices.reduced_costs(routes.depot, routes.start, routes.stops)

    def price(self, effort):
        return self.labelling.price(self.prices, self.arcs, self.depots, effort, 50, WORK)

    def least(self):
        least = np.zeros(self.network.depots)
        np.minimum.at(least, self.routes.depot, self.reduced)
        return least


def cases(kind, seeds):
    found = []
    for seed in seeds:
        problem = small_problem(kind, seed, seed % 2 == 0, 6)
        if seed % 3 == 1:
            problem = with_limits(problem, seed, LIMITS[: 2 + seed % 2])
        if kind == "prohibitive":  # amounts that no table could index, in place of such costs
            amounts = {
                "demand": problem.demand * 1e9 + 1,
                "depot_capacity": problem.depot_capacity * 1e9,
            }
            vehicle = problem.vehicle_capacity and problem.vehicle_capacity * 1.1e9
            distance = problem.distance.clip(max=70)
            problem = dataclasses.replace(
                problem, distance=distance + distance.T, vehicle_capacity=vehicle, **amounts
            )
        if (network := network_of(problem)) and all_routes(problem):
            found.append(Case(problem, network, np.random.default_rng(seed)))
    assert found
    return found


EVERY_KIND = pytest.mark.parametrize("kind", slow_except(KINDS, "asymmetric", "prohibitive"))


@EVERY_KIND
@with_seeds(3, 10)
def test_coefficients_and_prices_follow_the_rows(kind, seeds):
    for case in cases(kind, seeds):
        rng, count = np.random.default_rng(0), case.network.customers
        walks = Routes.of((0, rng.integers(count, size=size)) for size in range(1, 9))
        expected = [
            [coefficient(case.network, row, *walk) for row in case.table.rows] for walk in walks
        ]
        assert case.table.coefficients(walks).toarray() == pytest.approx(np.array(expected))
        assert case.reduced_costs(case.routes) == pytest.approx(case.reduced)


@EVERY_KIND
@with_seeds(4, 18)
def test_pricing_finds_the_best_route_of_each_depot(kind, seeds):
    for case in cases(kind, seeds):  # with so few customers, every ng-set holds them all
        priced = case.price(Effort.EXACT)
        assert priced.least == pytest.approx(case.least())
        assert case.reduced_costs(priced.routes).min(initial=0) == pytest.approx(priced.least.min())
        feasible = {(depot, tuple(stops)) for depot, stops in case.routes}
        for effort in Effort:
            assert {(depot, tuple(stops)) for depot, stops in case.price(effort).routes} <= feasible


@EVERY_KIND
@pytest.mark.parametrize("neighbours", [0, 2])
@with_seeds(3, 10)
def test_with_small_ng_sets_pricing_bounds_all_routes(kind, neighbours, seeds, monkeypatch):
    monkeypatch.setattr("locroute.location_routing._exact.network._NEIGHBOURS", neighbours)
    for case in cases(kind, seeds):
        priced, network = case.price(Effort.EXACT), case.network
        assert (priced.least <= case.least() + 1e-9).all()
        assert case.reduced_costs(priced.routes).min(initial=0) == pytest.approx(priced.least.min())
        assert network.keep_to(priced.routes, case.arcs).all()
        # The routes that cost less than the short ones may are so long that few fit a solution.
        is_long = case.reduced < priced.least_short - 1e-9
        is_by_load = network.route_load.min() < network.prepared.total
        if is_by_load and network.most_long_routes < network.customers and kind != "zero demands":
            load = case.routes.totals(network.prepared.demand[case.routes.stops])[is_long]
            assert ((network.most_long_routes + 1) * load > network.prepared.total).all()


@EVERY_KIND
@pytest.mark.parametrize("neighbours", [1, 7])
@with_seeds(3, 10)
def test_elimination_keeps_the_arcs_of_all_cheap_routes(kind, neighbours, seeds, monkeypatch):
    monkeypatch.setattr("locroute.location_routing._exact.network._NEIGHBOURS", neighbours)
    for case in cases(kind, seeds):
        useful = case.labelling.useful_arcs(case.prices, case.arcs, case.depots, case.limits, WORK)
        used, last = np.zeros_like(useful), case.network.customers
        for depot, stops in case.routes[case.is_under]:
            used[depot, [last, *stops], [*stops, last]] = True
        assert (useful >= used).all()
        assert neighbours == 1 or (useful == used).all()


@EVERY_KIND
@pytest.mark.parametrize("neighbours", [1, 7])
@with_seeds(3, 10)
def test_the_list_has_a_route_as_good_as_any_cheap_one(kind, neighbours, seeds, monkeypatch):
    monkeypatch.setattr("locroute.location_routing._exact.network._NEIGHBOURS", neighbours)
    for case in cases(kind, seeds):
        network, branched = (
            case.network,
            [r for r in case.table.rows if isinstance(r, rows.CutsetRow) and not r.is_cut],
        )
        listed = case.labelling.enumerate(
            case.prices, case.arcs, case.depots, case.limits, case.table.rows, 10**6, WORK
        )
        assert (case.reduced_costs(listed) < case.limits[0] + 1e-9).all()
        assert all(len(set(stops)) == len(stops) for _, stops in listed)

        def kinds_of(routes, network=network, branched=branched):
            return [
                (k, frozenset(stops), *(coefficient(network, row, k, stops) for row in branched))
                for k, stops in routes
            ]

        # Of the routes that are alike, the shortest is the one that an optimum would use.
        best, load = {}, case.routes.totals(network.prepared.demand[case.routes.stops])
        is_wanted = case.is_under & (load >= network.least_loads(case.depots)[case.routes.depot])
        for alike, cost, is_under in zip(kinds_of(case.routes), case.cost, is_wanted, strict=True):
            best[alike] = min(best.get(alike, (np.inf, True)), (round(cost, 9), is_under))
        found = dict(zip(kinds_of(listed), network.costs(listed), strict=True))
        for alike, (cost, is_under) in best.items():
            assert not is_under or found[alike] == pytest.approx(cost)


def test_ng_sets_forbid_the_cycles_that_they_are_shown():
    sets = NgSets(np.array([[1], [0], [3], [2]], np.intc))
    walks = Routes.of([(0, [0, 1, 0]), (0, [0, 2, 0]), (0, [1, 2, 3, 1]), (0, [0, 1, 2, 3])])
    assert sets.allows(walks.start, walks.stops).tolist() == [False, True, True, True]
    assert sets.forbid_cycles(walks.start, walks.stops, 2, 2) == 0
    assert sets.forbid_cycles(walks.start, walks.stops, 1, 9) == 1
    assert sets.allows(walks.start, walks.stops).tolist() == [False, False, True, True]
    assert sets.forbid_cycles(walks.start, walks.stops, 2, 9) == 1
    assert sets.allows(walks.start, walks.stops).tolist() == [False, False, False, True]


def test_searches_give_up_when_their_budget_is_spent():
    problem = generate(customers=6, depots=2)
    case = Case(problem, network_of(problem), np.random.default_rng(0))
    shared = case.prices, case.arcs, case.depots
    assert case.labelling.price(*shared, Effort.EXACT, 9, 10) is None
    assert (case.labelling.useful_arcs(*shared, case.limits, 10) == case.arcs).all()
    assert case.labelling.enumerate(*shared, case.limits, (), 2, WORK) is None
    case.labelling.turn.begin(WORK, 0, WORK)
    assert case.price(Effort.EXACT) is None


def test_the_kernels_check_their_own_sizes():
    ones, units = np.ones(2), np.ones((3, 3), np.intc)
    resources = Resources(units, units[0, :1], ones, ones[:1], False, True)
    pricer = Pricer(resources, NgSets(np.zeros((2, 0), np.intc)))
    prices, crowded = (Prices(np.ones((3, 3)), ones[None], ones[:1]) for _ in range(2))
    crowded.set_subset_rows(*[np.ones((193, 2), bool)] * 2, np.ones(193))
    for wrong, message in [
        (lambda: Resources(0 * units, units[0, :1], ones, ones[:1], False, True), "from 1 to"),
        (lambda: NgSets(np.zeros((70, 64), np.intc)), "up to 63 neighbours, got 64"),
        (lambda: Prices(np.ones((2, 2)), ones[None], ones[:1]), "must agree on the places"),
        (lambda: pricer.price(prices, 0, np.ones((2, 2), bool), 1), r"shape \(3, 3\)"),
        (lambda: pricer.price(prices, 1, units > 0, 1), "do not fit"),
        (lambda: pricer.price(crowded, 0, units > 0, 1), "up to 192 subset-row cuts"),
    ]:
        with pytest.raises(ValueError, match=message):
            wrong()
