from ..siting.network import Network

class PathMaster:
    def __init__(self, network: Network, scale: float) -> None: ...
