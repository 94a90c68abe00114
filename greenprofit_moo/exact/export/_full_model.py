"""One target's whole MILP in the scenario's own units, with names, for export."""

import math

import numpy as np
from numpy.typing import ArrayLike

from greenprofit_moo.exact._clock import Clock
from greenprofit_moo.exact._highs import Model
from greenprofit_moo.exact._mip import ranges_above
from greenprofit_moo.exact._problem import Problem
from greenprofit_moo.exact.search._milp import profit_model
from greenprofit_moo.exact.search._search import Search
from greenprofit_moo.exact.search._shrinking import shrunk
from greenprofit_moo.model._arrays import arrays_of
from greenprofit_moo.model._baseline import baseline_of
from greenprofit_moo.model._targets import DEFAULT_GAP, lowest_accepted
from greenprofit_moo.model._types import Floats
from greenprofit_moo.scenario._schema import Scenario

_SALES_CELLS = 128


class FullModel:
    """A table of every whole quantity would take other solvers minutes. So the target is solved first, and
    the tables are the ceilings of that search, made exact around every plan that can compete."""

    def __init__(self, scenario: Scenario, delta: float, clock: Clock) -> None:
        self._problem = Problem(scenario, baseline_of(scenario), _SALES_CELLS)
        self._search = search = Search(self._problem, lowest_accepted(delta), DEFAULT_GAP, clock)
        search.run()
        self.least_profit = -math.inf
        """A little less than a known plan earns."""
        if search.best:
            profit = search.best.plan.profit
            self.least_profit = profit - 2 * DEFAULT_GAP * self._problem.profit_scale(profit)
            for box in search.boxes_reaching(self.least_profit):
                if relaxed := search.relaxation.solve(box, search.least_saving):
                    shrunk(search.relaxation, relaxed, self.least_profit, 0.0)
        self.model = Model()
        self.exact_ranges: dict[str, list[tuple[float, float]]] = {}
        """For each variable whose table is not exact throughout, where it is."""
        self.limited_by_profit = False
        """Whether some big-M values hold only for plans that earn `least_profit`."""
        self.unpaid: list[str] = []
        """Variables whose fixed cost is left out."""
        grades, items = len(scenario.grades), len(scenario.items)
        self.columns = [
            "units_reman",
            *_numbered("takeback", grades),
            *_numbered("run", len(scenario.operations)),
        ]
        self.columns += [f"buy_{item + 1}" for item in arrays_of(scenario).buyable]
        self.rows = [*_numbered("flow", items), "quota", "reman_limit"]
        self.rows += [*_numbered("resource", len(scenario.resources)), "saving"]

        program = self._problem.program
        columns = self.model.add_columns(program.profit, *program.box, whole=True)
        self.model.add_rows(program.rows, program.row_lower, program.row_upper)
        self.model.add_row(columns, program.saving, search.least_saving)
        for term, name in enumerate(["sales", *_numbered("buyback", grades)]):
            self._add_table(term, name)
        self._add_switches(self._most_runs())

    def _add_table(self, term: int, name: str) -> None:
        ceiling = self._search.relaxation.ceilings[term]
        units, values = outline = ceiling.outline(0, ceiling.knots[-1])
        exact = units[values == ceiling.values]
        if len(exact) <= units[-1]:
            runs = np.split(exact, np.flatnonzero(np.diff(exact) > 1) + 1)
            self.exact_ranges[self.columns[term]] = [(run[0], run[-1]) for run in runs if len(run) > 1]

        # Mixing the points of one concave piece never gains over the piece itself.
        bends = np.flatnonzero(np.diff(outline.slopes) > 0) + 1
        weights: list[tuple[int, float]] = []
        pieces = []
        for number, (first, last) in enumerate(
            zip([0, *bends], [*bends, len(units) - 1], strict=True), start=1
        ):
            points = np.arange(first, last + 1)
            columns = self.model.add_columns(values[points], 0, 1, whole=False)
            self.columns += [f"{name}_{number}_at_{count:.0f}" for count in units[points]]
            (piece,) = self.model.add_columns(np.zeros(1), 0, 1, whole=True)
            self.columns.append(f"{name}_piece_{number}")
            self._add_row(f"{name}_weights_{number}", [piece, *columns], [-1, *np.ones(len(columns))], 0, 0)
            weights += zip(columns, units[points], strict=True)
            pieces.append(piece)
        self._add_row(f"{name}_pieces", pieces, 1, 1, 1)
        tied, factors = zip((term, -1), *weights, strict=True)
        self._add_row(f"{name}_units", tied, factors, 0, 0)

    def _add_switches(self, most: Floats) -> None:
        program = self._problem.program
        for variable in np.flatnonzero(program.fixed_cost):
            number = variable - program.run.start + 1
            if math.isinf(most[variable]):
                self.unpaid.append(self.columns[variable])
                continue
            (switch,) = self.model.add_columns(-program.fixed_cost[[variable]], 0, 1, whole=True)
            self.columns.append(f"open_{number}")
            self._add_row(f"runs_{number}", [switch, variable], [most[variable], -1], 0, math.inf)

    def _add_row(self, name: str, columns: ArrayLike, factors: ArrayLike, lower: float, upper: float) -> None:
        self.model.add_row(columns, factors, lower, upper)
        self.rows.append(name)

    def _most_runs(self) -> Floats:
        """What the rows allow. An operation on bought parts alone is limited only by what it costs."""
        problem, search, clock = self._problem, self._search, Clock()
        box = search.relaxation.with_tight_runs(problem.program.box, search.least_saving, clock)
        endless = np.isinf(box.upper) & (problem.program.fixed_cost > 0)
        if not endless.any() or search.best is None:
            return box.upper
        model = profit_model(search.relaxation, box, search.least_saving, np.zeros(len(endless)))
        model.whole = np.pad(endless, (0, len(model.cost) - len(endless)))
        ranges = ranges_above(model, self.least_profit / problem.money_unit, clock)
        assert ranges is not None
        self.limited_by_profit = True
        return np.where(endless, ranges[1, : len(endless)], box.upper)


def _numbered(name: str, count: int) -> list[str]:
    return [f"{name}_{number}" for number in range(1, count + 1)]
