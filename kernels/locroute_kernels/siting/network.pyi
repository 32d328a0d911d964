from ..arrays import Floats
from .roads import Roads

class Network:
    def __init__(
        self,
        cost: Floats,
        demand: Floats,
        stated_capacity: Floats,
        capacity: Floats,
        fixed_cost: Floats,
        fraction: Floats,
        side: Floats,
        roads: Roads | None = None,
    ) -> None: ...
