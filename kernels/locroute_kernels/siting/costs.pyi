from scipy import sparse

from ..arrays import Floats

class Costs:
    def __init__(self, matrix: Floats | sparse.csr_array) -> None: ...
