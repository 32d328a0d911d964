from ..arrays import States
from .rows import RuleRows

def implied_state(rows: RuleRows, state: States) -> States | None: ...

class Propagator:
    def __init__(self, rows: RuleRows) -> None: ...
