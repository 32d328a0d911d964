"""Warnings about input, which point at the user's own line."""

import inspect
import warnings

from .errors import InputWarning


def warn_of_input(message: str) -> None:
    """Give an `InputWarning`, at the nearest caller outside this package."""
    frame, level = inspect.currentframe(), 1
    while frame is not None and frame.f_globals.get("__name__", "").startswith("locroute."):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, InputWarning, stacklevel=level)
