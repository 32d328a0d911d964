"""Collects the exceptions that Python can only print, so that a script can fail on them.

A kernel built with index checks reports an index out of range this way, because its `noexcept`
functions cannot raise. So does a warning about a file that was left open.
"""

import contextlib
import sys
from unittest import mock


@contextlib.contextmanager
def unraisable_exceptions():
    """Gives a list, which gains a description of each such exception on any thread."""
    found = []

    def record(event):
        found.append(f"unraisable {event.exc_value!r} in {event.object!r}")

    with mock.patch.object(sys, "unraisablehook", record):
        yield found


def with_unraisable_error(function):
    """The same function, which also does what a kernel does at an index out of range."""

    class Faulty:
        def __del__(self):
            raise IndexError("out of bounds")

    def wrapped(*arguments, **options):
        Faulty()
        return function(*arguments, **options)

    return wrapped
