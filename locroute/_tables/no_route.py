"""The numbers that routers and GIS tools write for a pair that no route joins."""

import numpy as np

from locroute_kernels.arrays import Floats, Mask

_NEGATIVE = [-1, -9, -99, -999, -9999, -99999, -999999, -(2**31)]
_LEAST_HUGE = 1e38
"""The largest float of 32 bits is 3.4e38."""

_LEAST_SUSPECT = 9999
_LARGEST_INTEGERS = [2.0**bits - less for bits in (31, 32, 53, 63, 64) for less in (0, 1)]
_SUSPECTS = np.array(
    [
        *(10.0**digits - less for digits in range(4, 16) for less in (1, 0.1, 0.01)),
        *(32767, 65535),
        *(whole / unit for whole in _LARGEST_INTEGERS for unit in (1, 10, 1000)),
    ]
)


def cannot_be_lengths(values: Floats) -> Mask:
    """Return where a router's number stands that no length or cost can be: -1, or 3.4e38."""
    found: Mask = (values >= _LEAST_HUGE) & (values < np.inf)
    if (is_negative := values < 0).any():
        found[is_negative] = np.isin(values[is_negative], _NEGATIVE)
    return found


def suspect(values: Floats) -> float | None:
    """Return a number such as 999999 or 2147483647 that stands out among these, if there is one.

    It stands out if it is 3 times the largest ordinary number, or above that in several cells. A
    power of ten from a million on may be an ordinary number, so it has to be 1,000 times as large.
    """
    is_large = (values >= _LEAST_SUSPECT) & (values < np.inf)
    if not is_large.any():
        return None
    large = values[is_large]
    largest = float(large.max())
    is_odd = np.isin(large, _SUSPECTS)
    ordinary = values.max(initial=0, where=values < _LEAST_SUSPECT)
    if is_odd[large.argmax()]:
        ordinary = large.max(initial=ordinary, where=~is_odd)
        is_repeated = np.count_nonzero(large == largest) > 2
        return largest if largest >= 3 * ordinary or is_repeated else None
    ordinary = large.max(initial=ordinary, where=large < largest)
    is_round = largest >= 1e6 and largest == float(f"1e{round(np.log10(largest))}")
    return largest if is_round and largest >= 1000 * ordinary > 0 else None
