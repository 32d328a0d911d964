from .whole_knapsacks import WholeKnapsacks

class Penalties:
    def __init__(self, knapsacks: WholeKnapsacks) -> None: ...
