"""The instance."""

from __future__ import annotations

import functools
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from locroute_kernels.arrays import Floats, Indices

from .._core import validate
from .._core.forcing import SiteSelection, checked_forcing
from .._core.matrices import GivenMatrix, Matrix, with_column
from .._core.places import Places, checked_places
from .._core.problem_type import Problem
from .._core.rules import GivenRules, checked_rules
from .._core.site_rule import SiteRule
from .._searches.siting.echelon import Echelon, checked_echelon
from ._solution import Solution


@dataclass(frozen=True, init=False, eq=False, repr=False)
class FacilityLocation(Problem[Solution]):
    """Open sites and meet every demand from them, at the least fixed and transport cost.

    The objective is the sum of `fixed_cost[j]` over the open sites j, plus the sum of
    `unit_cost[i, j] * flow[i, j]`. With `unmet_cost` it also has `unmet_cost[i] * unmet[i]`. No
    amount or cost may be negative.

    Args:
        demand: Shape (customers,). The units of product that each customer needs.
        capacity: Shape (sites,). The most units that each site can supply. It may be infinite.
        fixed_cost: Shape (sites,). The cost of opening each site.
        unit_cost: Shape (customers, sites). The cost of supplying one unit to a customer from a
            site. An infinite cost forbids the pair. So does its absence from a SciPy sparse matrix,
            in which a stored 0 is a cost of 0. The attribute is then a `csr_array`, and so is the
            `flow` of a solution.
        customers: The customers' names and coordinates, for exports and maps.
        sites: The sites' names and coordinates.
        forced_open: The sites that must be open, as indices, names, or a boolean mask.
        forced_closed: The sites that must be closed, in the same forms.
        site_rules: A list of `SiteRule` that the open sites must meet.
        single_source: Whether each customer must get all from one site. By default it may be served
            from several. With `unmet_cost`, a customer is served whole or not at all.
        unmet_cost: The cost of each unit of demand that is not met: one number, or shape
            (customers,). A customer for whom it is infinite must be served, as all must by default.

    Raises:
        InputError: A shape does not fit, a value is out of range, or a site is unknown or forced
            both ways. Too little capacity, or rules that conflict, give the status "infeasible".

    Examples:
        >>> problem = locroute.FacilityLocation(
        ...     demand=[4, 6], capacity=[8, 9], fixed_cost=[10, 30], unit_cost=[[1, 5], [2, 3]]
        ... )
        >>> result = locroute.solve(problem)
        >>> result.objective, result.solution.flow.tolist()
        (58.0, [[4.0, 0.0], [4.0, 2.0]])
    """

    demand: Floats
    capacity: Floats
    fixed_cost: Floats
    unit_cost: Matrix
    customers: Places | None
    sites: Places | None
    forced_open: Indices
    forced_closed: Indices
    site_rules: tuple[SiteRule, ...]
    single_source: bool
    unmet_cost: Floats | None

    _newer_arguments = ("site_rules", "single_source", "unmet_cost")
    _newer_if_sparse = ("unit_cost",)

    def __init__(
        self,
        *,
        demand: ArrayLike,
        capacity: ArrayLike,
        fixed_cost: ArrayLike,
        unit_cost: GivenMatrix,
        customers: Places | None = None,
        sites: Places | None = None,
        forced_open: SiteSelection = None,
        forced_closed: SiteSelection = None,
        site_rules: GivenRules = (),
        single_source: bool = False,
        unmet_cost: ArrayLike | None = None,
    ) -> None:
        self._set(demand=validate.amounts("demand", demand))
        count = len(self.demand)
        echelon = {"capacity": capacity, "fixed_cost": fixed_cost, "unit_cost": unit_cost}
        self._set(**checked_echelon(count, may_be_sparse=True, **echelon))
        self._set(
            customers=checked_places("customers", customers, count),
            sites=checked_places("sites", sites, len(self.capacity)),
        )
        self._set(
            **checked_forcing(
                len(self.capacity), sites, forced_open=forced_open, forced_closed=forced_closed
            )
        )
        site_rules, rules = checked_rules("site_rules", site_rules, len(self.capacity), sites)
        self._set(
            site_rules=site_rules,
            _rules=rules,
            single_source=validate.flag("single_source", single_source),
            unmet_cost=None if unmet_cost is None else _checked_unmet_cost(unmet_cost, count),
        )

    @property
    def _echelon(self) -> Echelon:
        return Echelon(self.capacity, self.fixed_cost, self.unit_cost)

    @functools.cached_property
    def _with_overflow(self) -> Echelon:
        """The sites, and with `unmet_cost` an *overflow site* after them that takes what is unmet.

        It has no limit and no fixed cost, and is always open.
        """
        if self.unmet_cost is None:
            return self._echelon
        return Echelon(
            np.append(self.capacity, np.inf),
            np.append(self.fixed_cost, 0),
            with_column(self.unit_cost, self.unmet_cost, np.inf),
        )


def _checked_unmet_cost(unmet_cost: ArrayLike, count: int) -> Floats:
    cost = validate.each("unmet_cost", unmet_cost, count, infinite=True)
    validate.refuse_huge("unmet_cost", cost)
    return validate.frozen(cost)
