from ..arrays import Floats, Ints

class Path:
    def __init__(self, order: Ints, ranked: Floats, p: int, depths: int) -> None: ...
