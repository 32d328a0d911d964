"""Kernels on tours from depots. Distances list the depots first, then the customers."""
