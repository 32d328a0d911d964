# out[t] = base[t] ** exponent, for 0 <= base <= 2 and results of at most 2. The absolute error
# is a few units of 1e-16. `out` may be `base`.
cdef void raise_all(const double* base, double exponent, double* out, int count) noexcept nogil
