"""The model of "mip", without its margins, for `write_mip`."""

from .._core.formulation import Formulation, labels_of, require_variables
from ._mip import compact_model
from ._problem import LocationRouting


def formulation(problem: LocationRouting) -> Formulation:
    require_variables(len(problem.depot_capacity) * len(problem.demand) ** 2)
    built = compact_model(problem)
    model = Formulation(built)
    depots = labels_of(problem.depots, len(problem.depot_capacity))
    customers = labels_of(problem.customers, len(problem.demand))
    # Each name lists its places in the order in which a route passes them.
    ends = {
        "first": (depots[:, None], customers),
        "arc": (customers[:, None], customers),
        "last": (customers, depots[:, None]),
    }
    model.name(built.open, "open", depots)
    model.name(built.serves, "serves", depots[:, None], customers)
    arcs = {"first": built.first, "arc": built.arc, "last": built.last}
    for stem, variables in (arcs | built.flows).items():
        model.name(variables, stem, *ends[stem.rpartition("_")[2]])
    return model
