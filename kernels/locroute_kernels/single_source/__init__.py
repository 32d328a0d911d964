"""Kernels for facility location in which each customer gets all its demand from one site.

The model is that of siting/network.pxd on one echelon, with each x_ij either 0 or d_i.
"""
