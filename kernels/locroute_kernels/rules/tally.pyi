from .rows import RuleRows

class Tally:
    def __init__(self, rows: RuleRows) -> None: ...
