from ..arrays import Floats, Ints

class Greedy:
    def __init__(self, order: Ints, ranked: Floats, rank: Ints) -> None: ...
