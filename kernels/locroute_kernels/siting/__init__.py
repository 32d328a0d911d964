"""Kernels that choose capacitated sites on one level or two."""
