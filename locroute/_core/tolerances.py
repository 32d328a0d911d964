"""How far floating-point amounts may be off."""

CHECK_TOLERANCE = 1e-6
"""The relative error by which a solution may miss an amount, and still pass `check`."""

ROUNDING = 1e-12
"""The relative amount by which a capacity may fall short, and still be enough for a solver."""
