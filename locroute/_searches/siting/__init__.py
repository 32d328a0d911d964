"""What the problems that open capacitated sites share: one search, one check and one LP model.

The search is a Lagrangian branch-and-bound with simulated annealing beside it. Its model and
notation are in locroute_kernels/siting/network.pxd, and its bound is in relaxation.pyx there.
"""
