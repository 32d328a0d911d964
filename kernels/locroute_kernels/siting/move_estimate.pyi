from .network import Network

class MoveEstimator:
    def __init__(self, network: Network) -> None: ...
