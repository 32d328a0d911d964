"""The errors that the package raises."""

import importlib.util

_PLEASE_REPORT = " (this is a fault in locroute: please report it)"


class InputError(ValueError):
    """An argument or a file is wrong. The message names it, the place in it, and the value.

    Examples:
        >>> locroute.ObnoxiousMedian(distance=[[1, -5]], p=1)
        Traceback (most recent call last):
        locroute.InputError: distance[0, 1] must be at least 0, got -5.0
    """

    __module__ = "locroute"


class UnknownKeyError(InputError):
    """A scenario has no such key, whatever its value."""


class InfeasibleError(InputError):
    """The problem given to one of `locroute.kernels` has no solution. The message says why.

    `solve` does not raise it, but returns a result whose status is "infeasible".

    Examples:
        >>> locroute.kernels.covering_knapsack(cost=[1, 1], weight=[2, 3], amount=6)
        Traceback (most recent call last):
        locroute.InfeasibleError: the items weigh 5, and amount is 6
    """

    __module__ = "locroute"


class InputWarning(UserWarning):
    """The input is legal, and probably not what was meant. The message says what to change.

    Examples:
        >>> import warnings
        >>> with warnings.catch_warnings():
        ...     warnings.simplefilter("error", locroute.InputWarning)  # refuse doubtful input
        ...     len(locroute.Places(x=[0, 3], y=[0, 4]))
        2
    """

    __module__ = "locroute"


class InternalError(RuntimeError):
    """A solver contradicted itself. This is raised in place of an answer that may be false.

    It is always a fault in locroute, and never in the input. Another method may still work.

    Args:
        message: What the contradiction was.

    Examples:
        >>> problem = locroute.ObnoxiousMedian(distance=[[1, 5, 9], [7, 2, 4]], p=2)
        >>> try:
        ...     result = locroute.solve(problem)
        ... except locroute.InternalError:
        ...     result = locroute.solve(problem, method="mip")
        >>> result.objective
        7.0
    """

    __module__ = "locroute"

    def __init__(self, message: str) -> None:
        # Unpickling passes the whole text in again.
        super().__init__(message.removesuffix(_PLEASE_REPORT) + _PLEASE_REPORT)


def require_extra(module: str, extra: str, purpose: str) -> None:
    """Raise an error that says what to install, if an optional dependency is missing."""
    if importlib.util.find_spec(module) is None:
        raise ModuleNotFoundError(
            f'{purpose} needs {module}: run pip install ".[{extra}]" in the project\'s folder, '
            f"or pip install {module}",
            name=module,
        )
