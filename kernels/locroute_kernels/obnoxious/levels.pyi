from ..arrays import Floats, Ints

FREE: int
OPEN: int
CLOSED: int

class Levels:
    def __init__(self, order: Ints, ranked: Floats, p: int) -> None: ...
