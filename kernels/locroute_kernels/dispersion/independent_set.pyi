import numpy as np
from numpy.typing import NDArray

from ..arrays import Ints
from .graph import ConflictGraph

type _Node = tuple[Ints, NDArray[np.uint64]]

class IndependentSetSearch:
    def __init__(self, graph: ConflictGraph, size: int, reduces: bool) -> None: ...
    @property
    def work(self) -> int: ...
    @property
    def nodes(self) -> int: ...
    def root(self) -> _Node: ...
    def search_below(
        self, chosen: Ints, sets: NDArray[np.uint64], work: int, nodes: int
    ) -> tuple[Ints | None, list[_Node]]: ...
