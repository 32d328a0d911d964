"""`solve_many` and `solve_each`."""

import concurrent.futures as futures
import contextlib
import os
from collections.abc import Generator, Iterable, Iterator, Mapping, Sized
from typing import Any

from .._core import validate
from .._core.errors import InputError
from .._core.family import Method, Problem
from .._core.limits import Limits
from .._families import FAMILIES
from .._files.source import as_path
from .job import Job, jobs_of
from .journal import Journal
from .outcome import Outcome
from .pools import Pool, pool_of

_Path = str | os.PathLike[str]


def solve_many(
    problems_or_paths: Iterable[Problem[Any] | _Path],
    *,
    workers: int | None = None,
    executor: object = None,
    **keywords: Any,
) -> list[Outcome]:
    """Solve each instance by each method with each seed, and return the outcomes in that order.

    It takes all the keywords of `solve_each`, such as `method`, `seed` and `time_limit`.
    """
    outcomes = solve_each(problems_or_paths, workers=workers, executor=executor, **keywords)
    return sorted(outcomes, key=lambda outcome: outcome.index)


def solve_each(
    problems_or_paths: Iterable[Problem[Any] | _Path],
    *,
    workers: int | None = None,
    executor: object = None,
    method: str | Method | Iterable[str | Method] = "auto",
    seed: int | Iterable[int] = 0,
    time_limit: float | None = None,
    gap: float = 1e-4,
    iteration_limit: int | None = None,
    threads: int = 1,
    read_options: Mapping[str, object] | None = None,
    output: _Path | None = None,
    solutions: _Path | None = None,
    keep_results: bool = True,
    progress: bool = False,
) -> Generator[Outcome, None, None]:
    """Yield the outcome of each run as it ends. Only the instances under way are in memory.

    A bad file or a dead worker gives an outcome whose status is "error", and the batch goes on.

    Args:
        workers: Local processes; by default the cores over `threads`. With an `executor`, how
            many runs are handed to it at a time.
        executor: A `concurrent.futures.Executor` or a Dask `Client`, which is left open. Files
            are read here and sent to it.
        method: One or several, as in `solve`. So may `seed` be.
        time_limit: For each run, as are `gap`, `iteration_limit` and `threads`.
        read_options: Keywords of `read` for every path.
        output: A file that gets a JSON line for each run. Runs that it holds are skipped.
        solutions: With `output`, a folder in which each run's whole result is stored.
        keep_results: Whether outcomes carry their `result`.
        progress: Whether to show a bar on stderr.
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
    names = dict.fromkeys(each.name for family in FAMILIES.values() for each in family.methods)
    return method if isinstance(method, Method) else validate.choice("method", method, tuple(names))


def _outcomes(
    jobs: Iterator[Job], pool: Pool, journal: Journal | None
) -> Generator[Outcome, None, None]:
    pending: dict[futures.Future[Outcome], Job] = {}

    def ended(future: futures.Future[Outcome]) -> Outcome:
        job, outcome = pending[future], _outcome_of(pending[future], future)
        if journal is not None:
            journal.record(job, outcome)
        del pending[future]
        return outcome

    def drain(while_full: bool) -> Iterator[Outcome]:
        while pending:
            waits = not while_full or len(pending) >= pool.room()
            done, _ = futures.wait(pending, 1 if waits else 0, futures.FIRST_COMPLETED)
            yield from [ended(future) for future in done]
            if while_full and len(pending) < pool.room():
                return

    try:
        for job in jobs:
            if journal is not None and (earlier := journal.recall(job)):
                yield earlier
                continue
            yield from drain(while_full=True)
            pending[_submitted(job, pool)] = job
        yield from drain(while_full=False)
    finally:
        for future in list(pending):
            if future.done():
                with contextlib.suppress(InputError):
                    ended(future)
        pool.close()
        for future in pending:
            future.cancel()


def _submitted(job: Job, pool: Pool) -> futures.Future[Outcome]:
    try:
        return pool.submit(job)
    except futures.BrokenExecutor as error:
        failed: futures.Future[Outcome] = futures.Future()
        failed.set_exception(error)
        return failed


def _outcome_of(job: Job, future: futures.Future[Outcome]) -> Outcome:
    try:
        return future.result()
    except Exception as error:
        if isinstance(error, futures.BrokenExecutor) or type(error).__name__ == "KilledWorker":
            return job.failure("its worker died, perhaps for want of memory")
        return job.failure(error)
