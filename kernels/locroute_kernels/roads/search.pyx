"""The depth-first search of siting/depth_first.pyx, with prices from the LP of master.pyx.

Where the limits leave few solutions their prices are high, and the volume algorithm is slow to find
them. The bound is still the Lagrangian one, so it does not rest on the LP's accuracy.
"""

cimport cython
from libc.math cimport INFINITY, fabs
from libcpp.vector cimport vector

from ..containers cimport copy_into
from ..siting.depth_first cimport DepthFirstSearch
from ..siting.network cimport Network
from ..siting.pseudocosts cimport Branching
from ..states cimport CLOSED, FREE, OPEN
from .master cimport PathMaster
from .tableau cimport Tableau, dual_simplex, objective, set_bounds

cdef int MOST_ROUNDS = 100          # of pricing and new rows at one node
cdef double CLOSE_ENOUGH = 0.06     # the part of a node's gap that its bound may lag behind the LP
cdef double WIDEST_GAP = 0.05       # as a part of the LP's value; a wider one counts as this
cdef double WHOLE = 1e-5            # an opening this near to 0 or 1 counts as that
cdef double RAY = 2                 # in bounds of the root

cdef double ROUNDING_SHARE = 0.3    # of the work
cdef int DIVING_PIVOTS = 100        # for one step of a dive

cdef int TRIALS = 6         # the most sites that strong branching tries at a node
cdef int TRIAL_PIVOTS = 12
cdef double RELIABLE = 3    # a pseudocost is, once it was seen over this distance


