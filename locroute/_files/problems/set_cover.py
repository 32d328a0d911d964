"""OR-Library graphs and TSPLIB points, as set covering problems."""

from ..._disk.text import TextFile
from ...set_cover import SetCover
from ..classic import Loader, formats, required


def read_nodes(load: Loader, file: TextFile, *, radius: float | None = None) -> SetCover:
    nodes = load(file)
    return SetCover(
        distance=nodes.distance,
        clients=nodes.places,
        sites=nodes.places,
        radius=required(file, "radius", radius),
    )


FORMATS = formats(read_nodes)
