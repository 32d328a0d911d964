"""Turns users' arguments into checked numbers and arrays, or says exactly what is wrong."""

import math
import numbers
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from locroute_kernels.arrays import Floats, Indices, Mask

from .errors import InputError

type Shape = tuple[int | None, ...]
"""The length wanted along each axis, or None for any."""

LARGEST_AMOUNT = 1e40
"""It keeps products of costs, amounts and fractions within the kernels' range."""

LARGEST_DISTANCE = 1e100
"""It keeps weighted sums of distances far from overflow."""

_FLOAT = np.dtype(np.float64)
_VECTOR = (None,)


def floats(
    name: str,
    value: ArrayLike,
    shape: Shape,
    *,
    least: float = 0.0,
    most: float = math.inf,
    infinite: bool = False,
) -> Floats:
    """Return `value` as a contiguous float64 array within [least, most]. It may share memory."""
    array = as_floats(name, value, shape)
    if array.size:
        low, high = array.min(), array.max()
        if not (least <= low and high <= most and low > -math.inf) or (
            high == math.inf and not infinite
        ):
            explain_range(name, array, least=least, most=most, infinite=infinite)
    return array


def amounts(name: str, value: ArrayLike, count: int | None = None) -> Floats:
    """Return a read-only vector of finite amounts or costs, which must not be empty."""
    array = floats(name, value, (count,), most=LARGEST_AMOUNT)
    if len(array) == 0:
        raise InputError(f"{name} must not be empty")
    return frozen(array)


def signed(name: str, value: ArrayLike, shape: Shape = (None, None)) -> Floats:
    """Return finite values of any sign, such as flows that it is left to `check` to judge."""
    return floats(name, value, shape, least=-math.inf)


def weighted_distances(distance: ArrayLike, weight: ArrayLike | None) -> tuple[Floats, Floats]:
    """Return a (clients, sites) matrix of distances, and the clients' weights, by default 1."""
    matrix = floats("distance", distance, (None, None), most=LARGEST_DISTANCE)
    if matrix.size == 0:
        raise InputError(f"distance needs a client and a site, got shape {matrix.shape}")
    weights = np.ones(len(matrix)) if weight is None else weight
    return matrix, floats("weight", weights, (len(matrix),), most=LARGEST_DISTANCE)


def as_floats(name: str, value: ArrayLike, shape: Shape) -> Floats:
    """Return `value` as a contiguous float64 array of this shape, with its entries unchecked."""
    if (
        type(value) is np.ndarray
        and value.dtype is _FLOAT
        and (value.shape == shape or (shape == _VECTOR and value.ndim == 1))
    ):
        return np.ascontiguousarray(value)  # the usual case, which small kernels notice
    array = _numeric(name, value)
    require_shape(name, array, shape)
    try:
        return np.ascontiguousarray(array, dtype=np.float64)
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(f"{name} must hold numbers: {error}") from None


def explain_range(
    name: str, array: Floats, *, least: float = 0.0, most: float = math.inf, infinite: bool = False
) -> None:
    """Raise for the first entry that is out of range, if there is one."""
    refuse(name, array, np.isnan(array), "must be a number")
    refuse(name, array, array < least, f"must be at least {least:g}")
    refuse(name, array, array > most, f"must be at most {most:g}")
    refuse(name, array, np.isneginf(array) if infinite else np.isinf(array), "must be finite")


def refuse(name: str, array: NDArray[Any], wrong: Mask, rule: str) -> None:
    """Raise for the first entry of `array` that is marked `wrong`."""
    if wrong.any():
        index = np.unravel_index(np.argmax(wrong), wrong.shape)
        raise InputError(f"{name}[{', '.join(map(str, index))}] {rule}, got {array[index]}")


def refuse_huge(name: str, cost: Floats, most: float = LARGEST_AMOUNT) -> None:
    """Raise for a cost that is too large to compute with, and yet is not infinite."""
    too_large = (cost > most) & (cost < np.inf)
    refuse(name, cost, too_large, f"must be at most {most:g}, or infinite")


def indices(
    name: str, value: ArrayLike, shape: Shape = (None,), *, below: int | None = None
) -> Indices:
    """Return `value` as whole numbers. A boolean mask is refused, not read as 0s and 1s."""
    array = _numeric(name, sorted(value) if isinstance(value, set | frozenset) else value)
    if array.dtype == bool and array.size:
        raise InputError(f"{name} must hold indices, got a boolean mask: use numpy.flatnonzero")
    least, most = (-(2.0**53), 2.0**53) if below is None else (0, below - 1)
    array = floats(name, array, shape, least=least, most=most)
    refuse(name, array, array != np.floor(array), "must be a whole number")
    return array.astype(np.intp)


