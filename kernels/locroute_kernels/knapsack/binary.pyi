from ..arrays import Floats, Mask

TOO_WIDE: int

def solve(
    profit: Floats, weight: Floats, limit: float, covers: bool, seconds: float, refuses_wide: bool
) -> tuple[int, float, Mask, float]: ...
def allowance(limit: float) -> float: ...
