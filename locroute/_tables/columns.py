"""The columns that tables may have, and what people call them."""

import math
import re
from typing import NamedTuple

_LARGEST = 1e30

_PERIODS = r"a|an|annum|p\.?a|y|yr|year|jahr|mo|mth|month|monat|mois|quarter|wk|week|d|day|period"
_SITES = "site|facility|depot|plant|warehouse|location|dc|hub|store|standort"
FOR_A_UNIT = re.compile(
    rf"(?:/|\b(?:per|pro|par|je)\b)\s*+(?!(?:{_PERIODS}|{_SITES})s?\b)|\b(?:unit|variable)\b"
    rf"|\beach\b(?!\s*(?:{_PERIODS}|{_SITES})\b)",
    re.IGNORECASE,
)
"""Found in a header such as "cost (per tonne)" or "cost [€/t]", and not in "cost (€/year)"."""


class Column(NamedTuple):
    key: str
    """Its name in the manual and in a scenario."""
    synonyms: str = ""
    """Other headers, in lower case and run together. If a table has several, the first wins."""
    least: float = 0.0
    most: float = _LARGEST
    is_additive: bool = False
    """Whether several places might share one number, as they can a capacity."""
    hint: str = ""
    """Ends the message about a number that is out of range."""
    may_be_empty: bool = False
    """Whether a place may have no number in it, which is then read as NaN."""
    header: str | None = None
    """The user's own header for it, if a key other than the table's options gives that."""

    @property
    def headers(self) -> list[str]:
        return [self.key.replace("_", ""), *self.synonyms.split()]

    def rejects(self, header: str) -> bool:
        """Return whether a fitting header says in its brackets that it is something else."""
        is_vague = self.key == "fixed_cost" and header.lower().startswith("cost")
        return is_vague and FOR_A_UNIT.search(header) is not None


def name_of(*nouns: str) -> Column:
    """Return the column of names in a table that lists such things."""
    own = " ".join(f"{noun}name {noun}" for noun in nouns)
    ids = " ".join(f"{noun}id" for noun in nouns)
    return Column("name", f"{own} label place location town city {ids} id code index")


LAT = Column("lat", "latitude", -90, 90, hint=" (are latitude and longitude swapped?)")
LON = Column("lon", "longitude lng long", -180, 360)
X = Column("x", "easting", -_LARGEST)
Y = Column("y", "northing", -_LARGEST)

WEIGHT = Column("weight", "population pop inhabitants", is_additive=True)
DEMAND = Column("demand", "quantity volume amount load", is_additive=True)
CAPACITY = Column("capacity", "cap maxcapacity", most=math.inf, is_additive=True)
SUPPLY = Column("supply", "capacity cap", most=math.inf, is_additive=True)
FIXED_COST = Column("fixed_cost", "fixedcosts openingcost setupcost fixed cost", is_additive=True)
WASTE_FRACTION = Column("waste_fraction", "wasterate wasteshare wasteratio")
WASTE = Column("waste", "supply quantity volume amount", is_additive=True)
SITE_LIMIT = Column("site_exposure_limit", "sitelimit", most=math.inf)
ARC_LIMIT = Column("arc_exposure_limit", "arclimit transportlimit roadlimit", most=math.inf)
UNIT_COST = Column(
    "unit_cost",
    "unitcosts variablecost variablecosts varcost handlingcost handlingcosts costperunit",
    may_be_empty=True,
)
UNMET_COST = Column("unmet_cost", "unmetcosts", most=math.inf, may_be_empty=True)
SERVICE_TIME = Column("service_time")
MAX_ROUTES = Column("max_routes", most=math.inf, is_additive=True)
TIMES = Column("times", "timescovered", most=1e9)
NODE = Column("node", "junction nodeid")
FORCED_OPEN = Column("forced_open", "forceopen mustopen mustbeopen")
FORCED_CLOSED = Column("forced_closed", "forceclosed mustclose mustbeclosed")

ORIGIN = Column("origin", "from source start fromid originid fromnode")
DESTINATION = Column("destination", "to target end toid destinationid tonode")
LENGTH = Column("length", "distance km kilometres kilometers miles lengthkm distancekm")
ONE_WAY = Column("one_way")
DISTANCE = Column("value", f"distance length {LENGTH.synonyms} cost unitcost time minutes")
DURATION = Column(
    "value", "duration time traveltime drivetime drivingtime minutes hours seconds", most=math.inf
)
COST = Column("value", "unitcost cost costs price rate", most=math.inf)
