"""Kernels that choose capacitated sites on one echelon or two.

network.pxd states the model, and the notation that all of these modules use.
"""
