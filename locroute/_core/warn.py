"""Warnings about input, which point at the user's own line."""

import contextlib
import inspect
import warnings
from collections.abc import Callable, Iterator
from typing import Any

from .errors import InputWarning


def warn_of_input(message: str) -> None:
    """Give an `InputWarning`, at the nearest caller outside this package."""
    frame, level = inspect.currentframe(), 1
    while frame is not None and frame.f_globals.get("__name__", "").split(".")[0] == "locroute":
        frame, level = frame.f_back, level + 1
    warnings.warn(message, InputWarning, stacklevel=level)


@contextlib.contextmanager
def divert_warnings(receive: Callable[[str], object]) -> Iterator[None]:
    """Hand each distinct `InputWarning`'s message to `receive`. Other warnings show as usual."""
    seen: set[str] = set()
    with warnings.catch_warnings(action="always", category=InputWarning):
        show_other = warnings.showwarning

        def show(message: Warning | str, category: type[Warning], *rest: Any, **more: Any) -> None:
            if not issubclass(category, InputWarning):
                show_other(message, category, *rest, **more)
            elif str(message) not in seen:
                seen.add(str(message))
                receive(str(message))

        warnings.showwarning = show
        yield
