from collections.abc import Iterable

from ..arrays import Floats, Indices, Ints

ANY_COUNT: int

class Instance:
    clients: int
    sites: int
    p: int
    is_maximal: bool
    is_infeasible: bool
    offset: float
    def __init__(
        self,
        blocks: Iterable[tuple[Indices, Ints]],
        need: Ints,
        weight: Floats,
        cost: Floats,
        p: int,
        is_maximal: bool,
    ) -> None: ...
    @property
    def pairs(self) -> int: ...
    @property
    def labels(self) -> Indices: ...
    @property
    def opened_labels(self) -> Indices: ...
    @property
    def costs(self) -> Floats: ...
    @property
    def weights(self) -> Floats: ...
    @property
    def needs(self) -> Ints: ...
    def compressed_rows(self) -> tuple[Indices, Ints]: ...
    def with_sites(self, sites: Indices) -> Instance: ...