@cython.final
cdef class LpSearch(DepthFirstSearch):
    cdef PathMaster master
    cdef double scale
    cdef bint is_solved     # the LP of the last node
    cdef vector[double] best_price
    cdef Tableau trial
    cdef long long rounding_work

    def __init__(self, Network network, Network tolled, double scale):
        """`scale` is about the root's bound, and positive."""
        DepthFirstSearch.__init__(self, network, tolled)
        self.master, self.scale = PathMaster(tolled, scale), scale

    cdef int _ascend(self) except -1 nogil:
        """Solve the node's LP by column generation. If that fails, use the volume algorithm."""
        cdef int site
        copy_into(&self.best_price, &self.volume.price)
        self.master.restore(<long long>self._notes_of(self.top).snapshot)
        self._notes_of(self.top).snapshot = 0
        self.master.restrict_to(self.volume.state.data(), &self.volume.relaxation.limits)
        self.is_solved = self._generate_columns()
        self.volume.relaxation.knapsacks.work += self.master.lp.work
        self.master.lp.work = 0
        if not self.is_solved:
            self.volume.price.swap(self.best_price)
            return DepthFirstSearch._ascend(self)
        self.master.drop_idle()
        for site in range(self.network.sites):
            self.volume.opening[site] = self.master.opening_of(site)
        return self.volume.round_covers(self.cutoff)

    cdef bint _generate_columns(self) except -1 nogil:
        """Return whether it has worked. The volume algorithm then holds the last duals' bound."""
        cdef double value, gap, best = -INFINITY
        cdef bint is_close
        for _ in range(MOST_ROUNDS):
            if not self.master.solve():
                return False
            value = self.master.value()
            if value < self.cutoff and self.master.add_violated_rows():
                continue
            self.master.write_prices(self.volume.price.data())
            self.volume.restart(0.3, 3)
            if self.volume.value >= self.cutoff:
                return True
            if self.volume.value > best:
                best = self.volume.value
                copy_into(&self.best_price, &self.volume.price)
            if self._is_pruned_along_ray():
                return True
            gap = min(self.cutoff - value, WIDEST_GAP * value)
            is_close = value - self.volume.value <= CLOSE_ENOUGH * gap
            if not is_close and self.master.add_paths(self.volume.state.data()):
                continue
            if self.master.is_feasible(&self.master.lp):
                return True
            if not self.master.raise_penalty():
                return False
        return False

    cdef bint _is_pruned_along_ray(self) except -1 nogil:
        """A bound far above the root's comes from the penalties, so the duals are nearly a ray.

        The bound then grows in proportion to them. Unless that prunes, the node stays as it was.
        """
        cdef size_t t
        if self.volume.value < RAY * self.scale or self.cutoff == INFINITY:
            return False
        cdef double stretch = 4 * self.cutoff / self.volume.value
        for t in range(self.volume.price.size()):
            self.volume.price[t] = stretch * self.volume.price[t]
        self.volume.restart(0.3, 3)
        if self.volume.value >= self.cutoff:
            return True
        self.master.write_prices(self.volume.price.data())
        self.volume.restart(0.3, 3)
        return False

    cdef bint _is_rounding_due(self) noexcept nogil:
        return self.is_solved and (
            self._highest_fractional(&self.master.lp) < 0
            or self.rounding_work <= ROUNDING_SHARE * self.volume.relaxation.knapsacks.work
        )

    cdef int _highest_fractional(self, const Tableau* lp) noexcept nogil:
        """Return the site of the highest opening that is not whole, or -1."""
        cdef double opening, highest = WHOLE
        cdef int site, chosen = -1
        for site in range(self.network.sites):
            opening = lp.variables[self.master.opening[site]].value
            if highest < opening < 1 - WHOLE:
                chosen, highest = site, opening
        return chosen

    cdef int _round(self) except -1 nogil:
        """Dive on a copy of the LP, with the paths and the rows that it has."""
        cdef int site
        cdef double value = self.master.value()
        copy_into(&self.trial, &self.master.lp)
        self.trial.work = 0
        while value < self.found_value:
            site = self._highest_fractional(&self.trial)
            if site < 0:
                break
            set_bounds(&self.trial, self.master.opening[site], 1, 1)
            value = INFINITY
            if dual_simplex(&self.trial, DIVING_PIVOTS):
                value = objective(&self.trial) * self.master.unit
        self.rounding_work += self.trial.work
        self.volume.relaxation.knapsacks.work += self.trial.work
        for site in range(self.network.sites):
            self.rounded[site] = (
                OPEN if self.trial.variables[self.master.opening[site]].value > 0.5 else CLOSED
            )
        if value < self.found_value and self.master.is_feasible(&self.trial):
            self.found_value = value
            copy_into(&self.found, &self.rounded)
        return 0

    cdef bint _is_found_feasible(self) noexcept nogil:
        return True

    cdef int _branch(self) except -1 nogil:
        """First try the best few sites whose pseudocosts are not reliable, on a copy of the LP."""
        cdef double opening, score, most
        cdef int site, chosen
        for _ in range(TRIALS if self.is_solved else 0):
            chosen, most = -1, 0
            for site in range(self.network.sites):
                opening = self.volume.opening[site]
                if self.state[self.top, site] == FREE and 0.02 < opening < 0.98:
                    score = self.pseudocosts.score(site, opening)
                    if score > most and self.pseudocosts.experience(site) < RELIABLE:
                        chosen, most = site, score
            if chosen >= 0:
                self._try(chosen, False)
                self._try(chosen, True)
        self._notes_of(self.top).snapshot = self.master.save() if self.is_solved else 0
        return DepthFirstSearch._branch(self)

    cdef int _try(self, int site, bint opens) except -1 nogil:
        cdef double value = self.master.value(), distance = fabs(opens - self.volume.opening[site])
        cdef Branching branching = Branching(2 * site + opens, max(distance, 0.05))
        copy_into(&self.trial, &self.master.lp)
        self.trial.work = 0
        set_bounds(&self.trial, self.master.opening[site], opens, opens)
        dual_simplex(&self.trial, TRIAL_PIVOTS)
        self.pseudocosts.record(
            &branching, self._gain(value, objective(&self.trial) * self.master.unit)
        )
        self.volume.relaxation.knapsacks.work += self.trial.work + self.trial.entries.size() // 2
        return 0
