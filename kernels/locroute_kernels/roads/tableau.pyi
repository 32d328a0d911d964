# Only for cimport: it has no Python interface.
