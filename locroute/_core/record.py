"""The base of problems and solutions: immutable values made of arrays."""

import dataclasses
import functools
from collections.abc import Callable
from typing import Any, Self

import numpy as np


@dataclasses.dataclass(frozen=True, init=False, eq=False, repr=False)
class Record:
    """A frozen dataclass whose fields are exactly the keyword arguments of its constructor.

    Equality, pickling and storage all rest on that.
    """

    def _set(self, **values: object) -> None:
        self.__dict__.update(values)

    def _arguments(self) -> dict[str, Any]:
        return {field.name: getattr(self, field.name) for field in dataclasses.fields(self)}

    def __eq__(self, other: object) -> bool:
        if type(other) is not type(self):
            return NotImplemented
        return all(
            np.array_equal(mine, getattr(other, name))
            if isinstance(mine, np.ndarray)
            else getattr(other, name) is mine or bool(np.all(mine == getattr(other, name)))
            for name, mine in self._arguments().items()
        )

    def __hash__(self) -> int:
        return hash((type(self), *(np.shape(value) for value in self._arguments().values())))

    def __reduce__(self) -> tuple[Callable[[], Self], tuple[()]]:
        # Through the constructor, so that the arrays come back read-only.
        return functools.partial(type(self), **self._arguments()), ()

    def __repr__(self) -> str:
        given = ((name, value) for name, value in self._arguments().items() if value is not None)
        return f"{type(self).__name__}({', '.join(f'{k}={_brief(v)}' for k, v in given)})"


def _brief(value: object) -> str:
    if isinstance(value, np.ndarray | tuple):
        if np.size(value) > 30:
            return f"<{' × '.join(map(str, np.shape(value)))} values>"
        return repr(value.tolist() if isinstance(value, np.ndarray) else value)
    return repr(value)
