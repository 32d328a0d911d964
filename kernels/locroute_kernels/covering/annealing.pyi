from ..arrays import Indices, Ints
from .local_search import LocalSearch

class Annealing(LocalSearch):
    coolings: int
    def recent_sites(self, coolings: int) -> Indices: ...
    def prefer(self, ranked: Ints) -> None: ...
