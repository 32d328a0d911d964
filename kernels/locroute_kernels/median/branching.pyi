from ..arrays import Floats, Indices
from .lists import CostLists

def fractional_balls(
    lists: CostLists, opening: Floats, price: Floats, most: int
) -> list[tuple[int, float]]: ...
def ball_openings(lists: CostLists, opening: Floats, client: Indices, cost: Floats) -> Floats: ...
