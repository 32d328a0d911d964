"""OR-Library graphs and TSPLIB points, as maximal covering problems; and files of cities."""

from locroute_kernels.sphere import EARTH_RADIUS_KM

from ..._core import validate
from ..._core.places import Places
from ..._disk.text import TextFile
from ...max_cover import MaxCover
from ..classic import Loader, formats, required
from ..format import Format, Precedence
from ..tsplib import read_end, tokens_after

_CITY_SPHERE_METRES = 6_378_100
"""The radius of the earth on which the cities' published values were found."""


def read_nodes(
    load: Loader, file: TextFile, *, p: int | None = None, radius: float | None = None
) -> MaxCover:
    nodes = load(file)
    return MaxCover(
        distance=nodes.distance,
        clients=nodes.places,
        sites=nodes.places,
        p=nodes.p(p),
        radius=required(file, "radius", radius),
    )


def read_city(file: TextFile, *, p: int | None = None, radius: float | None = None) -> MaxCover:
    """Read a city of Máximo, Cordeau and Nascimento: latitudes and longitudes, then populations.

    `radius` is in metres on their sphere. It becomes the kilometres that span that angle on ours.
    """
    count = tokens_after(file, "DIMENSION").count("DIMENSION")
    tokens = tokens_after(file, "NODE_COORD_SECTION")
    lat, lon = tokens.numbers("the coordinates", count, 2, signed=True).T
    tokens.expect("DEMAND_SECTION")
    [population] = tokens.numbers("the demands", 1, count)
    read_end(tokens)
    angle = validate.number("radius", required(file, "radius", radius)) / _CITY_SPHERE_METRES
    places = Places(lat=lat, lon=lon)
    return MaxCover(
        clients=places,
        sites=places,
        weight=population,
        radius=angle * EARTH_RADIUS_KM,
        p=required(file, "p", p),
    )


FORMATS = [
    *formats(read_nodes),
    Format(
        "mclp", Precedence.SPECIAL_KEYWORDS, r"^[ \t]*EDGE_WEIGHT_TYPE[ \t:]*COORD\b", read_city
    ),
]
