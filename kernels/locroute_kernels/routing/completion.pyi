from ..arrays import Floats, Ints

class CompletionBound:
    def __init__(self, distance: Floats, units: Ints, room: int, near: Ints) -> None: ...
