"""Runs a solve's work on threads of its own."""

import os
import threading
import time
from collections.abc import Callable, Sequence
from typing import Any

from .run import Run

_SECONDS_AFTER_CTRL_C = 0.4
"""The time that a method gets to report what it has found."""

_overrunning: set[_Task] = set()
"""The tasks that are still running although their solves have returned."""


class _Task:
    """Work on a thread of its own. If it raises, the run is stopped and the error is kept."""

    def __init__(self, run: Run[Any], work: Callable[[], object]) -> None:
        self._run, self._work = run, work
        self.failure: BaseException | None = None
        # This is an event, because a join that Ctrl-C interrupts can mark a live thread as ended.
        self.done = threading.Event()
        self.thread = threading.Thread(target=self._guarded, name="locroute")

    def _guarded(self) -> None:
        try:
            self._work()
        except BaseException as error:
            self.failure = error
            self._run.stop("interrupted")
        finally:
            self.done.set()
            _overrunning.discard(self)


def supervise(run: Run[Any], work: Callable[[], object]) -> None:
    """Do the work on a new thread, and return by the run's time limit whatever that is doing.

    The waiting thread sees the clock and Ctrl-C while the other is inside a kernel, HiGHS or an
    import. A thread that overruns is cut off from the run, and ends when it next polls it.

    HiGHS fixes its thread count once for each calling thread. So a new thread also keeps our
    count apart from any that the user's own code has set.
    """
    task = _Task(run, work)
    try:
        task.thread.start()
        # The waits are short, as a long one cannot be interrupted by Ctrl-C on some systems.
        while (left := run.seconds_to_wait) > 0 and not task.done.wait(min(left, 0.05)):
            pass
    except BaseException:
        run.stop("interrupted")
        task.done.wait(_SECONDS_AFTER_CTRL_C)
        raise
    finally:
        run.close()
        _overrunning.add(task)
        if task.done.is_set() or task.thread.ident is None:
            _overrunning.discard(task)
    if task.done.is_set():
        task.thread.join()
    if task.failure is not None:
        raise task.failure


def in_parallel(run: Run[Any], works: Sequence[Callable[[], object]]) -> None:
    """Run each work on a thread, the first on the caller's. An error stops all, and is raised."""
    tasks = [_Task(run, work) for work in works[1:]]
    try:
        for task in tasks:
            task.thread.start()
        works[0]()
    except BaseException:
        run.stop("interrupted")
        raise
    finally:
        for task in tasks:
            if task.thread.ident is not None:
                task.thread.join()
    for task in tasks:
        if task.failure is not None:
            raise task.failure


def map_in_parallel[ItemT, AnswerT](
    run: Run[Any], work: Callable[[ItemT], AnswerT], items: Sequence[ItemT]
) -> list[AnswerT]:
    """Apply `work` to each item on the run's threads, and return the answers in order."""
    waiting, answers = iter(range(len(items))), dict[int, AnswerT]()

    def serve() -> None:
        for index in waiting:
            answers[index] = work(items[index])

    in_parallel(run, [serve] * max(min(run.limits.threads, len(items)), 1))
    return [answers[index] for index in range(len(items))]


def wait_for_overruns(seconds: float = float("inf")) -> bool:
    """Wait up to this long for threads that outlive their solves. Return whether all ended."""
    deadline = time.monotonic() + seconds
    while any(task.thread is not threading.current_thread() for task in list(_overrunning)):
        if time.monotonic() >= deadline:
            return False
        time.sleep(0.005)
    return True


if hasattr(os, "register_at_fork"):  # a child would inherit the locks that they hold
    os.register_at_fork(before=wait_for_overruns)
