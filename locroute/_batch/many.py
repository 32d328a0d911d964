"""`solve_many` and `solve_each`."""

from __future__ import annotations

import concurrent.futures as futures
import contextlib
import inspect
import os
from collections.abc import Generator, Iterable, Iterator, Mapping, Sized
from typing import Any, TypedDict, Unpack

from .._core import validate
from .._core.errors import InputError
from .._core.limits import Limits
from .._core.problem_type import PROBLEM_TYPES, Method, Problem, method_text
from .._core.warn import warn_of_input
from .._disk.text import as_path
from .._files.read import ReadOption
from .job import Job, jobs_of
from .journal import Journal
from .outcome import Outcome
from .pools import DaskClient, Pool, outcome_of, pool_of, submitted

type FilePath = str | os.PathLike[str]


class BatchKeywords(TypedDict, total=False):
    """The keywords that `solve_many` passes on to `solve_each`."""

    method: str | Method | Iterable[str | Method]
    seed: int | Iterable[int]
    time_limit: float | None
    gap: float
    iteration_limit: int | None
    threads: int
    read_options: Mapping[str, ReadOption] | None
    output: FilePath | None
    solutions: FilePath | None
    keep_results: bool
    progress: bool


def solve_many(
    problems_or_paths: Iterable[Problem[Any] | FilePath],
    *,
    workers: int | None = None,
    executor: futures.Executor | DaskClient | None = None,
    **keywords: Unpack[BatchKeywords],
) -> list[Outcome]:
    """Solve each instance by each method with each seed, on several processes or on a cluster.

    Args:
        problems_or_paths: The instances: problems, or the paths of files that `read` takes.
        workers: The number of local processes, as in `solve_each`.
        executor: Runs the batch in their place, as in `solve_each`.
        **keywords: Any other keyword of `solve_each`, such as `method`, `seed` and `time_limit`.

    Returns:
        An outcome for each run, by instance, then by method, then by seed. A run that failed has
        the status "error".

    Raises:
        InputError: An argument is wrong, or `output` cannot be used.

    Examples:
        >>> problems = [locroute.ObnoxiousMedian(distance=[[1, 5, 9]], p=p) for p in (1, 2)]
        >>> [outcome.objective for outcome in locroute.solve_many(problems, workers=1)]
        [9.0, 5.0]
    """
    outcomes = solve_each(problems_or_paths, workers=workers, executor=executor, **keywords)
    return sorted(outcomes, key=lambda outcome: outcome.index)


