from ..arrays import Ints
from .plan import Plan

class Rebuilder:
    def __init__(self, plan: Plan, neighbour: Ints, one_tour: bool, seed: int) -> None: ...
