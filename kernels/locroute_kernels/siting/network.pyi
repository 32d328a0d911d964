from ..arrays import Floats, States
from ..rules.rows import RuleRows
from .costs import Costs
from .roads import Roads

class Network:
    def __init__(
        self,
        costs: list[Costs],
        demand: Floats,
        stated_capacity: Floats,
        capacity: Floats,
        fixed_cost: Floats,
        fraction: Floats,
        side: Floats,
        rules: RuleRows,
        root_state: States,
        has_overflow: bool,
        roads: Roads | None = None,
    ) -> None: ...
