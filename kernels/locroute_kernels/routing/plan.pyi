from ..arrays import Floats

class RoutePlan:
    def __init__(
        self,
        leaving: Floats,
        arriving: Floats,
        demand: Floats,
        depot_capacity: Floats,
        depot_cost: Floats,
        vehicle_capacity: float,
        route_cost: float,
    ) -> None: ...
    def limit_duration(self, leaving: Floats, arriving: Floats, limit: float) -> None: ...
