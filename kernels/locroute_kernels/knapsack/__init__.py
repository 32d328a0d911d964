"""Knapsack kernels."""
