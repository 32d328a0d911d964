"""The base of problems and solutions: immutable values made of arrays."""

import dataclasses
import functools
import math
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
        return all(_same(mine, getattr(other, name)) for name, mine in self._arguments().items())

    def __hash__(self) -> int:
        return hash(
            (type(self), *(getattr(value, "shape", ()) for value in self._arguments().values()))
        )

    def __reduce__(self) -> tuple[Callable[[], Self], tuple[()]]:
        # Through the constructor, so that the arrays come back read-only.
        return functools.partial(type(self), **self._arguments()), ()

    def __repr__(self) -> str:
        given = (
            (name, value)
            for name, value in self._arguments().items()
            if value is not None and getattr(value, "shape", None) != (0,)
        )
        return f"{type(self).__name__}({', '.join(f'{k}={_brief(v)}' for k, v in given)})"


def is_sparse(value: object) -> bool:
    """Return whether it is one of SciPy's sparse matrices, without loading SciPy."""
    return hasattr(value, "tocsr")


def _same(one: Any, other: Any) -> bool:
    if is_sparse(one) or is_sparse(other):
        both = is_sparse(one) and is_sparse(other)
        return both and one.shape == other.shape and (one != other).nnz == 0
    return bool(np.array_equal(one, other) if isinstance(one, np.ndarray) else one == other)


def _brief(value: Any) -> str:
    shape = (len(value),) if isinstance(value, tuple) else getattr(value, "shape", ())
    if is_sparse(value) or math.prod(shape) > 30:
        return f"<{' × '.join(map(str, shape))} values>"
    return repr(value.tolist() if isinstance(value, np.ndarray) else value)
