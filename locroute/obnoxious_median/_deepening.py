"""Iterative deepening: depth-first rounds that each prove a lower *target* to be an upper bound.

A depth-first search proves nothing until it ends, and a best-first one fills the memory within
seconds. A round prunes every node that cannot beat its target, which lies above the incumbent. Its
nodes grow about exponentially as the target falls, so two rounds predict the next, and the proof.
"""

import math

_LONGEST_STEP = 0.3
"""The part of the gap that one round may close."""
_GROWTH = 3.0
"""A round should have this many times the nodes of the one before."""
_FEWEST_TO_PREDICT_FROM = 50
_STEEPENING = 1.3
"""The rate of growth rises as the target falls. This is its mean over the rest of the gap."""
_LAST_GROWTH = 15
"""The proof is tried once it is expected to take this many times the last round's nodes, ..."""
_SHORT_PROOF = 4000
"""... or just this many."""
_LONG_PROOF = 100_000


class Deepening:
    """Plans the rounds. It goes by nodes and not by the clock, so that a run repeats exactly."""

    def __init__(self, bound: float, cutoff: float) -> None:
        self._step = _LONGEST_STEP * (bound - cutoff)
        self._last_nodes = math.inf
        self.target = bound - self._step
        self.is_proof_far = False

    def plan(self, nodes: int, cutoff: float) -> int:
        """Choose the next target, given the nodes that the round at `target` took.

        Return for how many nodes the proof should be tried before that round.
        """
        gap, nodes = self.target - cutoff, max(nodes, 1)
        # The logarithm of the growth in nodes, if the whole gap were closed at the present rate:
        growth = math.log(max(nodes / self._last_nodes, 1.5)) * gap / self._step
        log_proof = math.log(nodes) + _STEEPENING * growth
        self._last_nodes, self._step = nodes, gap * min(_LONGEST_STEP, math.log(_GROWTH) / growth)
        self.target -= self._step
        if nodes < _FEWEST_TO_PREDICT_FROM:
            return 0
        self.is_proof_far = log_proof > math.log(_LONG_PROOF)
        affordable = max(_LAST_GROWTH * nodes, _SHORT_PROOF)
        return affordable if log_proof < math.log(affordable) else 0
