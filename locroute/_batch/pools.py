"""Where the runs of a batch are carried out."""

import os
import signal
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor, Executor, Future
from contextlib import contextmanager
from typing import Any, Protocol

from .._core import validate
from .._core.errors import InputError
from .job import Job, perform
from .outcome import Outcome

_ONE_THREAD = dict.fromkeys(
    ["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"], "1"
)


class DaskClient(Protocol):
    """A `distributed.Client`, which locroute does not import."""

    @property
    def get_executor(self) -> Callable[..., Executor]: ...

    @property
    def nthreads(self) -> Callable[..., Any]: ...


class Pool(Protocol):
    def capacity(self) -> int:
        """Return how many jobs may be under way."""

    def submit(self, job: Job) -> Future[Outcome]: ...

    def close(self) -> None: ...


def pool_of(workers: object, executor: object, threads: int) -> Pool:
    count = None if workers is None else validate.whole("workers", workers, 1, 4096)
    if hasattr(executor, "get_executor") and hasattr(executor, "nthreads"):
        return _Cluster(executor, count, threads)
    if isinstance(executor, Executor):
        return _UsersExecutor(executor, count or 4 * (os.cpu_count() or 1))
    if executor is not None:
        raise InputError(
            f"executor must be an Executor or a Dask Client, got {type(executor).__name__}"
        )
    import loky

    return _Local(count or max(loky.cpu_count() // threads, 1))


def submitted(job: Job, pool: Pool) -> Future[Outcome]:
    try:
        return pool.submit(job)
    except BrokenExecutor as error:
        failed: Future[Outcome] = Future()
        failed.set_exception(error)
        return failed


def outcome_of(job: Job, future: Future[Outcome]) -> Outcome:
    try:
        return future.result()
    except Exception as error:
        if isinstance(error, BrokenExecutor) or type(error).__name__ == "KilledWorker":
            return job.failure("its worker died, perhaps for want of memory")
        return job.failure(error)


class InThisThread:
    """Performs each job as it is submitted."""

    def capacity(self) -> int:
        return 1

    def submit(self, job: Job) -> Future[Outcome]:
        done: Future[Outcome] = Future()
        done.set_result(perform(job))
        return done

    def close(self) -> None:
        pass


class _Local:
    """Each process is a pool of its own, because one death breaks all of a pool's jobs."""

    def __init__(self, count: int) -> None:
        self._count = count
        self._latest: dict[Any, Future[Outcome]] = {}

    def capacity(self) -> int:
        return self._count

    def submit(self, job: Job) -> Future[Outcome]:
        import loky

        for process in [process for process, last in self._latest.items() if last.done()]:
            try:
                self._latest[process] = process.submit(perform, job)
                return self._latest[process]
            except BrokenExecutor:
                del self._latest[process]
                process.shutdown(wait=False)
        process = loky.ProcessPoolExecutor(
            1, initializer=_initialise_worker, initargs=(os.getpid(),), env=_ONE_THREAD
        )
        self._latest[process] = process.submit(perform, job)
        return self._latest[process]

    def close(self) -> None:
        for process, last in self._latest.items():
            process.shutdown(kill_workers=not last.done())


def _initialise_worker(parent: int) -> None:
    """A worker leaves Ctrl-C to the batch, and does not outlive it."""

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(0.5)
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=watch, daemon=True).start()


class _UsersExecutor:
    def __init__(self, executor: Executor, capacity: int) -> None:
        self._executor, self._capacity = executor, capacity

    def capacity(self) -> int:
        return self._capacity

    def submit(self, job: Job) -> Future[Outcome]:
        return self._executor.submit(perform, job)

    def close(self) -> None:
        pass


class _Cluster(_UsersExecutor):
    """Dask gives each job one of a worker's threads. Workers may come and go."""

    def __init__(self, client: Any, capacity: int | None, threads: int) -> None:
        super().__init__(client.get_executor(pure=False), capacity or 1)
        self._client, self._threads = client, threads
        self._next_count = float("inf") if capacity else 0.0

    def submit(self, job: Job) -> Future[Outcome]:
        with _connected():
            return super().submit(job)

    def capacity(self) -> int:
        if time.monotonic() > self._next_count:
            with _connected():
                slots = sum(self._client.nthreads().values())
            # A second job for each slot hides the network, unless runs need further threads.
            self._capacity = max(2 * slots if self._threads == 1 else slots // self._threads, 1)
            self._next_count = time.monotonic() + 1
        return self._capacity


@contextmanager
def _connected() -> Iterator[None]:
    try:
        yield
    except Exception as error:  # Dask's errors for a closed connection have no common base
        raise InputError(f"the Dask scheduler is gone ({error!r}): run again to go on") from None
