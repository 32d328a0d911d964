"""The settings of the bundle method, as its modules see them."""

from typing import Protocol


class BundleSettings(Protocol):
    """What the search reads of the public class `Bundle`, which describes each setting."""

    @property
    def location(self) -> str: ...

    @property
    def exact(self) -> bool: ...

    @property
    def variant(self) -> str: ...

    @property
    def branching(self) -> str: ...

    @property
    def heuristic(self) -> str: ...

    @property
    def node_limit(self) -> int | None: ...

    @property
    def epsilon(self) -> float: ...

    @property
    def repair(self) -> bool: ...

    @property
    def depth_first(self) -> bool: ...
