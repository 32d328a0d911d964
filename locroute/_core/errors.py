"""The errors that the package raises."""


class InputError(ValueError):
    """An argument or a file is wrong. The message names it, the place in it, and the value."""

    __module__ = "locroute"


class InternalError(RuntimeError):
    """A solver contradicted itself. Raised instead of returning an answer that may be false."""

    def __init__(self, message: str) -> None:
        super().__init__(f"{message} (this is a fault in locroute: please report it)")

    def __reduce__(self) -> tuple[type[RuntimeError], tuple[object, ...]]:
        return RuntimeError, self.args


class InfeasibleError(InputError):
    """A kernel's problem has no solution. The message says why."""

    __module__ = "locroute"
