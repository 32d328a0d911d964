"""The format of the two-stage facility location instances of Fernandes and others."""

import numpy as np

from ..._disk.text import TextFile
from ...waste_disposal import WasteDisposal
from ..classic import THREE_SIZES, graph_or_two_stage
from ..format import Format, Precedence
from ..tokens import Tokens


def read_two_stage(file: TextFile) -> WasteDisposal:
    """Read it as waste disposal, with every waste fraction 1.

    In the file, goods flow from first-stage sites through second-stage sites to the customers.
    That is our model run backwards: the second stage is the plants, and the first takes the waste.
    """
    tokens = Tokens(file)
    sites, plants, customers = (tokens.count(f"size {n} of 3") for n in (1, 2, 3))
    [demand] = tokens.numbers("the demands", 1, customers)
    disposal = tokens.numbers("the first-stage sites", sites, 2).T
    waste_cost = tokens.numbers("the first-stage costs", sites, plants).T
    making = tokens.numbers("the second-stage sites", plants, 2).T
    product_cost = tokens.numbers("the second-stage costs", plants, customers).T
    tokens.end()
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


FORMATS = [
    Format("two-stage", Precedence.NUMBERS, THREE_SIZES, read_two_stage, graph_or_two_stage),
]
