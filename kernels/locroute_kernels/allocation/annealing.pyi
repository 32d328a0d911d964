from ..arrays import Floats
from .alternation import Instance

class Annealing:
    moves: int
    moves_at_best: int
    work: int
    value: float
    def __init__(self, instance: Instance, locations: Floats, seed: int) -> None: ...
    def advance(self, work: int, moves: int) -> int: ...
    def outcome(self) -> tuple[Floats, Floats]: ...
