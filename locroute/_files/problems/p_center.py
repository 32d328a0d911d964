"""OR-Library graphs and TSPLIB points, as p-center problems."""

from ..._disk.text import TextFile
from ...p_center import PCenter
from ..classic import Loader, formats


def read_nodes(load: Loader, file: TextFile, *, p: int | None = None) -> PCenter:
    nodes = load(file)
    return PCenter(distance=nodes.distance, clients=nodes.places, sites=nodes.places, p=nodes.p(p))


FORMATS = formats(read_nodes)
