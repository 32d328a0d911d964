"""Kernels of branch-cut-and-price on routes: pricing, enumeration and the separation of cuts.

Matrices over places list the depots first, then the customers. In the graph of one depot the
customers come first, and the depot is the last node. Many routes travel as three arrays: route r
leaves `depot[r]`, and visits `stops[start[r] : start[r + 1]]`.
"""
