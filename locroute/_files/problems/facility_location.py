"""The benchmark formats of capacitated facility location."""

import re

import numpy as np

from locroute_kernels.arrays import Floats

from ..._core import validate
from ..._core.limits import require_pairs
from ..._core.places import Places
from ..._core.site_rule import SiteRule
from ..._disk.text import TextFile
from ...facility_location import FacilityLocation
from ..format import SIZE, Format, Precedence
from ..siting_layouts import layout_of
from ..tokens import Tokens


def read_orlib(
    file: TextFile, *, capacity: float | None = None, single_source: bool = False
) -> FacilityLocation:
    """Read a file of Beasley's OR-Library.

    `capacity` replaces that of every site. Some files need it, as they have the word "capacity"
    in place of the numbers.
    """
    tokens = Tokens(file)
    sites, customers = tokens.count("the number of sites"), tokens.count("the number of customers")
    if capacity is None and (placeholder := re.search("capacity", file.text, re.IGNORECASE)):
        message = "the file leaves the capacity open: give the option capacity"
        raise file.error(message, at=placeholder.start())
    capacities, fixed = tokens.numbers("the sites", sites, 2, placeholder="capacity").T
    if capacity is not None:
        capacities = np.full(sites, validate.number("capacity", capacity, infinite=True))
    table = tokens.numbers("the customers", customers, 1 + sites)
    tokens.end()
    cost = _unit_costs(table[:, 1:], table[:, 0])
    return _without_places(table[:, 0], capacities, fixed, cost, single_source)


def read_holmberg(file: TextFile, *, single_source: bool = True) -> FacilityLocation:
    """Read a file of Holmberg, Rönnqvist and Yuan, or of Yang, Chu and Chen.

    Their published values are for one site to each customer.
    """
    tokens = Tokens(file)
    sites, customers = tokens.count("the number of sites"), tokens.count("the number of customers")
    capacity, fixed = tokens.numbers("the sites", sites, 2).T
    [demand] = tokens.numbers("the demands", 1, customers)
    cost = _unit_costs(tokens.numbers("the costs", sites, customers).T, demand)
    tokens.end_with_stray_text(customers - 1)  # another whole row would be a wrong size
    return _without_places(demand, capacity, fixed, cost, single_source)


def read_avella(file: TextFile, *, single_source: bool = False) -> FacilityLocation:
    tokens = Tokens(file)
    customers, sites = tokens.count("the number of customers"), tokens.count("the number of sites")
    [demand] = tokens.numbers("the demands", 1, customers)
    capacity, fixed = tokens.numbers("the capacities and fixed costs", 2, sites)
    cost = tokens.numbers("the costs", sites, customers).T
    tokens.end()
    return _without_places(demand, capacity, fixed, cost, single_source)


def read_pmedcap(
    file: TextFile, *, instance: int | None = None, p: int | None = None
) -> FacilityLocation:
    """Read one of Osman and Christofides's capacitated p-median problems, from the OR-Library.

    Every point is a customer and a site. Serving one costs its distance, rounded down and not
    weighted by its demand. `instance` counts from 1, and `p` replaces the file's number of medians.
    """
    tokens = Tokens(file)
    count = tokens.count("the number of problems")
    if instance is None and count > 1:
        raise file.error(f"it holds {count} problems: give the option instance, from 1 to {count}")
    wanted, problems = validate.whole("instance", 1 if instance is None else instance, 1, count), []
    for number in range(1, count + 1):
        tokens.numbers(f"the number and the optimum of problem {number}", 1, 2)
        sizes = tokens.count("the number of points"), tokens.count("the number of medians")
        [[capacity]] = tokens.numbers("the capacity", 1, 1)
        problems.append(
            (sizes[1], capacity, tokens.numbers("the points", sizes[0], 4, signed=True))
        )
    tokens.end()
    medians, capacity, table = problems[wanted - 1]
    names, x, y, demand = table.T
    if not demand.all():
        raise file.error("a point has no demand, and so its distance would cost nothing")
    require_pairs(len(table), len(table))
    medians = validate.whole("p", medians if p is None else p, 1, len(table))
    points = Places(names=[f"{name:.0f}" for name in names], x=x, y=y)
    # The square root of a whole square is exact, so that rounding down cannot lose a unit.
    distance = np.floor(np.sqrt((x[:, None] - x) ** 2 + (y[:, None] - y) ** 2))
    return FacilityLocation(
        demand=demand,
        capacity=np.full(len(table), capacity),
        fixed_cost=np.zeros(len(table)),
        unit_cost=_unit_costs(distance, demand),
        customers=points,
        sites=points,
        site_rules=[SiteRule(at_least=medians, at_most=medians, name=f"p = {medians}")],
        single_source=True,
    )


