"""OR-Library graphs and TSPLIB points, as p-dispersion problems."""

from ..._disk.text import TextFile
from ...p_dispersion import PDispersion
from ..classic import Loader, formats


def read_nodes(load: Loader, file: TextFile, *, p: int | None = None) -> PDispersion:
    nodes = load(file)
    return PDispersion(distance=nodes.distance, sites=nodes.places, p=nodes.p(p))


FORMATS = formats(read_nodes)
