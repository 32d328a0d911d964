"""The live progress line on stderr."""

import math
from collections.abc import Iterator
from contextlib import contextmanager

from rich import progress
from rich.console import Console

from ._core.result import Progress
from ._core.run import Listener


@contextmanager
def live_line() -> Iterator[Listener]:
    """On a terminal the line moves and then vanishes; in a log its last state is written once."""
    console = Console(stderr=True)
    with progress.Progress(
        progress.SpinnerColumn(),
        progress.TimeElapsedColumn(),
        progress.TextColumn("{task.description}"),
        console=console,
        transient=console.is_terminal,
        redirect_stdout=False,
        redirect_stderr=False,
    ) as display:
        task = display.add_task("setting up")
        yield lambda state: display.update(task, description=_describe(state))


def _describe(state: Progress) -> str:
    gap = f"  gap {state.gap:.2%}" if math.isfinite(state.gap) else ""
    return f"objective {state.objective:.10g}  bound {state.bound:.10g}{gap}"
