"""Kernels on locations in the plane."""
