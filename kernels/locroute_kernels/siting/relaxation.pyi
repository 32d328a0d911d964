from .network import Network
from .site_knapsacks import SiteKnapsacks

class Relaxation:
    def __init__(self, network: Network, knapsacks: SiteKnapsacks | None = None) -> None: ...