def read_klose(file: TextFile) -> FacilityLocation:
    """Read a file of Klose and Görtz's generator. Variable costs are added to the unit costs."""
    tokens = _section(file, "MATRIX", "Dim")
    site_count, customer_count = tokens.count("the depots"), tokens.count("the customers")
    total_cost = tokens.numbers("the costs", site_count, customer_count).T
    tokens.end()
    depots, sites = _places_in(file, "DEPOTS", "capacity fixcost varcost", site_count)
    [demand], customers = _places_in(file, "CUSTOMERS", "demand", customer_count)
    return FacilityLocation(
        demand=demand,
        capacity=depots[0],
        fixed_cost=depots[1],
        unit_cost=_unit_costs(total_cost, demand) + depots[2],
        customers=customers,
        sites=sites,
    )


def _section(file: TextFile, title: str, header: str) -> Tokens:
    found = re.search(rf"^[ \t]*\[{title}\]([^\[]*)", file.text, re.MULTILINE | re.IGNORECASE)
    if found is None:
        raise file.error(f"the section [{title}] is missing")
    tokens = Tokens(file, *found.span(1))
    for word in header.split():
        tokens.expect(word)
    return tokens


def _places_in(file: TextFile, title: str, columns: str, count: int) -> tuple[Floats, Places]:
    """Return a section's columns of amounts, and its places."""
    tokens = _section(file, title, f"{columns} xcoord ycoord name")
    amounts, points, names = [], [], []
    for _ in range(count):
        amounts.append(tokens.numbers(f"[{title}]", 1, len(columns.split()))[0])
        points.append(tokens.numbers(f"[{title}]", 1, 2, signed=True)[0])
        names.append(tokens.word(f"[{title}]"))
    tokens.end()
    x, y = np.transpose(points)
    return np.transpose(amounts), Places(names=names, x=x, y=y)


def _without_places(
    demand: Floats, capacity: Floats, fixed: Floats, cost: Floats, single_source: bool
) -> FacilityLocation:
    return FacilityLocation(
        demand=demand,
        capacity=capacity,
        fixed_cost=fixed,
        unit_cost=cost,
        single_source=single_source,
    )


def _unit_costs(total_cost: Floats, demand: Floats) -> Floats:
    """Divide the costs of serving a customer's whole demand by that demand."""
    return total_cost / np.where(demand > 0, demand, np.inf)[:, None]


_TWO_SIZES = rf"\A\s*+{SIZE}{SIZE}\n"
_PMEDCAP = (  # the count; problem 1 and its optimum; its sizes and capacity; its point 1
    rf"\A\s*+{SIZE}\n\s*+1[ \t]++[\d.]++\s*?\n\s*+{SIZE * 2}[\d.]++\s*?\n"
    r"\s*+1(?:[ \t]++\S++){3}\s*?$"
)

FORMATS = [
    Format("pmedcap", Precedence.KEYWORDS, _PMEDCAP, read_pmedcap),
    Format("klose", Precedence.KEYWORDS, r"^[ \t]*\[(CFLP-PROBLEMFILE|DEPOTS)\]", read_klose),
    Format("orlib", Precedence.NUMBERS, _TWO_SIZES, read_orlib, layout_of),
    Format("holmberg", Precedence.NUMBERS, _TWO_SIZES, read_holmberg, layout_of),
    Format("avella", Precedence.NUMBERS, _TWO_SIZES, read_avella, layout_of),
]
