from ..arrays import Ints, States
from ..siting.depth_first import DepthFirstSearch
from ..siting.network import Network
from ..siting.volume import VolumeAlgorithm
from .pairs import Pairs

class AssignmentSearch(DepthFirstSearch):
    pairs: Pairs
    def __init__(self, network: Network, seed: int, rounding_share: float) -> None: ...
    @property
    def found_assignment(self) -> Ints: ...
    def ascent_at(self, node: States) -> VolumeAlgorithm | None: ...
