from ..siting.depth_first import DepthFirstSearch
from ..siting.network import Network

class LpSearch(DepthFirstSearch):
    def __init__(self, network: Network, tolled: Network, scale: float) -> None: ...
