from .path import Path

class FanBound:
    def __init__(self, path: Path) -> None: ...
