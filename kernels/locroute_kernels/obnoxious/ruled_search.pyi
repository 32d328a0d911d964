from ..arrays import Floats, Ints
from ..rules.rows import RuleRows
from .depth_first import DepthFirstSearch

class RuledSearch(DepthFirstSearch):
    def __init__(self, order: Ints, ranked: Floats, p: int, rows: RuleRows) -> None: ...
