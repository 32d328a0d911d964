from .arrays import Floats

class ConcaveFunction:
    work: int

class QuasiNewton:
    value: float
    steps: int
    def __init__(self, function: ConcaveFunction, start: Floats, scale: Floats) -> None: ...
    def point(self) -> Floats: ...
    def advance(self, steps: int, work: int) -> bool: ...
