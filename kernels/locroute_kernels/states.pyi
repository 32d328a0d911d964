FREE: int
OPEN: int
CLOSED: int
