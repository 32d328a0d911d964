"""Runs a solve's work on threads of its own."""

import os
import threading
import time
from collections.abc import Callable, Sequence
from typing import Any, TypeVar

from .run import Run

_Item = TypeVar("_Item")
_Answer = TypeVar("_Answer")

_AFTER_CTRL_C = 0.4
"""Seconds that a method gets to hand in what it has."""

_late: set["_Task"] = set()
"""Those whose runs have returned without them."""


class _Task:
    """A failure stops the run."""

    def __init__(self, run: Run[Any], work: Callable[[], object]) -> None:
        self._run, self._work = run, work
        self.failure: BaseException | None = None
        # An event, because a join that Ctrl-C interrupts can mark a live thread as ended.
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
            _late.discard(self)


def supervise(run: Run[Any], work: Callable[[], object]) -> None:
    """Do the work on a new thread, and return by the run's time limit whatever that is doing.

    The waiting thread sees the clock and Ctrl-C while the other is inside a kernel, HiGHS or an
    import. A thread that is late is cut off from the run, and ends at its next look at it. HiGHS,
    which fixes its thread count once for each calling thread, never meets the user's own count.
    """
    task = _Task(run, work)
    try:
        task.thread.start()
        # Short waits, because an endless one is deaf to Ctrl-C on some systems.
        while (left := run.seconds_to_wait) > 0 and not task.done.wait(min(left, 0.05)):
            pass
    except BaseException:
        run.stop("interrupted")
        task.done.wait(_AFTER_CTRL_C)
        raise
    finally:
        run.close()
        _late.add(task)
        if task.done.is_set() or task.thread.ident is None:
            _late.discard(task)
    if task.done.is_set():
        task.thread.join()
    if task.failure is not None:
        raise task.failure


def in_parallel(run: Run[Any], works: Sequence[Callable[[], object]]) -> None:
    """For a method, which is on a thread of its own already. A failure stops all, and is raised."""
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


def map_in_parallel(
    run: Run[Any], work: Callable[[_Item], _Answer], items: Sequence[_Item]
) -> list[_Answer]:
    """On the run's threads, each of which takes the next item as it comes free."""
    waiting, answers = iter(range(len(items))), dict[int, _Answer]()

    def serve() -> None:
        for index in waiting:
            answers[index] = work(items[index])

    in_parallel(run, [serve] * max(min(run.limits.threads, len(items)), 1))
    return [answers[index] for index in range(len(items))]


def await_late(seconds: float = float("inf")) -> bool:
    """Whether every late thread has ended, after up to this long."""
    deadline = time.monotonic() + seconds
    while any(task.thread is not threading.current_thread() for task in list(_late)):
        if time.monotonic() >= deadline:
            return False
        time.sleep(0.005)
    return True


if hasattr(os, "register_at_fork"):  # a child would inherit the locks that they hold
    os.register_at_fork(before=await_late)
