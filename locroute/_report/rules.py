"""The site rules as a table: each one's total in a solution, beside its limits."""

from typing import Any

import numpy as np

from .._core.fit import fits
from .layers import Layer, Points

RULES_LAYER = "rules"


def rules_layer(problem: Any, layers: list[Layer]) -> Points:
    """`layers` are the solution's others, whose sites are in the order of the problem's rules."""
    rules = problem._rules
    sites = [it.is_open for it in layers if isinstance(it, Points) and it.is_open is not None]
    total = rules.totals(np.concatenate(sites))
    is_at_limit = fits(rules.at_most, total) | (fits(total, rules.at_least) & (rules.at_least > 0))
    return Points(
        None,
        {
            "name": list(map(rules.name, range(len(rules)))),
            "total": total,
            "at_least": rules.at_least,
            "at_most": rules.at_most,
            "at_limit": is_at_limit,
        },
    )
