from .path import Path

class DualBound:
    def __init__(self, path: Path) -> None: ...
