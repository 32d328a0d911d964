from collections.abc import Callable

from scipy import sparse

from ..arrays import Floats, Indices, Mask

class Roads:
    def __init__(
        self,
        arcs: Indices,
        arc_cost: Floats,
        nodes: int,
        source: Indices,
        site_node: Indices,
        limits: sparse.csr_array,
        violated: Callable[[], Mask],
    ) -> None: ...
    def set_tolls(self, toll: Floats) -> Floats: ...
    def arc_flows(self, shipments: Floats) -> Floats: ...
