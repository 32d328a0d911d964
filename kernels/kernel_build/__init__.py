"""How setup.py compiles the kernels. This package is not installed."""
