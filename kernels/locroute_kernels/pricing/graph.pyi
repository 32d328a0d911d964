from ..arrays import Floats, Ints

class Resources:
    @property
    def is_symmetric(self) -> bool: ...
    def __init__(
        self,
        units: Ints,
        room: Ints,
        demand: Floats,
        capacity: Floats,
        is_coarse: bool,
        is_symmetric: bool,
    ) -> None: ...
    def limit_duration(self, time: Floats, reserve: Floats, limit: float) -> None: ...
