from collections.abc import Callable

from ..arrays import States
from .instance import Instance

def reduce_instance(
    instance: Instance, state: States, has_rules: bool, work: int, stopped: Callable[[], bool]
) -> None: ...
