"""Kernels on flows from sites to customers."""
