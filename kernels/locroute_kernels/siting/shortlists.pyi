from .costs import Costs

class Shortlists:
    def __init__(self, costs: Costs) -> None: ...
