from ..arrays import Floats, Mask

class Instance:
    def __init__(
        self,
        points: Floats,
        demand: Floats,
        supply: Floats,
        unit_cost: Floats,
        norm: float,
        is_pinned: Mask,
        on_globe: bool,
    ) -> None: ...

class Alternation:
    work: int
    def __init__(self, instance: Instance) -> None: ...
    def start(
        self, locations: Floats, lower: Floats | None = None, upper: Floats | None = None
    ) -> bool: ...
    def advance(self, steps: int) -> bool: ...
    @property
    def value(self) -> float: ...
    def outcome(self) -> tuple[Floats, Floats]: ...
