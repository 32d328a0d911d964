"""The work on one node of the tree: rounds of pricing, reduction and cuts, and then branching."""

import math
from typing import NamedTuple

import numpy as np

from locroute_kernels.arrays import States
from locroute_kernels.pricing.labels import MOST_SUBSET_ROWS
from locroute_kernels.rules.propagation import implied_state
from locroute_kernels.states import CLOSED, FREE

from ..._core.tree import Node
from .._routes import Routes
from .branching import Brancher, Branching, Side
from .column_generation import ColumnGeneration, Outcome
from .cuts import overload_cuts, robust_cuts, subset_row_cuts
from .master import Master, Relaxed, Snapshot
from .node import Subproblem
from .pricing import Effort, Labelling
from .reduction import Reduction
from .rows import Row, Totals

_ROUGH_TOLERANCE, _FINE_TOLERANCE = 0.1, 0.04
"""The part of a node's gap that column generation may leave while cuts still gain, and after."""
_LEAST_GAIN, _MOST_STALLS = 0.05, 2
"""A round of cuts that closes less of the gap is a stall. After so many the node is branched on."""
_SUBSET_ROW_CUTS = 1.5
"""The most in one round for each route of the solution. Long routes bear few."""
_BOUNDS_APART, _LEAST_WORK_APART = 15, 5e8
"""The work between two exact pricings: a multiple of one, and some more."""
_MOST_EXACT_WORK, _FEW_CUSTOMERS = 4000, 40
"""For each pair of at least so many customers. Once pricing takes more, it gets no hard cuts."""
_LONGEST_CYCLE, _LARGEST_NG_SET = 5, 16
"""The ng-sets grow against cycles through so many customers, and up to this size."""
_BOOST, _MOST_BOOST = 16, 1e40
"""The factor by which the artificial variables' penalty rises while the master needs them."""

type Nodes = list[Node[Subproblem]]


class Tools(NamedTuple):
    """What all nodes share."""

    totals: Totals
    labelling: Labelling
    reduction: Reduction
    brancher: Brancher


