"""What a plan is made of, in the few figures that a planner asks for first."""

from __future__ import annotations

import math
import textwrap
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from .display import aligned, readable, rows_as_html, rows_as_text
from .places import printable

_MOST_SITES, _FULLEST_SITES = 50, 10
"""Of more open sites than the first number, a printed summary lists only the fullest."""


class SiteLoad(NamedTuple):
    """An open site in a `Summary`.

    Examples:
        >>> problem = locroute.FacilityLocation(
        ...     demand=[4, 6], capacity=[8, 9], fixed_cost=[10, 30], unit_cost=[[1, 5], [2, 3]]
        ... )
        >>> locroute.solve(problem).summary.sites[1]
        SiteLoad(kind='sites', name='1', load=2.0, capacity=9.0)
    """

    kind: str
    """Its table, which is "sites", "plants", "disposal_sites", "depots" or "facilities"."""
    name: str
    """Its name, or else its index."""
    load: float | None
    """What it ships or takes, or the weight of its nearest clients. None in p-dispersion."""
    capacity: float
    """It is infinite if there is no limit."""

    @property
    def utilisation(self) -> float | None:
        """The load over the capacity, or None if there is no such limit."""
        is_limited = self.load is not None and 0 < self.capacity < math.inf
        return (self.load or 0) / self.capacity if is_limited else None


class DistanceRange(NamedTuple):
    """How far some trips go, in a `Summary`.

    Examples:
        >>> problem = locroute.PMedian(distance=[[1, 5], [7, 2], [4, 9]], p=1, weight=[2, 1, 1])
        >>> [clients] = locroute.solve(problem).summary.distances
        >>> clients.mean, clients.greatest, clients.greatest_at
        (3.25, 7.0, '1')
    """

    of: str
    """The trips are those of "clients", "customers", "waste", "routes" or "sites"."""
    measure: str
    """It is "distance" if the problem knows distances. If it has only costs, it is "straight line"
    where the places have coordinates, and otherwise "cost"."""
    mean: float
    """It is weighted by the demand, the weight or the amount shipped, where there is one."""
    least: float
    """The shortest trip."""
    least_at: str
    """The name, or else the index, of the place whose trip that is."""
    greatest: float
    """The longest trip."""
    greatest_at: str
    """Likewise."""


@dataclass(frozen=True, kw_only=True)
class Summary:
    """What a solution is made of. Its numbers have full precision, and printing it rounds them.

    Examples:
        >>> problem = locroute.FacilityLocation(
        ...     demand=[4, 6], capacity=[8, 9], fixed_cost=[10, 30], unit_cost=[[1, 5], [2, 3]]
        ... )
        >>> summary = locroute.solve(problem).summary
        >>> summary.parts
        {'fixed': 40.0, 'transport': 18.0}
        >>> print(summary)
        cost       fixed      40  69%
                   transport  18  31%
        sites      0  8 of  8  100%
                   1  2 of  9   22%
        unit cost  customers: mean 1.8, least 1 (0), greatest 3 (1)
        binding    the capacity of site 0
    """

    parts: Mapping[str, float]
    """The objective by its parts, which add up to it."""
    sites: tuple[SiteLoad, ...]
    """Each open site's load and capacity."""
    distances: tuple[DistanceRange, ...]
    """The mean and the extreme distances, for each kind of trip that the plan has."""
    binding: tuple[str, ...]
    """The rules and limits that one more site, unit or route would break."""
    remarks: Mapping[str, str] = field(default_factory=dict)
    """What else the kind of problem calls for, such as who is not covered, by its label."""

    def __str__(self) -> str:
        return rows_as_text(self._rows())

    def _repr_html_(self) -> str:
        return rows_as_html(self._rows())

    def _sites_by_kind(self) -> dict[str, list[SiteLoad]]:
        found: dict[str, list[SiteLoad]] = {}
        for site in self.sites:
            found.setdefault(site.kind, []).append(site)
        return found

    def _rows(self, of_solution: Mapping[str, str] | None = None) -> dict[str, str]:
        """Return a text for each label. A table of loads replaces the solution's list of names."""
        rows = {"cost": _parts_text(self.parts)} if len(self.parts) > 1 else {}
        rows |= of_solution or {}
        for kind, sites in self._sites_by_kind().items():
            label = kind.split("_")[0]
            if len(sites) > _MOST_SITES and label in rows:
                rows[label] += f"\nthe fullest of these {len(sites):,}:\n{_loads_text(sites)}"
            elif label not in rows or sites[0].load is not None:
                rows[label] = _loads_text(sites)
        for each in self.distances:
            label = "unit cost" if each.measure == "cost" and each.of != "routes" else "distance"
            rows[label] = (f"{rows[label]}\n" if label in rows else "") + _range_text(each)
        rows |= {label: _wrapped(text) for label, text in self.remarks.items()}
        if self.binding:
            rows["binding"] = "\n".join(map(_wrapped, self.binding))
        return rows


def _wrapped(text: str) -> str:
    return textwrap.fill(printable(text), 88, subsequent_indent="  ", break_on_hyphens=False)


def _parts_text(parts: Mapping[str, float]) -> str:
    total = sum(parts.values())
    cells = (
        (name, readable(value), f"{value / total:.0%}" if total else "")
        for name, value in parts.items()
    )
    return aligned(cells, "<>>")


def _loads_text(sites: Sequence[SiteLoad]) -> str:
    if len(sites) > _MOST_SITES:
        sites = sorted(sites, key=lambda site: (-(site.utilisation or 0), -(site.load or 0)))
        sites = sites[:_FULLEST_SITES]
    return aligned(map(_load_cells, sites), "<<>>>")


def _load_cells(site: SiteLoad) -> tuple[str, ...]:
    name, load = printable(site.name), "" if site.load is None else readable(site.load)
    if site.utilisation is None:
        return name, load and "load", load, "", ""
    return name, "", f"{load} of", readable(site.capacity), f"{site.utilisation:.0%}"


def _range_text(trips: DistanceRange) -> str:
    how = {"straight line": ", in straight lines", "cost": ", by cost" * (trips.of == "routes")}
    return printable(
        f"{trips.of}{how.get(trips.measure, '')}: mean {readable(trips.mean)}, "
        f"least {readable(trips.least)} ({trips.least_at}), "
        f"greatest {readable(trips.greatest)} ({trips.greatest_at})"
    )
