from .depth_first import DepthFirstSearch
from .network import Network

class DivingSearch(DepthFirstSearch):
    def __init__(self, network: Network, tolled: Network, seed: int) -> None: ...
