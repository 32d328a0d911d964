from typing import SupportsIndex

from ..arrays import Floats, Indices, Ints

class Separations:
    @property
    def sites(self) -> int: ...
    def row_of(self, site: SupportsIndex) -> Floats: ...

class MatrixSeparations(Separations):
    def __init__(self, matrix: Floats) -> None: ...

class ListSeparations(Separations):
    def __init__(self, start: Indices, other: Ints, distance: Floats) -> None: ...

class PointSeparations(Separations):
    def __init__(self, axes: Floats) -> None: ...