def index_violations(noun: str, chosen: Indices, count: int) -> tuple[Indices, list[str]]:
    """Return the distinct indices below `count`, and a message for each other entry."""
    exists = (chosen >= 0) & (chosen < count)
    distinct, times = np.unique(chosen[exists], return_counts=True)
    violations = [f"{noun} {index} is not one of 0 to {count - 1}" for index in chosen[~exists]]
    violations += [f"{noun} {index} is listed more than once" for index in distinct[times > 1]]
    return distinct, violations


def attribute(solution: object, name: str, package: str) -> Any:
    """Return an attribute of a user's own solution object. `package` is the problem's module."""
    if not hasattr(solution, name):
        raise InputError(
            f"a solution needs the attribute {name}, got {type(solution).__name__}: "
            f"use locroute.{package}.Solution"
        )
    return getattr(solution, name)


def whole(name: str, value: object, least: int, most: float = math.inf) -> int:
    if isinstance(value, bool) or not isinstance(value, numbers.Real) or not _is_whole(value):
        raise InputError(f"{name} must be a whole number, got {value!r}")
    result = int(math.floor(value))  # noqa: RUF046 (NumPy's integers floor to themselves)
    if not least <= result <= most:
        span = f"at least {least}" if most == math.inf else f"from {least} to {most}"
        raise InputError(f"{name} must be {span}, got {result}")
    return result


def number(
    name: str, value: object, least: float = 0.0, most: float = math.inf, *, infinite: bool = False
) -> float:
    if type(value) is float and least <= value < most:
        return value
    if isinstance(value, bool) or not isinstance(value, (float, int, numbers.Real)):
        raise InputError(f"{name} must be a number, got {value!r}")
    try:
        result = float(value)
    except OverflowError:
        raise InputError(f"{name} is too large for a 64-bit float") from None
    if not least <= result <= most:
        span = f"at least {least:g}" if most == math.inf else f"from {least:g} to {most:g}"
        raise InputError(f"{name} must be {span}, got {value}")
    if math.isinf(result) and not infinite:
        raise InputError(f"{name} must be finite, got {value}")
    return result


def flag(name: str, value: object) -> bool:
    if not isinstance(value, bool | np.bool_):
        raise InputError(f"{name} must be True or False, got {value!r}")
    return bool(value)


def choice(name: str, value: object, options: tuple[str, ...]) -> str:
    if not isinstance(value, str) or value not in options:
        raise InputError(f"{name} must be one of {', '.join(map(repr, options))}, got {value!r}")
    return value


def letters(name: str, value: object, allowed: str) -> str:
    """Check a choice of several options that are written as letters, such as the cuts "AB"."""
    if not isinstance(value, str) or len(set(value) & set(allowed)) != len(value):
        raise InputError(f"{name} must be distinct letters out of {allowed!r}, got {value!r}")
    return value


def each(name: str, value: ArrayLike, count: int, *, infinite: bool = False) -> Floats:
    """Return `count` amounts, which may be given as one number for all."""
    if np.isscalar(value):
        return np.full(count, number(name, value, infinite=infinite))
    return floats(name, value, (count,), infinite=infinite)


def frozen[ScalarT: np.generic](array: NDArray[ScalarT]) -> NDArray[ScalarT]:
    """Return a read-only copy, which later changes to the user's array cannot reach."""
    copy = array.copy()
    copy.flags.writeable = False
    return copy


def _is_whole(value: numbers.Real) -> bool:
    return isinstance(value, numbers.Integral) or float(value).is_integer()


def _numeric(name: str, value: ArrayLike) -> NDArray[Any]:
    if type(value) is np.ndarray:
        array = value
    elif hasattr(value, "tocsr"):
        raise InputError(f"{name} must be a dense array, got a sparse matrix")
    elif np.ma.is_masked(value):
        raise InputError(f"{name} has masked entries: fill them first")
    else:
        try:
            array = np.asarray(value)
        except TypeError, ValueError:
            raise InputError(f"{name} must be an array with rows of equal length") from None
    if array.dtype.kind not in "fiubO":
        # NumPy makes text of all entries if one is, so the culprit is sought among the originals.
        entries = np.asarray(value, dtype=object).flat
        culprit = next((x for x in entries if not isinstance(x, int | float)), array.dtype)
        raise InputError(f"{name} must hold real numbers, got {culprit!r}")
    return array


def require_shape(name: str, array: Any, shape: Shape) -> None:
    """Raise unless a dense or sparse array has this shape."""
    if array.shape == shape:
        return
    if array.ndim == len(shape):
        for wanted, got in zip(shape, array.shape, strict=True):
            if wanted is not None and wanted != got:
                break
        else:
            return
    lengths = ", ".join("any" if length is None else str(length) for length in shape)
    comma = "," if len(shape) == 1 else ""
    raise InputError(f"{name} must have shape ({lengths}{comma}), got {array.shape}")
