"""The paper's models M1 and M2, each with a choice of its valid inequalities."""

from typing import TYPE_CHECKING

from locroute_kernels.arrays import Floats

from .._core import validate
from .._core.limits import require_size
from .._searches.siting import methods
from .._searches.siting.siting import Siting
from ._problem import WasteDisposal
from ._solution import Solution

if TYPE_CHECKING:
    from .._searches.siting.flow_model import SiteModel

_FAMILIES = {"M1": "AB", "M2": "ABC"}
STRONGEST_CUTS = {"M1": "AB", "M2": "BC"}


def require_model(model: str, cuts: str) -> None:
    """Raise unless `model` is M1 or M2, and `cuts` are letters of its families of inequalities."""
    validate.choice("model", model, tuple(_FAMILIES))
    validate.letters(f"cuts for {model}", cuts, _FAMILIES[model])


def require_model_size(method: str, problem: WasteDisposal, model: str) -> None:
    size = problem.product_cost.size + problem.waste_cost.size
    if model == "M2":
        size = problem.product_cost.size * len(problem.disposal_capacity)
    require_size(method, size, methods.MOST_VARIABLES, f"flow variables for {model}")


def build_model(siting: Siting[Solution], capacity: Floats, model: str, cuts: str) -> SiteModel:
    """Build M1 or M2 with these inequalities. `capacity` has shape (plants + disposal sites,)."""
    from .._searches.siting.flow_model import FlowModel
    from ._path_model import PathModel

    built = (
        FlowModel(siting, capacity, links="A" in cuts)
        if model == "M1"
        else PathModel(siting, capacity, cuts)
    )
    if "B" in cuts:
        built.add_cardinality_cuts()
    return built
