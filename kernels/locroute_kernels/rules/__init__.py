"""Kernels for site rules: their rows, their propagation, and a search for sites that meet them."""
