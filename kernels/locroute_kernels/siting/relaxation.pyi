from .network import Network

class Relaxation:
    def __init__(self, network: Network) -> None: ...
