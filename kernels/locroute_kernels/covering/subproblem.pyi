from ..rules.rows import RuleRows
from .instance import Instance

class Subproblem:
    work: int
    def __init__(self, instance: Instance, rows: RuleRows) -> None: ...
