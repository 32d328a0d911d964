from ..arrays import Ints
from .plan import RoutePlan

class RuinAndRecreate:
    def __init__(self, plan: RoutePlan, neighbour: Ints, max_routes: Ints, seed: int) -> None: ...
