"""Powers of many numbers at once. The C library's `pow` cannot use the vector units."""

from libc.stdint cimport uint64_t
from libc.string cimport memcpy

from ..control cimport cloned_int


cdef void raise_all(const double* base, double exponent, double* out, int count) noexcept nogil:
    _raise_all(base, exponent, out, count)


cdef cloned_int _raise_all(const double* base, double exponent, double* out,
                           int count) noexcept nogil:
    cdef int t
    for t in range(count):
        out[t] = _log2(base[t]) * exponent if base[t] > 0 else -1000
    for t in range(count):
        out[t] = _exp2(out[t] if out[t] > -1000 else -1000)
    return 0


cdef inline uint64_t _bits(double value) noexcept nogil:
    cdef uint64_t bits
    memcpy(&bits, &value, 8)
    return bits


cdef inline double _double(uint64_t bits) noexcept nogil:
    cdef double value
    memcpy(&value, &bits, 8)
    return value


cdef inline double _log2(double value) noexcept nogil:
    """Split off a power of 2 to leave m near 1, whose log is 2 artanh((m - 1) / (m + 1))."""
    cdef uint64_t biased = _bits(value * 1.4142135623730951) >> 52
    cdef double whole = _double(biased | _bits(4503599627370496.0)) - 4503599627371519.0
    cdef double m = value * _double((2046 - biased) << 52)
    cdef double s = (m - 1) / (m + 1), q = s * s, r = q * q
    cdef double even = 1 + r * (1 / 5.0 + r * (1 / 9.0 + r * (1 / 13.0 + r * (1 / 17.0))))
    cdef double odd = 1 / 3.0 + r * (1 / 7.0 + r * (1 / 11.0 + r * (1 / 15.0 + r * (1 / 19.0))))
    return whole + 2.8853900817779268 * s * (even + q * odd)


cdef inline double _exp2(double value) noexcept nogil:
    """Split off the nearest whole number, and take Taylor's series of the rest."""
    cdef double shifted = value + 4503599627371519.0    # 2^52 + 1023: rounds, and adds the bias
    cdef double x = (value - (shifted - 4503599627371519.0)) * 0.6931471805599453, q = x * x
    cdef double even = 1 / 40320.0 + q * (1 / 3628800.0 + q * (1 / 479001600.0))
    cdef double odd = 1 / 362880.0 + q * (1 / 39916800.0 + q * (1 / 6227020800.0))
    even = 1 + q * (1 / 2.0 + q * (1 / 24.0 + q * (1 / 720.0 + q * even)))
    odd = 1 + q * (1 / 6.0 + q * (1 / 120.0 + q * (1 / 5040.0 + q * odd)))
    return (even + x * odd) * _double(_bits(shifted) << 52)
