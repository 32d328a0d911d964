from ..arrays import Floats, Ints

class TabuSearch:
    best_value: float
    best_sites: Ints
    moves: int
    work: int
    def __init__(
        self, order: Ints, ranked: Floats, rank: Ints, by_remoteness: Ints, p: int, seed: int
    ) -> None: ...
    def start_from(self, sites: Ints) -> None: ...
    def run(self, work: int, moves: int) -> None: ...
