"""The columns that tables may have, and what people call them."""

import math
from typing import NamedTuple

_LARGEST = 1e30


class Column(NamedTuple):
    key: str
    """Its name in the manual and in a scenario."""
    synonyms: str = ""
    """Other headers, in lower case and run together. If a table has several, the first wins."""
    least: float = 0.0
    most: float = _LARGEST

    @property
    def headers(self) -> list[str]:
        return [self.key.replace("_", ""), *self.synonyms.split()]


def name_of(*nouns: str) -> Column:
    """Return the column of names in a table that lists such things."""
    own = " ".join(f"{noun}name {noun}" for noun in nouns)
    ids = " ".join(f"{noun}id" for noun in nouns)
    return Column("name", f"{own} label place location town city {ids} id code index")


LAT = Column("lat", "latitude", -90, 90)
LON = Column("lon", "longitude lng long", -180, 360)
X = Column("x", "easting", -_LARGEST)
Y = Column("y", "northing", -_LARGEST)

WEIGHT = Column("weight", "population pop inhabitants")
DEMAND = Column("demand", "quantity volume amount load")
CAPACITY = Column("capacity", "cap maxcapacity", most=math.inf)
SUPPLY = Column("supply", "capacity cap", most=math.inf)
FIXED_COST = Column("fixed_cost", "fixedcosts openingcost setupcost fixed cost")
WASTE_FRACTION = Column("waste_fraction", "wasterate wasteshare wasteratio")
WASTE = Column("waste", "supply quantity volume amount")
SITE_LIMIT = Column("site_exposure_limit", "sitelimit", most=math.inf)
ARC_LIMIT = Column("arc_exposure_limit", "arclimit transportlimit roadlimit", most=math.inf)
NODE = Column("node", "junction nodeid")

ORIGIN = Column("origin", "from source start fromid originid fromnode")
DESTINATION = Column("destination", "to target end toid destinationid tonode")
LENGTH = Column("length", "distance km kilometres kilometers miles lengthkm distancekm")
ONE_WAY = Column("one_way")
DISTANCE = Column("value", f"distance length {LENGTH.synonyms} cost unitcost time minutes")
COST = Column("value", "unitcost cost costs price rate", most=math.inf)
