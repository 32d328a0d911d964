"""`sweep`: chains of runs, in which each starts from the one before it."""

from __future__ import annotations

import concurrent.futures as futures
import itertools
import os
from collections import deque
from collections.abc import Callable, Iterable, Mapping
from typing import Any

from .._batch.job import Job
from .._batch.outcome import Outcome
from .._batch.pools import DaskClient, InThisThread, Pool, outcome_of, pool_of, submitted
from .._core.errors import InputError, UnknownKeyError
from .._core.limits import Limits
from .._core.problem_type import Method, Problem, type_of
from .._core.result import Result
from .._core.warn import divert_warnings, warn_of_input
from .._files.read import ReadOption
from .._report.views import candidate_names
from .result import Sweep
from .sweep_run import INVALID, SweepRun
from .values import MOST_VALUES
from .variants import Variant, variants_of


def sweep[ValueT](
    source: Problem[Any] | str | os.PathLike[str] | Callable[[ValueT], Problem[Any]],
    key: str,
    values: Iterable[ValueT],
    *,
    workers: int | None = None,
    executor: futures.Executor | DaskClient | None = None,
    method: str | Method = "auto",
    time_limit: float | None = None,
    gap: float = 1e-4,
    iteration_limit: int | None = None,
    seed: int = 0,
    threads: int = 1,
    read_options: Mapping[str, ReadOption] | None = None,
    progress: Callable[[SweepRun], None] | None = None,
) -> Sweep:
    """Solve a problem for each of some values, to see what one more site or a wider radius buys.

    Each run starts from the plan of the value before it. With several workers, each takes a stretch
    of neighbouring values.

    Args:
        source: A problem, or a file that `read` takes, or a function that makes the problem for a
            value.
        key: What to vary. It is a key of the scenario, such as "cost_per_distance" or
            "sites.capacity"; an option of the file's format; or an argument of the problem. Every
            problem with candidate sites also takes "p", "min_sites", "max_sites" and "budget". For
            a function, it only names the values.
        values: The values, in the order in which they are to be solved and listed.
        workers: The number of local processes. By default the runs are made in this one.
        executor: A `concurrent.futures.Executor` or a Dask `Client`, as in `solve_each`.
        method: As in `solve`.
        time_limit: As in `solve`, for each run.
        gap: As in `solve`.
        iteration_limit: As in `solve`, for each run.
        seed: As in `solve`.
        threads: As in `solve`, for each run.
        read_options: The keywords of `read`, if `source` is a file.
        progress: Is given each run as it ends.

    Returns:
        A run for each value. A value for which there is no solution is a run with the status
        "infeasible", and one that the problem refuses has the status "invalid".

    Raises:
        InputError: An argument is wrong, or no value at all gives a problem.
        KeyboardInterrupt: On Ctrl-C. The runs that have ended are its attribute `result`.

    Examples:
        >>> problem = locroute.PMedian(distance=[[0, 4, 9], [4, 0, 5], [9, 5, 0]], p=1)
        >>> found = locroute.sweep(problem, "p", [1, 2, 3])
        >>> [run.objective for run in found.runs]
        [9.0, 4.0, 0.0]
    """
    if not (isinstance(key, str) and key):
        raise InputError(f"key must be the name of what to vary, got {key!r}")
    listed = _listed(values)
    Limits.checked(time_limit, iteration_limit, gap, seed, threads)
    options = {name: value for name, value in (read_options or {}).items() if value is not None}
    settings = {
        "time_limit": time_limit,
        "iteration_limit": iteration_limit,
        "gap": gap,
        "threads": threads,
    }
    chains = _Chains(key, listed, variants_of(source, key, options), progress)
    is_local = executor is None and workers in (None, 1)
    pool = InThisThread() if is_local else pool_of(workers, executor, threads)
    try:
        chains.run(pool, method, seed, settings)
    except KeyboardInterrupt as interrupt:
        interrupt.result = chains.sweep()  # type: ignore[attr-defined]
        raise
    found = chains.sweep()
    if all(run.status == INVALID for run in found.runs):
        raise InputError(found.runs[0].message)
    return found


