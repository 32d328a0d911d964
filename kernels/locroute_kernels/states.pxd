cpdef enum:
    FREE = 0
    OPEN = 1
    CLOSED = 2
