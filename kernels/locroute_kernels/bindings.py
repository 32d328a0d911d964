"""The functions of exports.pyx as Numba sees them. Importing this module loads Numba.

They are bound by name, not by address, so code that calls them can be cached on disk.
"""

from collections.abc import Callable

from llvmlite.binding import add_symbol
from numba import extending, types

_TYPES = {
    "n": types.intp,
    "d": types.float64,
    "D": types.CPointer(types.float64),
    "B": types.CPointer(types.boolean),
    "I": types.CPointer(types.intc),
    "L": types.CPointer(types.int64),
}


def _bind(name: str, arguments: str) -> Callable[..., int]:
    """`arguments` has a letter of `_TYPES` for each. The symbol includes them, so that code
    cached for another signature fails to link, rather than calling this one wrongly."""
    symbol = f"locroute_{name}_{arguments}"
    add_symbol(
        symbol, extending.get_cython_function_address(f"{__package__}.exports", f"flat_{name}")
    )
    function: Callable[..., int] = types.ExternalFunction(
        symbol, types.intc(*(_TYPES[letter] for letter in arguments))
    )
    return function


knapsack = _bind("knapsack", "DDndndBD")
continuous_knapsack = _bind("continuous_knapsack", "DDDnndnDD")
transportation = _bind("transportation", "nnDDDDnDnnLDDDD")
tighten_flow_bounds = _bind("tighten_flow_bounds", "DDDDnnI")
weber = _bind("weber", "DDndD")
