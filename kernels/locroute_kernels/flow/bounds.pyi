from ..arrays import Floats

def solve(
    lower: Floats, upper: Floats, demand: Floats, supply: Floats
) -> tuple[int, Floats, Floats, bool]: ...
