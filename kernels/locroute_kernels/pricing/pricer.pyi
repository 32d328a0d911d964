from ..arrays import Ints, Mask
from .graph import Resources
from .ng_sets import NgSets
from .prices import Prices

class Pricer:
    def __init__(self, resources: Resources, sets: NgSets) -> None: ...
    @property
    def work(self) -> int: ...
    def set_budget(self, work: int, labels: int, seconds: float) -> None: ...
    def price(
        self,
        prices: Prices,
        depot: int,
        is_allowed: Mask,
        most: int,
        near: Ints | None = None,
        is_greedy: bool = False,
    ) -> tuple[Ints, Ints, float, float] | None: ...
    def useful_arcs(
        self, prices: Prices, depot: int, is_allowed: Mask, limit: float
    ) -> Mask | None: ...
