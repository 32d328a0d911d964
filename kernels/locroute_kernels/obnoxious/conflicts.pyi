from ..rules.rows import RuleRows

class Conflicts:
    def __init__(self, rows: RuleRows) -> None: ...
