from .levels import Levels

class Shares:
    def __init__(self, levels: Levels) -> None: ...
