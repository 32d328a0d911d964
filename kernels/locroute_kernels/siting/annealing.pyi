from ..arrays import Floats, States
from .network import Network

class Annealing:
    best_state: States
    best_value: float
    moves: int
    work: int
    def __init__(
        self,
        network: Network,
        reduced_cost: Floats,
        dual_constant: float,
        seed: int,
        is_relaxed: bool,
    ) -> None: ...
    def take_inexact(self) -> tuple[float, States]: ...
    def start_from(self, state: States) -> None: ...
    def run(self, temperature: float, work: int, moves: int) -> None: ...
