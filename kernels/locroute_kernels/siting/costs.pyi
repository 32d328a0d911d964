from scipy import sparse

from ..arrays import Floats

class Costs:
    rows: int
    sites: int
    is_sparse: bool
    def __init__(self, matrix: Floats | sparse.csr_array) -> None: ...
