"""One run of HiGHS's branch-and-cut, in whichever process holds the model."""

from collections.abc import Callable
from typing import Any, NamedTuple

import highspy
import numpy as np

from locroute_kernels.arrays import Floats

from .solver import expect


class Outcome(NamedTuple):
    """How a search ended. Its values are in HiGHS's units."""

    bound: float = -np.inf
    nodes: int = 0
    x: Floats | None = None
    objective: float = np.inf
    is_optimal: bool = False
    is_infeasible: bool = False


class Listener(NamedTuple):
    on_progress: Callable[[float, int], bool]
    """Is given the bound and the number of nodes, and returns whether to stop."""
    on_solution: Callable[[Floats], object]


def search(highs: Any, start: Floats | None, listener: Listener) -> Outcome:
    """`start` has the values of a solution's first variables."""
    failures: list[BaseException] = []

    def guarded(handle: Callable[[Any], object]) -> Callable[[Any], None]:
        def callback(event: Any) -> None:  # an exception must not unwind through HiGHS
            try:
                handle(event)
            except BaseException as error:
                failures.append(error)

        return callback

    def poll(event: Any) -> None:
        bound, nodes = event.data_out.mip_dual_bound, event.data_out.mip_node_count
        event.interrupt(bool(failures) or listener.on_progress(bound, nodes))

    highs.cbMipInterrupt.subscribe(guarded(poll))
    highs.cbMipImprovingSolution.subscribe(
        guarded(lambda event: listener.on_solution(np.array(event.data_out.mip_solution)))
    )
    if start is not None:
        expect(highs.setSolution(len(start), np.arange(len(start), dtype=np.int32), start))
    status = highs.run()
    highs.clearCallbacks()
    if failures:
        raise failures[0]
    expect(status)
    info, solution = highs.getInfo(), highs.getSolution()
    return Outcome(
        bound=info.mip_dual_bound,
        nodes=info.mip_node_count,
        x=np.array(solution.col_value) if solution.value_valid else None,
        objective=info.objective_function_value,
        is_optimal=highs.getModelStatus() == highspy.HighsModelStatus.kOptimal,
        is_infeasible=highs.getModelStatus() == highspy.HighsModelStatus.kInfeasible,
    )
