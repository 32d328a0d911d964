from ..rules.rows import RuleRows
from .path import Path

class NodeRules:
    def __init__(self, path: Path, rows: RuleRows) -> None: ...
