"""The heuristic, in which several searches take turns.

They are the annealing and the neighbourhood search. Where the customers are many, both also run on
the coarse problem. The search that gained last gets the largest share of the work.
"""

from typing import Any, Protocol

import numpy as np

from locroute_kernels.arrays import Floats, States
from locroute_kernels.siting.flows import Flows

from ..._core.limits import UNLIMITED
from .local_search import LocalSearch, is_stalled
from .neighbourhoods import Neighbourhoods
from .root import Root
from .siting import Siting

_ANNEALING_START = 30_000_000
"""On a small problem the annealing has this much work to itself."""
_LARGE = 200_000
"""Entries in the cost matrices."""
_WINNER = 3
"""The factor on the share of the search that gained last."""
_SHARES = {"small": (2, 1), "large": (1, 2), "with a coarse one": (1, 2, 12)}
"""Of the annealing, the neighbourhoods and the coarse problem."""


class _Search(Protocol):
    @property
    def work(self) -> int: ...

    def advance(self, work: int, moves: int = UNLIMITED) -> int: ...


class Improvement:
    """One thread's heuristic."""

    def __init__(self, siting: Siting[Any], root: Root, worker: int) -> None:
        self._run, annealing = siting.run, LocalSearch(siting, root, worker)
        self.flows = annealing.flows
        self._neighbourhoods = Neighbourhoods(siting, root, worker, self.flows)
        self._searches: list[_Search] = [annealing, self._neighbourhoods]
        self._size = sum(echelon.unit_cost.size for echelon in siting.echelons)
        kind = "small" if self._size < _LARGE else "large"
        if root.coarse is not None:
            self._searches.append(_OnCoarse(siting, self.flows, *root.coarse, worker))
            kind = "with a coarse one"
        self._shares = np.array(_SHARES[kind], float)
        self._spent = np.zeros(len(self._shares))
        self._spent[0] = -_ANNEALING_START / self._shares[0] if kind == "small" else 1
        self._winner, self._gained_at = -1, 0

    @property
    def work(self) -> int:
        return sum(search.work for search in self._searches)

    @property
    def stalled(self) -> bool:
        return is_stalled(self.work, self._gained_at, self._size)

    def suggest(self, state: States, price: Floats) -> None:
        """Take note of a promising node of the tree."""
        self._neighbourhoods.node = state, price

    def advance(self, work: int, moves: int = UNLIMITED) -> int:
        """Give the search whose turn it is about this much work, and return the moves tried."""
        turn, objective = int(self._spent.argmin()), self._run.objective
        search, before = self._searches[turn], self._searches[turn].work
        with self._run.phase("heuristic"):
            moves = search.advance(work, moves)
        share = self._shares[turn] * (_WINNER if turn == self._winner else 1)
        self._spent[turn] += max(search.work - before, work // 8) / share
        if self._run.objective < objective:
            self._winner, self._gained_at = turn, self.work
        return moves


class _OnCoarse:
    """The heuristic on the coarse problem. Each takes over the other's best sites."""

    def __init__(
        self, siting: Siting[Any], flows: Flows, coarse: Siting[Any], root: Root, worker: int
    ) -> None:
        self._siting, self._coarse, self._flows = siting, coarse, flows
        self._search = Improvement(coarse, root, worker)
        self._objectives, self._own_work = (siting.run.objective, coarse.run.objective), 0

    @property
    def work(self) -> int:
        return self._search.work + self._own_work

    def advance(self, work: int, moves: int = UNLIMITED) -> int:
        siting, coarse = self._siting, self._coarse
        if coarse.run.stopped:
            self._own_work += work
            return 0
        if siting.run.objective < self._objectives[0]:
            coarse.solve_flows(siting.best_state, self._search.flows, exact=False)
        objective, moves = self._objectives[1], self._search.advance(work, moves)
        if self._flows.work <= self._search.work / 4 or coarse.run.stopped:
            if coarse.run.objective < objective:
                siting.solve_flows(coarse.best_state, self._flows, exact=False)
            objective = coarse.run.objective
        self._objectives = siting.run.objective, objective
        return moves
