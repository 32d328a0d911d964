"""A problem's site rules, with their sites as indices: what methods and checks read."""

from __future__ import annotations

import functools
import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from locroute_kernels.arrays import Floats, Indices, Ints, Mask

from .errors import InputError
from .fit import fits, shown
from .forcing import SiteFinder
from .places import Places, list_places
from .rule_rows import RuleRows, rows_of
from .site_rule import SiteRule
from .warn import warn_of_input

if TYPE_CHECKING:
    from .model import Rows

type GivenRules = Iterable[SiteRule] | SiteRule | None


@dataclass(frozen=True, eq=False)
class Rules:
    """For each rule r,  at_least_r <= given_r + sum_j weight_rj y_j <= at_most_r,  where y_j is 1
    if site j is open. The weights are a sparse matrix, with its entries in the order of the rules.
    """

    sites: int
    """The number of the problem's sites."""
    rule: Indices
    """Shape (entries,), like `site` and `weight`."""
    site: Indices
    weight: Floats
    at_least: Floats
    """Shape (rules,), like `at_most` and `given`."""
    at_most: Floats
    given: Floats
    """The weight of the sites that are forced open, which presolve has taken out."""
    label: Callable[[int], str]
    """Returns what a message calls a rule."""

    @staticmethod
    def of(
        weight: ArrayLike,
        label: Callable[[int], str],
        *,
        at_least: Floats | float = 0.0,
        at_most: Floats | float = math.inf,
    ) -> Rules:
        """State constraints of the problem itself as rules. `weight` has shape (rules, sites)."""
        matrix = np.asarray(weight)
        (rule, site), zeros = np.nonzero(matrix), np.zeros(len(matrix))
        entries = rule, site, matrix[rule, site].astype(float)
        return Rules(matrix.shape[1], *entries, zeros + at_least, zeros + at_most, zeros, label)

    @staticmethod
    def of_sets(
        shape: tuple[int, int], rule: Indices, site: Indices, label: Callable[[int], str]
    ) -> Rules:
        """State that each rule has an open one among its sites. `shape` is (rules, sites)."""
        zeros = np.zeros(shape[0])
        weight = np.ones(len(site))
        return Rules(shape[1], rule, site, weight, zeros + 1, zeros + math.inf, zeros, label)

    def __len__(self) -> int:
        return len(self.at_least)

    def name(self, rule: int) -> str:
        """Return what a table calls a rule: its own name, if it has one."""
        label = self.label(rule)
        return label[len('the rule "') : -1] if label.startswith('the rule "') else label

    def totals(self, sites: Indices | Ints | Mask) -> Floats:
        """Return shape (rules,): the weight of these open sites in each rule."""
        is_open = np.zeros(self.sites)
        is_open[sites] = 1
        return self.given + np.bincount(self.rule, self.weight * is_open[self.site], len(self))

    def are_met(self, sites: Indices | Ints | Mask) -> bool:
        if not len(self):
            return True
        total = self.totals(sites)
        return bool((fits(self.at_least, total) & fits(total, self.at_most)).all())

    def violations(self, sites: Indices) -> list[str]:
        """Return a message for each rule that these open sites break. Unknown ones are skipped."""
        if not len(self):
            return []
        total = self.totals(sites[(sites >= 0) & (sites < self.sites)])
        return [
            f"{self.label(rule)} is broken: its total is {shown(total[rule])}, and {kind} is "
            f"{shown(limit[rule])}"
            for kind, limit, holds in [
                ("at_least", self.at_least, fits(self.at_least, total)),
                ("at_most", self.at_most, fits(total, self.at_most)),
            ]
            for rule in np.flatnonzero(~holds).tolist()
        ]

    def presolved(self, opened: Indices, closed: Indices, *, kept: Indices | None = None) -> Rules:
        """Return the rules on the other sites, once some are forced open and some closed.

        With `kept`, the rising indices of the sites that the presolved problem has, the sites are
        numbered as in that problem. Only forced sites may be missing from it.
        """
        if not len(self):
            return self
        is_free = ~np.isin(self.site, np.concatenate([opened, closed]))
        site = self.site[is_free]
        return replace(
            self,
            sites=self.sites if kept is None else len(kept),
            rule=self.rule[is_free],
            site=site if kept is None else np.searchsorted(kept, site),
            weight=self.weight[is_free],
            given=self.totals(opened),
        )

    def subset(self, chosen: Mask) -> Rules:
        """Return the chosen rules alone."""
        rules, is_kept = np.flatnonzero(chosen), chosen[self.rule]
        return Rules(
            self.sites,
            np.searchsorted(rules, self.rule[is_kept]),
            self.site[is_kept],
            self.weight[is_kept],
            self.at_least[rules],
            self.at_most[rules],
            self.given[rules],
            lambda rule: self.label(int(rules[rule])),
        )

    def among(self, sites: int, first: int = 0) -> Rules:
        """Return the same rules for a longer list of `sites`, in which ours begin at `first`."""
        return replace(self, sites=sites, site=self.site + first)

    def __add__(self, other: Rules) -> Rules:
        """Return both sets of rules, on the longer of their lists of sites."""
        count = len(self)
        return Rules(
            max(self.sites, other.sites),
            np.concatenate([self.rule, other.rule + count]),
            np.concatenate([self.site, other.site]),
            np.concatenate([self.weight, other.weight]),
            np.concatenate([self.at_least, other.at_least]),
            np.concatenate([self.at_most, other.at_most]),
            np.concatenate([self.given, other.given]),
            lambda rule: self.label(rule) if rule < count else other.label(rule - count),
        )

    @functools.cached_property
    def rows(self) -> RuleRows:
        """The rules as the kernels read them. Threads may share it."""
        entries = self.rule, self.site, self.weight
        return rows_of(self.sites, *entries, self.at_least, self.at_most, self.given)

    def model_rows(self, opening: Indices, columns: int) -> Rows:
        """Return the rules for a model with so many `columns`, of which `opening` are the y_j.

        HiGHS meets a row only to its tolerance, so a solution of it must still pass `are_met`. If
        `is_delicate`, the model must also be `loosened`.
        """
        from .model import Rows, matrix_of

        row, site, coefficient, limit = self.rows.scaled()
        matrix = matrix_of((len(limit), columns), (row, opening[site], coefficient))
        return Rows.of(matrix, -math.inf, limit)

    def rows_with_margin(self, opening: Indices, columns: int) -> Rows:
        """Return `model_rows`, loosened if HiGHS could misjudge them."""
        from .model import Model

        rows, zeros, ones = self.model_rows(opening, columns), np.zeros(columns), np.ones(columns)
        return Model(zeros, zeros, ones, rows).loosened(ones > 0).rows if self.is_delicate else rows

    @property
    def is_delicate(self) -> bool:
        """Whether some weights are so small beside others that HiGHS could misjudge a rule."""
        return len(self) > 0 and bool((np.abs(self.rows.scaled()[2]) < 1e-5).any())


