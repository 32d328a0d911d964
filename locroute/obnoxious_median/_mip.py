"""Method "mip": the layer formulation on HiGHS."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from locroute_kernels.arrays import Floats

from .._core.family import Method
from .._core.limits import require_size
from .._core.run import Run
from ._heuristic import Tabu
from ._prepare import prepare
from ._problem import ObnoxiousMedian
from ._solution import Solution

_MOST_PAIRS = 1_000_000


@dataclass(frozen=True)
class Mip(Method):
    """One variable for each layer of a client's distance, given to HiGHS with a tabu solution.

    An iteration is one node. HiGHS searches on one thread.
    """

    name: ClassVar[str] = "mip"

    def _solve(self, problem: ObnoxiousMedian, run: Run[Solution]) -> None:
        require_size(self.name, problem.distance.size, _MOST_PAIRS, "pairs of client and site")
        prepared = prepare(problem, run)
        if prepared is None:
            return
        Tabu(prepared, 0).warm_up(300)
        if run.stopped:
            return
        from .._core.highs import MixedIntegerProgram
        from ._layer_model import LayerModel

        with run.phase("setup"):
            layers = LayerModel(prepared.ranking, problem.p, run.objective)
            program = MixedIntegerProgram(layers.model, run, layers.integer)

        def offer(x: Floats) -> None:
            prepared.offer(np.argsort(-x[layers.integer], kind="stable")[: problem.p])

        program.solve(layers.point(prepared.best_sites), offer)
