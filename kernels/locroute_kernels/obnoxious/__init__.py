"""Kernels of the obnoxious p-median problem."""