class Processor:
    """Holds a node's master for as long as the tree stays at that node."""

    def __init__(self, tools: Tools, node: Subproblem, bound: float) -> None:
        self._tools, self.node, self._bound = tools, node, bound
        self._network = network = tools.labelling.network
        self._prepared, self._run = network.prepared, network.prepared.run
        scale = self._run.objective if self._run.solution else bound or network.least_cost
        self._master = master = Master(
            network, tools.totals, node.start, node.state, 2 * node.boost * scale
        )
        shape = (network.depots, network.customers + 1, network.customers + 1)
        arcs = np.unpackbits(node.packed_arcs, count=math.prod(shape)).view(bool).reshape(shape)
        arcs[node.state == CLOSED] = False
        master.add_rows(node.new_rows)
        master.ban(~network.keep_to(master.routes, arcs))
        node.new_rows = ()
        self._generation = ColumnGeneration(tools.labelling, node, master, arcs)
        self.is_spent = False
        """Whether the node is done with, or needs a new master."""
        self.bounded: Relaxed | None = None
        """The last optimum of the master that came with a bound."""

    @property
    def routes(self) -> Routes:
        return self._master.routes

    def put_aside(self) -> None:
        if not self.is_spent:
            self.node.start, self.is_spent = self._master.snapshot(), True

    def round(self) -> Nodes:
        """Raise the node's bound, and return the nodes that take its place, which may be itself."""
        self.bounded = None
        outcome, generation = self._solve_relaxation(), self._generation
        if generation.certificate is not None:
            self._bound = max(self._bound, generation.certificate.bound)
        if self._bound >= self._prepared.cutoff:
            self.is_spent = True
            return self._pruned(self._bound)
        if outcome == Outcome.PAUSED:
            return [Node(self._bound, self.node)]
        if outcome == Outcome.TOO_HARD:
            return self._with_fewer_subset_rows()
        if outcome == Outcome.FAILED or self.node.boost > _MOST_BOOST:
            return self._given_up()
        if not generation.relaxed.is_feasible:
            self.node.boost *= _BOOST
            return self._restarted(self._master.snapshot())
        self.bounded = generation.relaxed
        return self._pruned(self._prepared.cutoff) + self._strengthened()

    def _pruned(self, bound: float) -> Nodes:
        """Account for solutions of at least this cost. Without an incumbent there are none."""
        return [Node(bound if self._run.solution else math.inf)]

    def _restarted(self, start: Snapshot) -> Nodes:
        self.node.start, self.is_spent = start, True
        return [Node(self._bound, self.node)]

    def _given_up(self) -> Nodes:
        self._run.note_lack_of_precision()
        self.is_spent = True
        return [Node(self._bound)]

    def _with_fewer_subset_rows(self) -> Nodes:
        """Take back the later half of those cuts. With none left, the node keeps its bound."""
        master, subsets = self._master, self._master.table.subsets
        if not len(subsets):
            self.is_spent = True
            return [Node(self._bound)]
        kept = np.delete(np.arange(len(master.table)), subsets[len(subsets) // 2 :])
        self.node.takes_subset_rows = False
        rows = tuple(master.table.rows[at] for at in kept)
        return self._restarted(Snapshot(rows, master.routes, master.centre[kept]))

    def _solve_relaxation(self) -> Outcome:
        """Alternate greedy pricing with the cuts that leave pricing easy. Then price exactly."""
        node, master, generation = self.node, self._master, self._generation
        started, last = self._work, -math.inf
        while True:
            outcome = generation.converge(Effort.GREEDY, _ROUGH_TOLERANCE)
            if outcome != Outcome.CONVERGED:
                return outcome
            relaxed = generation.relaxed
            gap = min(self._prepared.cutoff - relaxed.value, relaxed.value)
            node.has_robust_gain = relaxed.value - last > _LEAST_GAIN * gap
            is_bound_due = (
                self._work - started > _BOUNDS_APART * generation.exact_work + _LEAST_WORK_APART
            )
            if gap <= 0 or is_bound_due or not node.has_robust_gain:
                break
            if not (cuts := self._robust_cuts(relaxed)):
                node.has_robust_gain = False
                break
            last = relaxed.value
            master.drop_slack_cuts()
            master.add_rows(cuts)
        tolerance = _ROUGH_TOLERANCE if node.has_robust_gain else _FINE_TOLERANCE
        return generation.converge(Effort.EXACT, tolerance)

    @property
    def _work(self) -> int:
        return self._tools.labelling.turn.work

    def _robust_cuts(self, relaxed: Relaxed) -> list[Row]:
        return robust_cuts(relaxed, self._master.table, self._tools.totals, self.node.state)

    def _strengthened(self) -> Nodes:
        """Reduce the node by its certificate, and then add cuts or branch."""
        node, master, generation = self.node, self._master, self._generation
        relaxed, certificate = generation.relaxed, generation.certificate
        cutoff = self._prepared.cutoff
        assert certificate is not None
        master.prune_routes(relaxed.dual, generation.routes_kept)
        master.drop_slack_cuts()
        listed = self._tools.reduction.reduce(node, master, generation, certificate, cutoff)
        if (state := self._propagated(certificate.fixed(node.state, cutoff))) is None:
            self.is_spent = True
            return []
        self._fix(state)
        if listed is not None:
            node.stalls, node.takes_subset_rows = 0, True
            return self._restarted(listed)
        gain, node.last_value = relaxed.value - node.last_value, relaxed.value
        node.stalls += gain < _LEAST_GAIN * min(cutoff - relaxed.value, relaxed.value)
        takes_cuts = node.stalls < _MOST_STALLS
        if takes_cuts and node.has_robust_gain and (cuts := self._robust_cuts(relaxed)):
            master.add_rows(cuts)
            return [Node(self._bound, node)]
        if candidates := self._tools.brancher.on_depots(relaxed, node.state):
            return self._branched(candidates)
        if takes_cuts and self._add_hard_cuts(relaxed):
            return [Node(self._bound, node)]
        if candidates := self._tools.brancher.on_routes(relaxed):
            return self._branched(candidates)
        return self._settled(relaxed)

    def _fix(self, state: States) -> None:
        node, master = self.node, self._master
        if (state != node.state).any():
            node.state = state
            master.set_state(state)
            master.ban(state[master.routes.depot] == CLOSED)
            if node.listed is not None:
                node.listed = node.listed[state[node.listed.depot] != CLOSED]

    def _propagated(self, state: States) -> States | None:
        """Return the state with all that the rules imply, or None if it leaves no solution."""
        prepared = self._prepared
        implied = implied_state(prepared.rules.all.rows, state) if prepared.has_rules else state
        return implied if implied is not None and prepared.may_suffice(implied != CLOSED) else None

    def _add_hard_cuts(self, relaxed: Relaxed) -> bool:
        """Add subset-row cuts and grow the ng-sets, as far as pricing can bear them.

        Returns whether that cuts off the optimum. If so, the other cuts come along.
        """
        node, master, customers = self.node, self._master, self._network.customers
        most, has_grown = math.ceil(_SUBSET_ROW_CUTS * relaxed.use.sum()), False
        if node.listed is not None:
            most = max(most, customers // 2)
        else:
            limit = _MOST_EXACT_WORK * max(customers, _FEW_CUSTOMERS) ** 2
            if self._generation.exact_work >= limit or not node.takes_subset_rows:
                return False
            most = min(most, MOST_SUBSET_ROWS - len(master.table.subsets))
            has_grown = self._forbid_cycles(relaxed.routes, _LONGEST_CYCLE, _LARGEST_NG_SET)
        cuts = subset_row_cuts(relaxed, master.table, most, node.listed is not None)
        if has_grown or cuts:
            master.add_rows(cuts + self._robust_cuts(relaxed))
        return has_grown or bool(cuts)

    def _forbid_cycles(self, routes: Routes, longest: int, largest_set: int) -> bool:
        """Return whether any of these routes is no longer an ng-route."""
        network, master = self._network, self._master
        network.ng_sets.forbid_cycles(routes.start, routes.stops, longest, largest_set)
        master.ban(~network.ng_sets.allows(master.routes.start, master.routes.stops))
        return not network.ng_sets.allows(routes.start, routes.stops).all()

    def _branched(self, candidates: list[Branching]) -> Nodes:
        """Return the children of the best candidate."""
        with self._run.phase("branching"):
            best = self._tools.brancher.best_of(candidates, self._master, self._prepared.cutoff)
        self._run.count("nodes")
        self.put_aside()
        return [Node(self._bound, child) for side in best.sides if (child := self._child(side))]

    def _child(self, side: Side) -> Subproblem | None:
        """Return None if the side plainly has no solution."""
        node = self.node
        if side.fixes is not None:
            state = node.state.copy()
            state[side.fixes[0]] = side.fixes[1]
            implied = self._propagated(state)
            return None if implied is None else node.child(implied)
        child = node.child(node.state, side.row)
        if side.bars is not None:
            (depots, customer), arcs = side.bars, self._generation.arcs.copy()
            arcs[depots, customer] = arcs[depots, :, customer] = False
            child.packed_arcs = np.packbits(arcs)
        return child

    def _settled(self, relaxed: Relaxed) -> Nodes:
        """Go on from an optimum with nothing fractional to branch on, which has not ended the node.

        Its routes may turn back along an edge. Or it passes a capacity or a rule by a hair.
        """
        node, customers = self.node, self._network.customers
        if self._forbid_cycles(relaxed.routes, 1, customers):
            return [Node(self._bound, node)]
        if cuts := overload_cuts(relaxed, self._tools.totals):
            self._master.add_rows(cuts)
            return [Node(self._bound, node)]
        if len(free := np.flatnonzero(node.state == FREE)):
            return self._branched([self._tools.brancher.on_any_of(free[:1])])
        return self._given_up()
