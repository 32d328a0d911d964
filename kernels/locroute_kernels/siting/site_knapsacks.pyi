from .network import Network

class SiteKnapsacks:
    def __init__(self, network: Network) -> None: ...
