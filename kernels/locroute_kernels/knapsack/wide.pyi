from ..arrays import Mask

def solve(
    profit: list[int], weight: list[int], limit: int, covers: bool, seconds: float
) -> tuple[int, Mask, float]: ...
