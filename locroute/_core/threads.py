"""Runs a solve's work on threads of its own."""

import threading
from collections.abc import Callable, Sequence
from typing import Any

from .run import Run


def run_on_threads(run: Run[Any], tasks: Sequence[Callable[[], object]]) -> None:
    """Run each task on a new thread and wait. A failure or Ctrl-C stops all, and is then raised.

    Even a single task gains from this. The waiting thread sees Ctrl-C while the task is inside
    a kernel or HiGHS, and HiGHS, which fixes its thread count once for each calling thread,
    never meets the count that the user's own code chose.
    """
    failures: list[BaseException] = []

    def guarded(task: Callable[[], object], done: threading.Event) -> None:
        try:
            task()
        except BaseException as error:
            failures.append(error)
            run.stop("interrupted")
        finally:
            done.set()

    # Events, because a join that Ctrl-C interrupts can mark a live thread as ended.
    running: list[tuple[threading.Thread, threading.Event]] = []
    try:
        for task in tasks:
            done = threading.Event()
            thread = threading.Thread(target=guarded, args=(task, done), name="locroute")
            thread.start()
            running.append((thread, done))
        _wait(running)
    except BaseException:
        run.stop("interrupted")
        _wait(running)
        raise
    if failures:
        raise failures[0]


def in_parallel(run: Run[Any], tasks: Sequence[Callable[[], object]]) -> None:
    """The same for a method, which is on a thread of its own already."""
    if len(tasks) == 1:
        tasks[0]()
    else:
        run_on_threads(run, tasks)


def _wait(running: list[tuple[threading.Thread, threading.Event]]) -> None:
    for thread, done in running:
        while not done.wait(0.1):  # an endless wait is deaf to Ctrl-C on some systems
            pass
        thread.join()