NO_RULES = Rules.of(np.empty((0, 0)), str)
"""Its number of sites is 0. Use `among` before anything that depends on that."""


def count_rule(sites: int, p: int, stated_p: int = 0) -> Rules:
    """Return the rule that p of the sites open. Messages give `stated_p`, if there is one."""
    return Rules.of(np.ones((1, sites)), lambda _: f"p = {stated_p or p}", at_least=p, at_most=p)


def checked_rules(
    name: str, given: GivenRules, count: int, places: Places | None, noun: str = "site"
) -> tuple[tuple[SiteRule, ...], Rules]:
    """Check the argument `name` of a problem with `count` sites. Return it, and it resolved."""
    stated = _listed(name, given)
    if not stated:
        return (), NO_RULES.among(count)
    _point_out_other_sites(name, stated, count, noun)
    finder = SiteFinder(count, places)
    sites, weights = zip(
        *(_resolved(f"{name}[{at}]", rule, count, finder) for at, rule in enumerate(stated)),
        strict=True,
    )

    def label(index: int) -> str:
        rule = stated[index]
        if rule.name:
            return f'the rule "{rule.name}"'
        among = f"all {noun}s" if rule.sites is None else list_places(places, sites[index], noun)
        weighted = "" if rule.weight is None else " in weight"
        return f"{name}[{index}] ({_limits_in_words(rule)}{weighted} of {among})"

    return stated, Rules(
        count,
        np.repeat(np.arange(len(stated)), [len(each) for each in sites]),
        np.concatenate(sites),
        np.concatenate(weights),
        np.array([rule.at_least or 0.0 for rule in stated]),
        np.array([math.inf if rule.at_most is None else rule.at_most for rule in stated]),
        np.zeros(len(stated)),
        label,
    )


def _listed(name: str, given: Any) -> tuple[SiteRule, ...]:
    if given is None:
        return ()
    is_one = isinstance(given, str | Mapping) or not isinstance(given, Iterable)
    listed = (given,) if is_one else tuple(given)
    for at, rule in enumerate(listed):
        if not isinstance(rule, SiteRule):
            hint = (
                ": write SiteRule(**rule)"
                if isinstance(rule, Mapping)
                else ": join lists of rules with +" * isinstance(rule, list | tuple)
            )
            raise InputError(
                f"{name}[{at}] must be a locroute.SiteRule, got {type(rule).__name__}{hint}"
            )
    return listed


def _point_out_other_sites(name: str, rules: tuple[SiteRule, ...], count: int, noun: str) -> None:
    """Rules from a transposed matrix or a short list have valid indices, but of the wrong sites."""
    for at, rule in enumerate(rules):
        if rule._made_for not in (0, count):
            warn_of_input(
                f'{name}[{at}] ("{rule.name}") was made for {rule._made_for} sites, and the '
                f"problem has {count} {noun}s; a matrix needs a column for each, and a list of "
                "groups an entry"
            )
            return


def _resolved(name: str, rule: SiteRule, count: int, finder: SiteFinder) -> tuple[Indices, Floats]:
    """Return a rule's sites and their weights."""
    name = f'{name} ("{rule.name}")' if rule.name else name
    sites = np.arange(count) if rule.sites is None else finder.indices(name, rule.sites)
    if rule.weight is None:
        return sites, np.ones(len(sites))
    if rule._has_mask and len(rule.weight) == count:
        return sites, rule.weight[sites]
    if len(rule.weight) != len(sites):
        raise InputError(
            f"{name} must have a weight for each of the {len(sites)} sites, got {len(rule.weight)}"
        )
    return sites, rule.weight


def _limits_in_words(rule: SiteRule) -> str:
    if rule.at_least is None or rule.at_most is None:
        kind = "least" if rule.at_most is None else "most"
        return f"at {kind} {shown(rule.at_least or rule.at_most or 0)}"
    if rule.at_least == rule.at_most:
        return f"exactly {shown(rule.at_most)}"
    return f"{shown(rule.at_least)} to {shown(rule.at_most)}"