def _listed(values: object) -> list[Any]:
    if isinstance(values, str | bytes) or not isinstance(values, Iterable):
        raise InputError(f"values must be a list or a range, got {values!r}")
    listed = list(itertools.islice(values, MOST_VALUES + 1))
    if not 0 < len(listed) <= MOST_VALUES:
        raise InputError(f"values must have from 1 to {MOST_VALUES:,} entries")
    return [value.item() if getattr(value, "shape", None) == () else value for value in listed]


class _Chain:
    """A stretch of values, by their indices, and the last result with a solution among them."""

    def __init__(self, indices: Iterable[int]) -> None:
        self.left = deque(indices)
        self.start: Result[Any] | None = None

    def start_for(self, problem: Problem[Any]) -> Result[Any] | None:
        """A plan for other places, as with another number of facilities, is no start."""
        kind = type_of(problem)
        if self.start is None or self.start.problem != kind.name:
            return None
        try:
            kind.as_solution(problem, self.start.solution)
        except InputError:
            return None
        return self.start


class _Chains:
    """Only the problems under way are in memory."""

    def __init__(
        self,
        key: str,
        values: list[Any],
        variant: Variant,
        progress: Callable[[SweepRun], None] | None,
    ) -> None:
        self._key, self._values, self._variant, self._progress = key, values, variant, progress
        self._runs: dict[int, SweepRun] = {}
        self._candidates: dict[str, dict[str, None]] = {}
        self._warned: set[str] = set()

    def sweep(self) -> Sweep:
        runs = tuple(self._runs[index] for index in sorted(self._runs))
        return Sweep._of(self._key, runs, self._candidates)

    def run(self, pool: Pool, method: str | Method, seed: int, settings: dict[str, Any]) -> None:
        pending: dict[futures.Future[Outcome], tuple[_Chain, Job]] = {}

        def advance(chain: _Chain) -> None:
            while chain.left:
                if (problem := self._problem(index := chain.left.popleft())) is not None:
                    own = settings | {"start": chain.start_for(problem)}
                    chosen = type_of(problem).method(method)
                    job = Job(index, self._key, problem, "", chosen, seed, own, {}, True)
                    pending[submitted(job, pool)] = chain, job
                    return

        try:
            total = len(self._values)
            count = min(pool.capacity(), total)
            for at in range(count):
                advance(_Chain(range(at * total // count, (at + 1) * total // count)))
            while pending:
                for future in futures.wait(pending, 1, futures.FIRST_COMPLETED).done:
                    chain, job = pending.pop(future)
                    self._record(chain, job, outcome_of(job, future))
                    advance(chain)
        finally:
            pool.close()
            for future in pending:
                future.cancel()

    def _problem(self, index: int) -> Problem[Any] | None:
        """Return None for a value that is refused. Each warning is given only once."""
        doubts: list[str] = []
        try:
            with divert_warnings(doubts.append):
                problem = self._variant(self._values[index])
            type_of(problem)
        except UnknownKeyError:
            raise
        except InputError as error:
            self._add(index, SweepRun(self._values[index], INVALID, str(error), None))
            return None
        for doubt in doubts:
            if doubt not in self._warned:
                self._warned.add(doubt)
                warn_of_input(doubt)
        return problem

    def _record(self, chain: _Chain, job: Job, outcome: Outcome) -> None:
        if outcome.solution is not None:
            chain.start = outcome.result
            for kind, names in candidate_names(job.instance, outcome.result).items():
                self._candidates.setdefault(kind, {}).update(dict.fromkeys(names))
        value = self._values[job.index]
        self._add(job.index, SweepRun(value, outcome.status, outcome.message, outcome.result))

    def _add(self, index: int, run: SweepRun) -> None:
        self._runs[index] = run
        if self._progress is not None:
            self._progress(run)
