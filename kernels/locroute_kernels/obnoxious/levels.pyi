from ..arrays import Floats, Ints

class Levels:
    def __init__(self, order: Ints, ranked: Floats, p: int) -> None: ...
