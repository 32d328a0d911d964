from ..arrays import Floats, Ints
from .depth_first import DepthFirstSearch

class FanSearch(DepthFirstSearch):
    def __init__(self, order: Ints, ranked: Floats, p: int) -> None: ...
