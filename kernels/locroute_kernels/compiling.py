"""How the Numba kernels are compiled."""

from collections.abc import Callable
from typing import cast

import numba


def compiled[FunctionT: Callable[..., object]](function: FunctionT) -> FunctionT:
    """`numba.njit` without the GIL, and cached on disk where some folder can be written."""
    try:
        return cast(FunctionT, numba.njit(nogil=True, cache=True)(function))
    except RuntimeError:
        return cast(FunctionT, numba.njit(nogil=True)(function))
