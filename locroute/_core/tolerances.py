"""How far floating-point costs may be off. For amounts, see fit.py."""

CHECK_TOLERANCE = 1e-6
"""The relative amount by which a checked solution's objective may pass the bound."""

ROUNDING = 1e-12
"""The part that is taken off a bound, to allow for the rounding in its sum."""
