"""The solvers' inner loops, with their arguments checked. All release the GIL."""

from ._obnoxious import Cuts, ObnoxiousSeparator, ObnoxiousSwaps

__all__ = ["Cuts", "ObnoxiousSeparator", "ObnoxiousSwaps"]
