"""A MIP's search in a child process, which can be stopped at any moment.

While HiGHS solves the root LP of a MIP it makes no callbacks, and sees no change to its time limit.
On a large model that takes many seconds. Parent and child exchange pickles over pipes.
"""

import contextlib
import os
import pickle
import subprocess
import sys
import threading
from collections.abc import Callable
from pathlib import Path
from typing import IO, Any

import highspy

from locroute_kernels.arrays import Floats

from ..errors import InternalError
from ..run import Run
from .search import Listener, Outcome, search
from .solver import expect

_PROGRAM = f"import sys; sys.path[:] = sys.argv[1:]; from {__name__} import serve; serve()"
_READY = b"ready for a model\n"
_POLL_SECONDS = 0.02


class NotedCalls:
    """Stands in for `Highs` while a model is set up, so that any process can repeat the calls."""

    def __init__(self) -> None:
        self.calls: list[tuple[str, tuple[Any, ...]]] = []

    def __getattr__(self, name: str) -> Callable[..., highspy.HighsStatus]:
        def note(*arguments: Any) -> highspy.HighsStatus:
            self.calls.append((name, arguments))
            return highspy.HighsStatus.kOk

        return note


def repeated(calls: list[tuple[str, tuple[Any, ...]]]) -> Any:
    """Return a `Highs` on which these calls have been made."""
    highs = highspy.Highs()  # type: ignore[no-untyped-call]
    for name, arguments in calls:
        expect(getattr(highs, name)(*arguments))
    return highs


def search_in_child(
    model: NotedCalls, start: Floats | None, listener: Listener, run: Run[Any]
) -> Outcome | None:
    """Search until the run stops. Return None if no child can be started, as in a frozen app."""
    if (child := _started()) is None:
        return None
    assert child.stdin
    assert child.stdout
    is_over = threading.Event()
    watch = threading.Thread(target=_kill_at_stop, args=(child, run, is_over), name="locroute")
    watch.start()
    try:
        if not any(line.endswith(_READY) for line in child.stdout):
            return Outcome() if run.stopped else None
        with contextlib.suppress(OSError):  # a broken pipe shows in the child's silence
            _send(child.stdin, model.calls, start)
        return _follow(child.stdout, listener, run)
    finally:
        is_over.set()
        watch.join()
        child.wait()
        child.stdout.close()
        with contextlib.suppress(OSError):
            child.stdin.close()


def _started() -> subprocess.Popen[bytes] | None:
    """In a program that embeds Python, `sys.executable` is that program, or nothing."""
    if hasattr(sys, "frozen") or not Path(sys.executable or "").name.lower().startswith("python"):
        return None
    try:  # A session of its own keeps a terminal's Ctrl-C from the child.
        return subprocess.Popen(
            [sys.executable, "-c", _PROGRAM, *map(str, sys.path)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            start_new_session=True,
        )
    except OSError:
        return None


def _kill_at_stop(child: subprocess.Popen[bytes], run: Run[Any], is_over: threading.Event) -> None:
    while not (run.stopped or is_over.wait(_POLL_SECONDS)):
        pass
    child.kill()


def _follow(pipe: IO[bytes], listener: Listener, run: Run[Any]) -> Outcome:
    """Pass the child's news on, until it ends or is killed."""
    so_far = Outcome()
    while True:
        try:
            kind, news = pickle.load(pipe)
        except EOFError, pickle.UnpicklingError:
            if run.stopped:
                return so_far
            raise InternalError("HiGHS's process was ended, perhaps for lack of memory") from None
        if kind == "progress":
            so_far = Outcome(*news)
            listener.on_progress(*news)
        elif kind == "solution":
            listener.on_solution(news)
        elif kind == "error":
            raise news
        else:
            outcome: Outcome = news
            return outcome


def _send(pipe: IO[bytes], *message: object) -> None:
    pickle.dump(message, pipe, pickle.HIGHEST_PROTOCOL)
    pipe.flush()


def serve() -> None:
    """Be the child."""
    pipe = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # nothing that is printed may get among the pickles
    pipe.write(_READY)
    pipe.flush()
    last = None

    def on_progress(bound: float, nodes: int) -> bool:
        nonlocal last
        if (bound, nodes) != last:
            _send(pipe, "progress", last := (bound, nodes))
        return False

    try:
        calls, start = pickle.load(sys.stdin.buffer)
        threading.Thread(target=_end_with_parent, daemon=True).start()
        highs = repeated(calls)
        del calls
        listener = Listener(on_progress, lambda x: _send(pipe, "solution", x))
        _send(pipe, "outcome", search(highs, start, listener))
    except Exception as error:
        _send(pipe, "error", error)


def _end_with_parent() -> None:
    os.read(0, 1)  # the parent writes no more, so this returns when its end is closed
    os._exit(1)
