"""The base of problems and solutions: immutable values made of arrays."""

import dataclasses
import functools
import inspect
import math
from typing import Any, ClassVar

import numpy as np


@dataclasses.dataclass(frozen=True, init=False, eq=False, repr=False)
class Record:
    """A frozen dataclass whose fields are exactly the keyword arguments of its constructor.

    Equality, pickling and storage all rest on that.
    """

    _newer_arguments: ClassVar[tuple[str, ...]] = ()
    """Those that version 1 of the stored format lacks. They are stored only if they are used."""
    _newer_if_sparse: ClassVar[tuple[str, ...]] = ()
    """The arguments that version 1 has only as dense matrices."""

    def _set(self, **values: object) -> None:
        self.__dict__.update(values)

    def _arguments(self) -> dict[str, Any]:
        return {field.name: getattr(self, field.name) for field in dataclasses.fields(self)}

    def _is_default(self, name: str) -> bool:
        """Return whether an optional argument has the value that it gets if it is left out."""
        value, default = getattr(self, name), inspect.signature(type(self)).parameters[name].default
        return is_unset(value) or (np.isscalar(value) and value == default)

    def _is_newer(self) -> bool:
        """Return whether it holds anything that version 1 of the stored format lacks."""
        has_sparse = any(is_sparse(getattr(self, name)) for name in self._newer_if_sparse)
        return has_sparse or not all(map(self._is_default, self._newer_arguments))

    def __eq__(self, other: object) -> bool:
        if type(other) is not type(self):
            return NotImplemented
        return all(_same(mine, getattr(other, name)) for name, mine in self._arguments().items())

    def __hash__(self) -> int:
        return hash(
            (type(self), *(getattr(value, "shape", ()) for value in self._arguments().values()))
        )

    def __reduce__(self) -> tuple[Any, ...]:
        # Through the constructor, so that the arrays come back read-only.
        return functools.partial(type(self), **self._arguments()), ()

    def __repr__(self) -> str:
        given = ((name, value) for name, value in self._arguments().items() if not is_unset(value))
        return f"{type(self).__name__}({', '.join(f'{k}={_brief(v)}' for k, v in given)})"


def is_sparse(value: object) -> bool:
    """Return whether it is one of SciPy's sparse matrices, without loading SciPy."""
    return hasattr(value, "tocsr")


def is_unset(value: object) -> bool:
    """Return whether an optional argument says nothing: it is None, False or an empty list."""
    is_empty = len(value) == 0 if isinstance(value, tuple) else getattr(value, "shape", 0) == (0,)
    return value is None or value is False or is_empty


def _same(one: Any, other: Any) -> bool:
    if is_sparse(one) or is_sparse(other):
        # Both are in sorted compressed rows. A stored 0 is not an absent entry.
        parts = "shape", "indptr", "indices", "data"
        both = is_sparse(one) and is_sparse(other)
        return both and all(np.array_equal(getattr(one, at), getattr(other, at)) for at in parts)
    if isinstance(one, np.ndarray) or isinstance(other, np.ndarray):
        # A mask is not the indices 0 and 1.
        are_masks = [getattr(value, "dtype", None) == np.bool_ for value in (one, other)]
        return are_masks[0] == are_masks[1] and bool(np.array_equal(one, other))
    return bool(one == other)


def _brief(value: Any) -> str:
    shape = (len(value),) if isinstance(value, tuple) else getattr(value, "shape", ())
    holds_records = isinstance(value, tuple) and len(value) > 3 and isinstance(value[0], Record)
    if is_sparse(value) or holds_records or math.prod(shape) > 30:
        return f"<{' × '.join(map(str, shape))} values>"
    return repr(value.tolist() if isinstance(value, np.ndarray) else value)
