from ..arrays import Ints, Mask
from .plan import RoutePlan

class RouteSearch:
    best_value: float
    def __init__(
        self,
        plan: RoutePlan,
        neighbour: Ints,
        max_routes: Ints,
        penalty: float,
        usual_time: float,
        seed: int,
    ) -> None: ...
    def load(self, depots: Mask, sequence: Ints) -> None: ...
    def anneal(self, steps: int, temperature: float, ceiling: float = ...) -> None: ...
    def current(self) -> tuple[float, float, Ints]: ...
    def outcome(self) -> tuple[float, Ints]: ...
