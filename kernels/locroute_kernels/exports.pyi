# Its functions are called from Numba: it has no Python interface.
