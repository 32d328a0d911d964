from ..arrays import Ints
from .network import Network

class Paths:
    prices: int
    def __init__(self, network: Network, linked: Ints) -> None: ...
