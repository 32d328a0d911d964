"""`SiteRule`, as users state it."""

from __future__ import annotations

import math
from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from locroute_kernels.arrays import Floats, Indices, Ints, Mask

from . import validate
from .errors import InputError
from .fit import fits, shown
from .forcing import SiteSelection, checked_selection
from .places import Places, checked_places, label_of
from .record import Record


@dataclass(frozen=True, init=False, eq=False, repr=False)
class SiteRule(Record):
    """A limit on the total weight of the open sites among some sites.

        at_least <= (the sum of weight[j] over the open sites j among `sites`) <= at_most

    That states a count, a budget, one of several sizes at a place, or one site in each region. A
    site that is open only to meet a rule is paid for. The class methods make whole lists of rules.
    Each argument is also an attribute.

    Args:
        sites: Indices, names, or a boolean mask. By default all the problem's sites.
        at_least: The least total, or None for no such limit.
        at_most: The greatest total, or None for no such limit.
        weight: Shape (len(sites),), in the order of `sites`, and not negative. By default each site
            weighs 1. With a mask, it may also have an entry for each of the problem's sites.
        name: What messages call the rule.

    Raises:
        InputError: Neither limit is given, `at_least` exceeds `at_most`, or a value is out of
            range. An unknown site is found by the problem that is given the rule.

    Examples:
        >>> problem = locroute.FacilityLocation(
        ...     demand=[4, 6],
        ...     capacity=[10, 10, 10],
        ...     fixed_cost=[10, 12, 30],
        ...     unit_cost=[[1, 9, 4], [9, 1, 4]],
        ...     site_rules=[locroute.SiteRule(at_most=1, name="one warehouse")],
        ... )
        >>> locroute.solve(problem).solution.sites.tolist()
        [1]
    """

    sites: Indices | Mask | tuple[int | str, ...] | None
    at_least: float | None
    at_most: float | None
    weight: Floats | None
    name: str | None

    _made_for = 0
    """The number of sites in the matrix or list that a class method made it from, or else 0."""

    def __init__(
        self,
        sites: SiteSelection = None,
        *,
        at_least: float | None = None,
        at_most: float | None = None,
        weight: ArrayLike | None = None,
        name: str | None = None,
    ) -> None:
        if at_least is None and at_most is None:
            raise InputError("a SiteRule needs at_least, at_most, or both")
        if at_least is not None:
            at_least = validate.number("at_least", at_least, most=validate.LARGEST_AMOUNT)
        if at_most is not None:
            at_most = validate.number("at_most", at_most, infinite=True)
        if at_least is not None and at_most is not None and not fits(at_least, at_most):
            raise InputError(f"at_least is {shown(at_least)}, and at_most only {shown(at_most)}")
        if not isinstance(name, str | None):
            raise InputError(f"a rule's name must be text, got {name!r}")
        if weight is not None:
            if isinstance(sites, set | frozenset):
                raise InputError("sites must be a list to go with weight, as a set has no order")
            weight = validate.floats("weight", weight, (None,), most=validate.LARGEST_AMOUNT)
            weight = validate.frozen(weight)
        chosen = None if sites is None else checked_selection("sites", sites)
        self._set(sites=chosen, at_least=at_least, at_most=at_most, weight=weight, name=name)
        if self.weight is not None and chosen is not None:
            wanted = np.count_nonzero(chosen) if self._has_mask else len(chosen)
            if len(self.weight) not in (wanted, len(chosen)):
                raise InputError(
                    f"weight must have an entry for each of the rule's {wanted} sites, "
                    f"got {len(self.weight)}"
                )

    @classmethod
    def min_separation(
        cls, distance: ArrayLike | Places, limit: float, *, sites: Places | None = None
    ) -> list[SiteRule]:
        """Make the rules that no two open sites are nearer each other than `limit`.

        Args:
            distance: Shape (sites, sites), of which the shorter direction counts; or the sites'
                `Places`, whose coordinates give the distances.
            limit: The least distance between two open sites. Exactly this far apart is allowed.
            sites: The sites' names, which go into the rules' names.

        Returns:
            A rule for each pair of sites that is too near.

        Raises:
            InputError: `distance` is not square, or a value is out of range.

        Examples:
            >>> sites = locroute.Places(names=["Aue", "Bonn", "Celle"], x=[0, 3, 20], y=[0, 4, 0])
            >>> [rule.name for rule in locroute.SiteRule.min_separation(sites, 10)]
            ["min_separation 10: not both 'Aue' and 'Bonn'"]
        """
        if isinstance(distance, Places):
            return cls.min_separation(
                distance.distance_to(distance), limit, sites=sites or distance
            )
        matrix = _checked_distance(distance)
        if matrix.shape[0] != matrix.shape[1]:
            raise InputError(f"distance must be from site to site, got shape {matrix.shape}")
        checked_places("sites", sites, len(matrix))
        limit = validate.number("limit", limit, infinite=True)
        is_near = ~fits(limit, np.minimum(matrix, matrix.T))
        rules = separation_rules(np.argwhere(np.triu(is_near, 1)), limit, sites)
        return _mark_made_for(rules, len(matrix))

    @classmethod
    def max_distance(
        cls, distance: ArrayLike, limit: ArrayLike, *, clients: Places | None = None
    ) -> list[SiteRule]:
        """Make the rules that every client has an open site within `limit`.

        This does not say which site serves a client. For that, forbid the farther pairs by an
        infinite cost.

        Args:
            distance: Shape (clients, sites).
            limit: The greatest distance, which is itself within reach. It is one number, or has
                shape (clients,).
            clients: The clients' names, which go into the rules' names.

        Returns:
            A rule for each client. If one has no site within reach, the problem is infeasible, and
            the result names the client.

        Raises:
            InputError: A shape does not fit, or a value is out of range.

        Examples:
            >>> rules = locroute.SiteRule.max_distance([[1, 5, 9], [7, 2, 4]], 5)
            >>> [rule.sites.tolist() for rule in rules]
            [[0, 1], [1, 2]]
        """
        matrix = _checked_distance(distance)
        checked_places("clients", clients, len(matrix))
        limits = validate.each("limit", limit, len(matrix), infinite=True)
        is_within = fits(matrix, limits[:, None]) & (matrix < math.inf)
        rules = max_distance_rules(map(np.flatnonzero, is_within), limits, clients)
        return _mark_made_for(rules, matrix.shape[1])

    @classmethod
    def min_distance(
        cls, distance: ArrayLike, limit: ArrayLike, *, clients: Places | None = None
    ) -> list[SiteRule]:
        """Make the rules that no open site is nearer to any client than `limit`.

        Args:
            distance: Shape (clients, sites).
            limit: The least distance, which is itself allowed. It is one number, or has shape
                (clients,).
            clients: The clients' names, which go into the rules' names.

        Returns:
            A rule for each client that has a site too near.

        Raises:
            InputError: A shape does not fit, or a value is out of range.

        Examples:
            >>> rules = locroute.SiteRule.min_distance([[1, 5, 9], [7, 2, 4]], 2)
            >>> [(rule.sites.tolist(), rule.at_most) for rule in rules]
            [([0], 0.0)]
        """
        matrix = _checked_distance(distance)
        checked_places("clients", clients, len(matrix))
        limits = validate.each("limit", limit, len(matrix), infinite=True)
        is_near = ~fits(limits[:, None], matrix)
        rows = np.flatnonzero(is_near.any(axis=1))
        rules = [
            cls(
                np.flatnonzero(is_near[row]),
                at_most=0,
                name=f"min_distance {shown(limits[row])}: no site near {client}",
            )
            for row, client in zip(rows, _labels(clients, rows, "client"), strict=True)
        ]
        return _mark_made_for(rules, matrix.shape[1])

    @classmethod
    def each(
        cls,
        groups: Iterable[Hashable],
        *,
        at_least: float | None = None,
        at_most: float | None = None,
        weight: ArrayLike | None = None,
        name: str = "each group",
    ) -> list[SiteRule]:
        """Make the same rule for each group of sites, such as a region or the sizes at one place.

        Args:
            groups: Each site's group. A site with None, NaN or "" is in none.
            at_least: The least total in each group.
            at_most: The greatest total in each group.
            weight: Shape (sites,). By default each site weighs 1.
            name: What the rules' names begin with.

        Returns:
            A rule for each group, in the order in which they first appear.

        Raises:
            InputError: As for a single rule.

        Examples:
            >>> rules = locroute.SiteRule.each(["north", "south", "north"], at_least=1)
            >>> [(rule.name, rule.sites.tolist()) for rule in rules]
            [('each group: north', [0, 2]), ('each group: south', [1])]
        """
        if isinstance(groups, str | Mapping | set | frozenset) or not isinstance(groups, Iterable):
            raise InputError(
                f"groups must list each site's group, in the sites' order, got {groups!r:.100}"
            )
        listed, members = list(groups), dict[Hashable, list[int]]()
        for site, group in enumerate(listed):
            if not isinstance(group, Hashable):
                raise InputError(f"groups[{site}] must be a name or a number, got {group!r}")
            if not _is_blank(group):
                members.setdefault(group, []).append(site)
        weights = None if weight is None else validate.floats("weight", weight, (len(listed),))
        rules = [
            cls(
                sites,
                at_least=at_least,
                at_most=at_most,
                weight=None if weights is None else weights[sites],
                name=f"{name}: {group}",
            )
            for group, sites in members.items()
        ]
        return _mark_made_for(rules, len(listed))

    def __repr__(self) -> str:
        text = super().__repr__()  # that leaves out an empty list, which here is not the default
        is_empty = self.sites is not None and len(self.sites) == 0
        return text.replace("(", "(sites=[], ", 1) if is_empty else text

    @property
    def _has_mask(self) -> bool:
        return getattr(self.sites, "dtype", None) == np.bool_


