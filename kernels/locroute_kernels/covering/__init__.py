"""Kernels for covering: reductions, local searches, a Lagrangian bound and a tree on it."""
