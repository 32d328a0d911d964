from .network import Network

class Disposal:
    def __init__(self, network: Network) -> None: ...
