from ..arrays import Floats, Indices, Ints

def near_sites(
    clients: Floats, sites: Floats, label: Ints, inner: float, outer: float, room: int
) -> tuple[Indices, Ints, Indices]: ...
