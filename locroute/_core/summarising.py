"""The pieces from which each problem puts its `Summary` together.

`solve` makes a summary of every solution, so all of this takes about as long as the check.
"""

from collections import Counter
from collections.abc import Callable, Sequence

import numpy as np

from locroute_kernels.arrays import Floats, Indices, Mask

from .display import readable
from .fit import FLOW_TOLERANCE, fits
from .places import Places, list_places, names_of
from .rules import Rules
from .summary import DistanceRange, SiteLoad

_MOST_BINDING = 20


def name_of(places: Places | None, index: int | np.integer) -> str:
    return str(index) if places is None or places.names is None else places.names[index]


def site_loads(
    kind: str, places: Places | None, chosen: Indices, load: Floats, capacity: Floats | None = None
) -> tuple[SiteLoad, ...]:
    """`load` and `capacity` have an entry for every site, open or not."""
    names = names_of(places, chosen) or map(str, chosen.tolist())
    limits = [np.inf] * len(chosen) if capacity is None else capacity[chosen].tolist()
    rows = zip(names, load[chosen].astype(float).tolist(), limits, strict=True)
    return tuple(SiteLoad(kind, *row) for row in rows)


def distance_range(
    of: str,
    distance: Floats,
    weight: Floats | None,
    name: Callable[[int], str],
    measure: str = "distance",
) -> tuple[DistanceRange, ...]:
    """Return one range, or none if there are no trips. Those without a weight do not count."""
    weight = np.ones(len(distance)) if weight is None or not weight.any() else weight
    trips = np.flatnonzero((weight > 0) & np.isfinite(distance))
    if not len(trips):
        return ()
    distance, weight = distance[trips], weight[trips]
    mean = float((weight / weight.sum() * distance).sum())
    low, high = int(distance.argmin()), int(distance.argmax())
    least, greatest = ((float(distance[at]), name(int(trips[at]))) for at in (low, high))
    return (DistanceRange(of, measure, mean, *least, *greatest),)


def is_at_limit(load: Floats, limit: Floats) -> Mask:
    """A load of zero is at no limit, not even at a limit of zero."""
    return (load > 0) & (load >= limit * (1 - FLOW_TOLERANCE))


def at_limit(
    subject: str, places: Places | None, noun: str, load: Floats, limit: Floats
) -> list[str]:
    """Return one line that names the places whose load is at its limit, or no line."""
    full = np.flatnonzero(is_at_limit(load, limit))
    return [f"{subject} {list_places(places, full, noun)}"] if len(full) else []


def binding_rules(rules: Rules, sites: Indices) -> list[str]:
    """Return a line for each rule that binds. Rules of one family, such as "a: b", share a line."""
    if not len(rules):
        return []
    total = rules.totals(sites)
    binding = _binding(rules, sites, total).tolist()
    lines, members = dict[str, str](), Counter[str]()
    for rule in binding:
        name = rules.name(rule)
        family = name.partition(": ")[0]
        if family not in lines:
            if len(lines) == _MOST_BINDING:
                break
            is_exact = total[rule] in (rules.at_least[rule], rules.at_most[rule])
            lines[family] = name if is_exact else f"{name}, with a total of {readable(total[rule])}"
        members[family] += 1
    listed = [_with_others(line, members[family] - 1) for family, line in lines.items()]
    left = len(binding) - members.total()
    return listed + [f"and {left:,} more rules"] * bool(left)


def _with_others(line: str, others: int) -> str:
    return f"{line}; and {others:,} more like it" if others else line


def _binding(rules: Rules, sites: Indices, total: Floats) -> Indices:
    """A rule binds if none of its closed sites could open, or none of its open ones could close."""
    is_open = np.zeros(rules.sites, bool)
    is_open[sites] = True
    lightest_closed, lightest_open = lightest = np.full((2, len(rules)), np.inf)
    counts = rules.weight > 0
    where = is_open[rules.site[counts]].astype(np.intp), rules.rule[counts]
    np.minimum.at(lightest, where, rules.weight[counts])
    has_closed, has_open = np.isfinite(lightest)
    cannot_open = has_closed & ~fits(total + lightest_closed, rules.at_most)
    cannot_close = has_open & ~fits(rules.at_least, np.maximum(total - lightest_open, 0))
    return np.flatnonzero(cannot_open | cannot_close)


def named_by(
    places: Places | None, rows: Indices | Sequence[int] | None = None
) -> Callable[[int], str]:
    """Return what names a trip: the place of its row, which by default is its own index."""
    return lambda trip: name_of(places, trip if rows is None else rows[trip])
