from ..arrays import Floats
from .alternation import Instance

class Locator:
    work: int
    def __init__(self, instance: Instance, unit_cost: Floats) -> None: ...
    def set_prices(self, price: Floats) -> None: ...
    def search(
        self,
        facility: int,
        box: Floats,
        start: Floats,
        tolerance: float,
        margin: float,
        most: int,
        work: int,
    ) -> tuple[float, Floats]: ...
