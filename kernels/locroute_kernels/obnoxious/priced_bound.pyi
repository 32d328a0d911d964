from .dual_bound import DualBound
from .node_rules import NodeRules

class PricedBound(DualBound):
    def __init__(self, rules: NodeRules) -> None: ...
