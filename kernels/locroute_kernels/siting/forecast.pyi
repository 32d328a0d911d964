from .network import Network

class Forecast:
    def __init__(self, network: Network) -> None: ...
