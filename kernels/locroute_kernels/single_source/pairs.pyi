from ..arrays import Ints, States
from ..siting.network import Network

class Pairs:
    node_bytes: int
    def __init__(self, network: Network) -> None: ...
    def node(self, state: States, site_of: Ints) -> States: ...
