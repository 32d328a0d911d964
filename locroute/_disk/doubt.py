"""Warnings about input that is legal and probably a mistake."""

import contextlib
import inspect
import warnings
from collections.abc import Callable, Iterator
from typing import Any

from .._core.errors import InputWarning


def warn(message: str) -> None:
    """Issue an `InputWarning` that points at the user's own call, however deep the reader is."""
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
