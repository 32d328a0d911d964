from ..siting.site_knapsacks import SiteKnapsacks
from .pairs import Pairs

class WholeKnapsacks(SiteKnapsacks):
    def __init__(self, pairs: Pairs) -> None: ...
