from ..arrays import Floats, States
from .network import Network
from .site_knapsacks import SiteKnapsacks

class DepthFirstSearch:
    wide_gap: float
    plunge_bound: float
    pruned_bound: float
    nodes: int
    work: int
    def __init__(
        self,
        network: Network,
        tolled: Network,
        knapsacks: SiteKnapsacks | None = None,
        state_bytes: int = 0,
    ) -> None: ...
    def search_below(
        self, state: States, price: Floats, bound: float, cutoff: float, work: int, nodes: int
    ) -> tuple[States | None, list[tuple[float, States, Floats]]]: ...
