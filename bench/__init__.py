"""Benchmarks: `pytest bench` for the kernels, and a script for each solver."""
