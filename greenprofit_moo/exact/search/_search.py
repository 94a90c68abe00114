"""The best plan at one saving target: a first plan, a bound, better plans, and the proof."""

from collections.abc import Callable

from greenprofit_moo.exact.outline._dive import first_plan
from greenprofit_moo.exact.search import _neighbours
from greenprofit_moo.exact.search._bounding import bound_root, cut_at_dips
from greenprofit_moo.exact.search._proof import is_single, is_tiny, prove
from greenprofit_moo.exact.search._relaxation import Relaxed
from greenprofit_moo.exact.search._tree import Tree

_FIRST_GAP = 1e-4


class Search(Tree):
    def run(self, last_resort: Callable[[], None] = lambda: None) -> None:
        """Until the gap is closed or the time is up. Even with no time, one LP gives a bound.

        `last_resort` may offer the incumbent a plan, if the quick ways have found none.
        """
        needs_help = not is_tiny(self.problem)
        if needs_help:
            self._find_first_plan()
        if (root := bound_root(self)) and needs_help:
            self._improve(root, last_resort)
        prove(self)

    def _find_first_plan(self) -> None:
        """With periods the covers take long to refine, and time may run out before they give a plan."""
        problem, clock = self.problem, self.clock.part(0.3)
        if len(problem.model.discount) > 1 and problem.goal == "profit" and clock.left:
            tolerance = _FIRST_GAP * problem.scale(max(self.incumbent.worth, 0))
            if found := first_plan(problem, self.least_saving, tolerance, clock):
                self.incumbent.offer(found)

    def _improve(self, root: Relaxed, last_resort: Callable[[], None]) -> None:
        """One market in one period has few dips, and cutting them leads to good plans on the way."""
        if not (is_single(self.problem.model) and cut_at_dips(self, root)):
            self._search_near(root)
        if self.incumbent.best is None and self.is_open():
            last_resort()
        if self.is_open() and self.incumbent.open_share(self.highest) > _neighbours.WIDE_GAP:
            self._narrow_wide_gap(root)

    def _search_near(self, root: Relaxed) -> None:
        incumbent, clock, periods = self.incumbent, self.clock.part(0.5), len(self.problem.model.discount)
        if self.is_open():
            self.round(root)
        if self.is_open() and (periods == 1 or incumbent.best is None):
            _neighbours.polish(incumbent, root, clock)
        if self.is_open() and periods > 2:
            _neighbours.improve_by_periods(incumbent, root, clock)

    def _narrow_wide_gap(self, root: Relaxed) -> None:
        """One period's proof is often short, so it is tried first. If not, a better plan shortens it most."""
        if not is_single(self.problem.model):
            return _neighbours.improve_in_boxes(self.incumbent, root, self.clock.part(0.25), patience=3)
        whole, self.clock = self.clock, self.clock.part(0.15)
        prove(self)
        self.clock, unfinished, self.aside = whole, self.aside, []
        for bound, node in unfinished:
            self.push([node], bound)
        if self.is_open():
            _neighbours.improve_in_boxes(self.incumbent, root, self.clock.part(0.7), patience=12)
        return None
