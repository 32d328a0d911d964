"""OR-Library graphs and TSPLIB points, as p-median problems."""

from ..._disk.text import TextFile
from ...p_median import PMedian
from ..classic import Loader, formats


def read_nodes(load: Loader, file: TextFile, *, p: int | None = None) -> PMedian:
    """Distances between points are rounded down, as the published optima need."""
    nodes = load(file)
    return PMedian(
        distance=nodes.distance,
        clients=nodes.places,
        sites=nodes.places,
        p=nodes.p(p),
        round_down=nodes.distance is None,
    )


FORMATS = formats(read_nodes)
