from ..arrays import Floats

class Network:
    def __init__(
        self,
        cost: Floats,
        demand: Floats,
        capacity: Floats,
        fixed: Floats,
        fraction: Floats,
        side: Floats,
    ) -> None: ...
