"""What the five classic models share: the p-median, p-center, two covering models and dispersion.

In all of them a solution is a set of open sites and nothing else, since no site has a capacity.
"""
