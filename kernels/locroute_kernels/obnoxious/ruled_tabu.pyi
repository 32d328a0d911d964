from ..arrays import Floats, Ints
from ..rules.rows import RuleRows
from .tabu import TabuSearch

class RuledTabuSearch(TabuSearch):
    def __init__(
        self,
        order: Ints,
        ranked: Floats,
        rank: Ints,
        by_remoteness: Ints,
        p: int,
        seed: int,
        rows: RuleRows,
    ) -> None: ...
