"""The errors that the package raises."""

import importlib.util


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


def require_extra(module: str, extra: str, purpose: str) -> None:
    if importlib.util.find_spec(module) is None:
        raise ModuleNotFoundError(
            f'{purpose} needs {module}: run pip install ".[{extra}]" in the project\'s folder, '
            f"or pip install {module}",
            name=module,
        )
