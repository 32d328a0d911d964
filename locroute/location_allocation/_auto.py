"""Method "auto": one of two kinds of branch-and-price on the facilities' boxes.

Both have the same Lagrangian bound, and differ in how they find its prices. The simplex method is
quicker on few customers. With many it stalls, and smoothing does not.
"""

from . import _small
from ._large import search as _large
from ._prepare import Prepared

_MOST_ROWS = 800
"""Customers and facilities together. The master's dense inverse grows with the square."""
_ALWAYS_FEW, _FEW_FOR_EACH, _NEVER_FEW = 50, 15, 100
"""Customers."""


def branch_and_price(prepared: Prepared) -> None:
    customers, facilities = prepared.cost.shape
    is_huge = customers + facilities > _MOST_ROWS
    if is_huge or customers > min(max(_ALWAYS_FEW, _FEW_FOR_EACH * facilities), _NEVER_FEW):
        _large.branch_and_price(prepared, is_led_by_heuristic=is_huge)
    else:
        _small.branch_and_price(prepared)
