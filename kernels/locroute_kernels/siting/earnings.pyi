from .network import Network

class Earnings:
    def __init__(self, network: Network) -> None: ...
