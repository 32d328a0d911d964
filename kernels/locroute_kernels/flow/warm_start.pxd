from .problem cimport Simplex


cdef void forget_basis(Simplex* simplex) noexcept nogil
cdef void rebuild(Simplex* simplex) noexcept nogil