def separation_rules(pairs: Indices, limit: float, sites: Places | None) -> list[SiteRule]:
    """Return the rules of `min_separation` for `pairs`, of shape (pairs, 2), that are too near."""
    lead = f"min_separation {shown(limit)}: not both"
    return [
        SiteRule(pair, at_most=1, name=f"{lead} {' and '.join(_labels(sites, pair, 'site'))}")
        for pair in pairs
    ]


def max_distance_rules(
    within: Iterable[Indices | Ints], limits: Floats, clients: Places | None
) -> list[SiteRule]:
    """Return the rules of `max_distance`, given the sites that are `within` each client's limit."""
    names = _labels(clients, range(len(limits)), "client")
    return [
        SiteRule(sites, at_least=1, name=f"max_distance {shown(most)}: a site near {client}")
        for sites, most, client in zip(within, limits, names, strict=True)
    ]


def _mark_made_for(rules: list[SiteRule], sites: int) -> list[SiteRule]:
    for rule in rules:
        rule._set(_made_for=sites)
    return rules


def _checked_distance(distance: ArrayLike) -> Floats:
    return validate.floats("distance", distance, (None, None), infinite=True)


def _labels(places: Places | None, chosen: Iterable[Any], noun: str) -> list[str]:
    lead = f"{noun} " if places is None or places.names is None else ""
    return [lead + label_of(places, index) for index in chosen]


def _is_blank(group: object) -> bool:
    """Pandas' missing value is equal to nothing, not even itself, and has no truth value."""
    is_itself = group == group
    return (
        group is None or not (isinstance(is_itself, bool | np.bool_) and is_itself) or group == ""
    )
