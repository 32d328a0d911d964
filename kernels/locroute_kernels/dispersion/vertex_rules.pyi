from ..arrays import Ints, States
from ..rules.rows import RuleRows

class VertexRules:
    def __init__(self, rows: RuleRows, state: States, site: Ints) -> None: ...
