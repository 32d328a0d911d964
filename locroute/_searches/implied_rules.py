"""Rules that follow from others, and that a search can do without."""

import numpy as np

from .._core.fit import fits
from .._core.rules import Rules


def without_implied(rules: Rules) -> Rules:
    """Drop each rule "at least one of these sites" that has all the sites of another such rule.

    Of the rules that keep a site within every client's reach, that is most.
    """
    need = rules.at_least - rules.given
    odd_entries = np.bincount(rules.rule, rules.weight < need[rules.rule], len(rules))
    is_plain = (odd_entries == 0) & np.isinf(rules.at_most) & ~fits(rules.at_least, rules.given)
    plain = np.flatnonzero(is_plain)
    if len(plain) < 2:
        return rules
    # Sets of rules are the bits of integers, by their positions in `plain`.
    member = np.zeros((rules.sites, len(plain) // 8 + 1), np.uint8)
    counts = is_plain[rules.rule]
    position = (is_plain.cumsum() - 1)[rules.rule[counts]]
    np.bitwise_or.at(member, (rules.site[counts], position // 8), 1 << (position % 8).astype("u1"))
    rules_with = [int.from_bytes(row.tobytes(), "little") for row in member]
    start = np.searchsorted(rules.rule, np.arange(len(rules) + 1))
    left, kept = (1 << len(plain)) - 1, ~is_plain
    for at in np.argsort(np.diff(start)[plain], kind="stable").tolist():
        if left >> at & 1:
            rule, supersets = plain[at], left
            for site in rules.site[start[rule] : start[rule + 1]].tolist():
                supersets &= rules_with[site]
            left, kept[rule] = left & ~supersets, True
    return rules.subset(kept)
