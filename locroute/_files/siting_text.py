"""The benchmark formats of facility location and of two-stage facility location."""

import re

import numpy as np

from locroute_kernels.arrays import Floats

from .._core import validate
from .._core.places import Places
from ..facility_location import FacilityLocation
from ..waste_disposal import WasteDisposal
from .source import Source
from .words import Words


def read_orlib(source: Source, *, capacity: float | None = None) -> FacilityLocation:
    """Beasley's OR-Library. `capacity` replaces every site's, and the word that stands for it."""
    words = Words(source)
    sites, customers = words.count("the number of sites"), words.count("the number of customers")
    if capacity is None and (placeholder := re.search("capacity", source.text, re.IGNORECASE)):
        message = "the file leaves the capacity open: give the option capacity"
        raise source.error(message, at=placeholder.start())
    room, fixed = words.numbers("the sites", sites, 2, placeholder="capacity").T
    if capacity is not None:
        room = np.full(sites, validate.number("capacity", capacity, infinite=True))
    table = words.numbers("the customers", customers, 1 + sites)
    words.end()
    cost = _for_one_unit(table[:, 1:], table[:, 0])
    return FacilityLocation(demand=table[:, 0], capacity=room, fixed_cost=fixed, unit_cost=cost)


def read_avella(source: Source) -> FacilityLocation:
    words = Words(source)
    customers, sites = words.count("the number of customers"), words.count("the number of sites")
    [demand] = words.numbers("the demands", 1, customers)
    capacity, fixed = words.numbers("the capacities and fixed costs", 2, sites)
    cost = words.numbers("the costs", sites, customers).T
    words.end()
    return FacilityLocation(demand=demand, capacity=capacity, fixed_cost=fixed, unit_cost=cost)


def read_two_stage(source: Source) -> WasteDisposal:
    """Goods flow from first-stage sites through second-stage ones: our waste, run backwards."""
    words = Words(source)
    sites, plants, customers = (words.count(f"size {n} of 3") for n in (1, 2, 3))
    [demand] = words.numbers("the demands", 1, customers)
    disposal = words.numbers("the first-stage sites", sites, 2).T
    waste_cost = words.numbers("the first-stage costs", sites, plants).T
    making = words.numbers("the second-stage sites", plants, 2).T
    product_cost = words.numbers("the second-stage costs", plants, customers).T
    words.end()
    return WasteDisposal(
        demand=demand,
        plant_capacity=making[0],
        plant_fixed_cost=making[1],
        waste_fraction=np.ones(plants),
        product_cost=product_cost,
        disposal_capacity=disposal[0],
        disposal_fixed_cost=disposal[1],
        waste_cost=waste_cost,
    )


def read_klose(source: Source) -> FacilityLocation:
    """Klose and Görtz's generator. A depot's variable cost is added to its unit costs."""
    words = _section(source, "MATRIX", "Dim")
    site_count, customer_count = words.count("the depots"), words.count("the customers")
    whole_cost = words.numbers("the costs", site_count, customer_count).T
    words.end()
    depots, sites = _listed(source, "DEPOTS", "capacity fixcost varcost", site_count)
    [demand], customers = _listed(source, "CUSTOMERS", "demand", customer_count)
    return FacilityLocation(
        demand=demand,
        capacity=depots[0],
        fixed_cost=depots[1],
        unit_cost=_for_one_unit(whole_cost, demand) + depots[2],
        customers=customers,
        sites=sites,
    )


def _section(source: Source, title: str, header: str) -> Words:
    found = re.search(rf"^[ \t]*\[{title}\]([^\[]*)", source.text, re.MULTILINE | re.IGNORECASE)
    if found is None:
        raise source.error(f"the section [{title}] is missing")
    words = Words(source, *found.span(1))
    for word in header.split():
        words.expect(word)
    return words


def _listed(source: Source, title: str, columns: str, count: int) -> tuple[Floats, Places]:
    """A section's columns of amounts, and its places."""
    words = _section(source, title, f"{columns} xcoord ycoord name")
    amounts, points, names = [], [], []
    for _ in range(count):
        amounts.append(words.numbers(f"[{title}]", 1, len(columns.split()))[0])
        points.append(words.numbers(f"[{title}]", 1, 2, signed=True)[0])
        names.append(words.word(f"[{title}]"))
    words.end()
    x, y = np.transpose(points)
    return np.transpose(amounts), Places(names=names, x=x, y=y)


def _for_one_unit(whole_cost: Floats, demand: Floats) -> Floats:
    return whole_cost / np.where(demand > 0, demand, np.inf)[:, None]
