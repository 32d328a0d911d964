from .tours import Tours

class TourTabu:
    best: list[list[int]]
    best_cost: float
    best_excess: float
    cost: float
    excess: float
    iterations: int
    penalty: float
    def __init__(
        self,
        tours: Tours,
        least_capacity: float,
        penalty: float,
        tenure: int,
        window: int,
        period: int,
        *,
        resets_penalty: bool = False,
        remembers_sets: bool = False,
        reinserts: bool = False,
    ) -> None: ...
    def intensify(self, iterations: int, patience: int) -> bool: ...
    def diversify(self) -> int: ...