def solve_each(
    problems_or_paths: Iterable[Problem[Any] | FilePath],
    *,
    workers: int | None = None,
    executor: futures.Executor | DaskClient | None = None,
    method: str | Method | Iterable[str | Method] = "auto",
    seed: int | Iterable[int] = 0,
    time_limit: float | None = None,
    gap: float = 1e-4,
    iteration_limit: int | None = None,
    threads: int = 1,
    read_options: Mapping[str, ReadOption] | None = None,
    output: FilePath | None = None,
    solutions: FilePath | None = None,
    keep_results: bool = True,
    progress: bool = False,
) -> Generator[Outcome]:
    """Run a batch like `solve_many`, but yield the outcome of each run as soon as it ends.

    Only the instances under way are in memory, so give it a generator for a large batch. A bad
    file or a dead worker gives an outcome whose status is "error", and the batch goes on.

    Args:
        problems_or_paths: The instances: problems, or the paths of files that `read` takes.
        workers: The number of local processes, by default the cores divided by `threads`. With
            an `executor`, it is how many runs are handed to that at a time.
        executor: A `concurrent.futures.Executor` or a Dask `Client`, which is left open. Files
            are read here and sent to it.
        method: One method as in `solve`, or several.
        seed: One seed, or several.
        time_limit: As in `solve`, for each run.
        gap: As in `solve`.
        iteration_limit: As in `solve`, for each run.
        threads: As in `solve`, for each run.
        read_options: The keywords of `read`, for every path.
        output: A file that gets a line of JSON for each run. Runs that it holds are skipped.
        solutions: A folder in which each run's whole result is stored. It needs `output`.
        keep_results: Whether outcomes carry their `result`.
        progress: Whether to show a bar on stderr.

    Returns:
        A generator of the outcomes, in the order in which they end. Closing it stops the batch.

    Raises:
        InputError: An argument is wrong, or `output` cannot be used.

    Examples:
        >>> from concurrent.futures import ThreadPoolExecutor
        >>> problems = (locroute.ObnoxiousMedian(distance=[[1, 5, 9]], p=p) for p in (1, 2))
        >>> with ThreadPoolExecutor(2) as pool:
        ...     outcomes = locroute.solve_each(problems, executor=pool)
        ...     sorted((outcome.index, outcome.objective) for outcome in outcomes)
        [(0, 9.0), (1, 5.0)]
    """
    if isinstance(problems_or_paths, str) or not isinstance(problems_or_paths, Iterable):
        raise InputError("problems_or_paths must be a list of problems or of paths")
    methods = list(map(_checked_method, _several("method", method)))
    seeds = [validate.whole("seed", each, 0) for each in _several("seed", seed)]
    limits = Limits.checked(time_limit, iteration_limit, gap, 0, threads)
    settings = {
        "time_limit": None if time_limit is None else limits.seconds,
        "iteration_limit": None if iteration_limit is None else limits.iterations,
        "gap": limits.gap,
        "threads": limits.threads,
    }
    if solutions is not None and output is None:
        raise InputError("solutions needs output, whose lines name the files")
    pool = pool_of(workers, executor, limits.threads)
    folder = None if solutions is None else as_path(solutions)
    journal = None if output is None else Journal(as_path(output), folder)
    options = {key: value for key, value in (read_options or {}).items() if value is not None}
    jobs = jobs_of(
        problems_or_paths,
        methods,
        seeds,
        settings,
        options,
        keyed=journal is not None,
        wants_result=keep_results or solutions is not None,
    )
    if not progress:
        return _outcomes(jobs, pool, journal)
    from .display import with_bar

    count = len(problems_or_paths) if isinstance(problems_or_paths, Sized) else None
    return with_bar(_outcomes(jobs, pool, journal), count and count * len(methods) * len(seeds))


def _several(name: str, given: object) -> list[Any]:
    values = list(given) if isinstance(given, Iterable) and not isinstance(given, str) else [given]
    if not values:
        raise InputError(f"{name} must not be empty")
    return values


def _checked_method(method: object) -> str | Method:
    """Refuse a name or settings that no problem takes, before any file is read."""
    if isinstance(method, Method):
        return method
    every = [each for kind in PROBLEM_TYPES.values() for each in kind.methods]
    text = method_text(method, tuple(dict.fromkeys(each.name for each in every)))
    # Of the methods of one name, such as "mip", at most one has settings.
    named = (each for each in every if each.name == text.name)
    text.built(max(named, key=lambda each: len(inspect.signature(each).parameters)))
    return str(text)


def _outcomes(jobs: Iterator[Job], pool: Pool, journal: Journal | None) -> Generator[Outcome]:
    pending: dict[futures.Future[Outcome], Job] = {}
    warned: set[str] = set()

    def ended(future: futures.Future[Outcome]) -> Outcome:
        job, outcome = pending[future], outcome_of(pending[future], future)
        if journal is not None:
            journal.record(job, outcome)
        del pending[future]
        for doubt in outcome._warnings:
            message = doubt if doubt.startswith(job.file) else f"{job.file}: {doubt}"
            if message not in warned:  # an instance may have many runs
                warned.add(message)
                warn_of_input(message)
        return outcome

    def drain(while_full: bool) -> Iterator[Outcome]:
        while pending:
            waits = not while_full or len(pending) >= pool.capacity()
            done, _ = futures.wait(pending, 1 if waits else 0, futures.FIRST_COMPLETED)
            yield from [ended(future) for future in done]
            if while_full and len(pending) < pool.capacity():
                return

    try:
        for job in jobs:
            if journal is not None and (earlier := journal.recall(job)):
                yield earlier
                continue
            yield from drain(while_full=True)
            pending[submitted(job, pool)] = job
        yield from drain(while_full=False)
    finally:
        for future in list(pending):
            if future.done():
                with contextlib.suppress(InputError):
                    ended(future)
        pool.close()
        for future in pending:
            future.cancel()
