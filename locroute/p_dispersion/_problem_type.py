"""What `solve`, the readers and the reports need to know about the problem."""

from .._searches.classic.problem_type import classic_type
from ._generate import generate
from ._methods import Auto, Heuristic, Mip
from ._problem import PDispersion
from ._summary import summarise
from ._what_if import repair

PROBLEM_TYPE = classic_type(
    "p-dispersion", PDispersion, (Auto, Heuristic, Mip), summarise, repair, generate, maximises=True
)
