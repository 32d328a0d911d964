"""A memetic search, which takes the routes further than one long annealing does.

An annealing soon settles how the customers are grouped into routes, and more steps seldom change
that. So a few different plans are kept. A child takes the routes of one region from one parent and
the rest from another, much as in Nagata and Kobayashi's selective route exchange, or it is one
parent with another set of depots. It is then annealed only where it is new.
"""

from typing import NamedTuple

import numpy as np

from locroute_kernels.arrays import Floats, Indices, Ints, Mask

from ._annealer import Annealer, Candidate
from ._depot_sets import neighbours
from ._prepare import Prepared

_MEMBERS = 8
_CHILD_STEPS = 30
"""Steps for each customer around which a child is annealed."""
_LEAST_FOCUS = 20
"""A child gets the steps of at least this many customers."""
_CHILD_TEMPERATURE = 0.5
_MOST_EXCHANGED = 15
"""The most routes that a child takes from its first parent."""
_MUTANTS = 0.15
"""The part of the children that have one parent, and a neighbouring set of depots."""
_FIRST_SPACING = 0.8
"""At first members must differ by this part of their mean difference. That falls to 0."""


class _Member(NamedTuple):
    candidate: Candidate
    links: Ints
    """Shape (2, customers). The places on either side of each customer, the lower one first."""


class Population:
    """Good plans that differ from each other, which may have different sets of depots."""

    def __init__(self, prepared: Prepared, annealer: Annealer) -> None:
        self._prepared, self._annealer = prepared, annealer
        self._rng = np.random.default_rng(prepared.run.limits.seed)
        self._members: list[_Member] = []

    @property
    def best(self) -> Candidate | None:
        return self._members[0].candidate if self._members else None

    def admit(self, candidate: Candidate, spacing: float = 0) -> None:
        """Add a plan. If that is one too many, the worst goes, or one too like a better one."""
        prepared, members = self._prepared, self._members
        if not len(candidate.sequence):  # the run stopped before it was annealed
            return
        candidate = self._annealer.without_unused_depots(candidate)
        members.append(_Member(candidate, _links(candidate.sequence, prepared.depots)))
        members.sort(key=lambda member: (member.candidate.penalty > 0, member.candidate.score))
        if len(members) > _MEMBERS:
            is_better = np.tri(len(members), k=-1, dtype=bool)
            nearest = self._differences().min(axis=1, where=is_better, initial=np.inf)
            members.pop(nearest.argmin() if nearest.min() <= spacing else -1)

    def evolve(self, reserve: float) -> None:
        """Breed until only the `reserve` is left of the annealer's effort."""
        annealer = self._annealer
        whole = annealer.effort_left - reserve
        if len(self._members) < 2:
            return
        spacing = _FIRST_SPACING * float(self._differences().mean())
        while (left := annealer.effort_left - reserve) > 0 and not annealer.stopped:
            children = [self._child() for _ in range(annealer.threads)]
            focus = np.mean([max(len(child.focus), _LEAST_FOCUS) for child in children])
            for child in annealer.run_each(children, int(_CHILD_STEPS * focus), _CHILD_TEMPERATURE):
                self.admit(child, spacing * left / whole)

    def _differences(self) -> Floats:
        """Return shape (members, members): the part of their links in which each two differ."""
        links = np.array([member.links.ravel() for member in self._members])
        differences: Floats = (links[:, None] != links).mean(axis=2)
        return differences

    def _child(self) -> Candidate:
        one, other = (self._members[at] for at in self._rng.permutation(len(self._members))[:2])
        mutant = self._mutant(one.candidate) if self._rng.random() < _MUTANTS else None
        return mutant or self._crossed(one, other)

    def _crossed(self, donor: _Member, host: _Member) -> Candidate:
        """Put some of the donor's routes in the place of the host's that are most like them.

        They are those around a customer at which the parents differ.
        """
        prepared, rng, depots = self._prepared, self._rng, self._prepared.depots
        given, own = donor.candidate.sequence, host.candidate.sequence
        given_route, own_route = _route_of(given, depots), _route_of(own, depots)
        differing = np.flatnonzero((donor.links != host.links).any(axis=0))
        centre = depots + rng.choice(differing if len(differing) else prepared.customers)
        remoteness = _route_means(given, depots, prepared.distance[centre, given])
        remoteness[given_route[given == centre]] = -1
        count = rng.integers(np.clip(len(remoteness) // 2, 1, _MOST_EXCHANGED)) + 1
        is_given = np.isin(given_route, np.argsort(remoteness, kind="stable")[:count])
        is_twice = np.isin(own, given[is_given]) & (own >= depots)
        overlap = _route_means(own, depots, is_twice)
        is_kept = ~np.isin(own_route, np.argsort(-overlap, kind="stable")[:count])
        if rng.random() < 0.5:  # a customer that is in both parts stays in the donor's route
            is_new = np.where(is_kept, overlap[own_route] > 0, ~is_twice)
            is_kept &= ~is_twice
        else:
            is_new = ~is_kept
            is_given &= ~np.isin(given, own[is_kept & is_twice])
        sequence = np.append(given[is_given], own[is_kept])
        is_open = np.isin(np.arange(depots), sequence) | prepared.rules.is_free
        if rng.random() < 0.5 or not self._is_possible(is_open):
            is_open = host.candidate.depots
        return self._on_depots(is_open, sequence, own[is_new])

    def _mutant(self, parent: Candidate) -> Candidate | None:
        """Open, close or swap a depot. Return None if no such set could serve everyone."""
        prepared, depots = self._prepared, self._prepared.depots
        sets = list(neighbours(prepared, parent.depots, self._rng))
        for at in self._rng.permutation(len(sets)):
            is_open = sets[at] | prepared.rules.is_free
            if (is_open != parent.depots).any() and self._is_possible(is_open):
                opened = np.flatnonzero(is_open)
                nearest = opened[prepared.distance[opened, depots:].argmin(axis=0)]
                drawn = depots + np.flatnonzero(~parent.depots[nearest])
                if len((mutant := self._on_depots(is_open, parent.sequence, drawn)).focus):
                    return mutant
        return None

    def _is_possible(self, depots: Mask) -> bool:
        return self._prepared.may_suffice(depots) and self._prepared.rules.stated.are_met(depots)

    def _on_depots(self, is_open: Mask, sequence: Ints, changed: Indices | Ints) -> Candidate:
        """Dissolve the routes of closed depots. The focus is on those, and the `changed` places."""
        depots = self._prepared.depots
        home = sequence[sequence < depots][_route_of(sequence, depots)]
        places = np.union1d(changed, sequence[~is_open[home]])
        return Candidate(
            is_open, sequence, focus=(places[places >= depots] - depots).astype(np.intc)
        )


def _route_of(sequence: Ints, depots: int) -> Indices:
    """Number the routes, and return the number for each place of the sequence."""
    return np.cumsum(sequence < depots) - 1


def _route_means(sequence: Ints, depots: int, values: Floats | Mask) -> Floats:
    """Average over each route's customers the `values`, which are shaped like the sequence."""
    route = _route_of(sequence, depots)[sequence >= depots]
    return np.bincount(route, values[sequence >= depots]) / np.bincount(route)


def _links(sequence: Ints, depots: int) -> Ints:
    home = sequence[sequence < depots][_route_of(sequence, depots)]
    following = np.roll(sequence, -1)
    sides = np.stack([np.roll(sequence, 1), np.where(following < depots, home, following)])
    customers_in_order = np.argsort(sequence)[np.sum(sequence < depots) :]
    return np.sort(sides[:, customers_in_order], axis=0)
