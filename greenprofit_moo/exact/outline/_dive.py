"""From an outline to a plan, period by period. No bound rests on it.

Each term is put on a price step, and a small MILP makes the period whole. What that leaves to the later
periods is valued by their LP.
"""

import math
from itertools import product
from typing import NamedTuple

import numpy as np
from scipy import sparse

from greenprofit_moo.exact._box import Box
from greenprofit_moo.exact._clock import Clock
from greenprofit_moo.exact._highs import Program
from greenprofit_moo.exact._mip import solve_mip
from greenprofit_moo.exact._problem import Found, Problem
from greenprofit_moo.exact.outline._outline import Outline
from greenprofit_moo.exact.outline._set_ups import with_set_ups_chosen
from greenprofit_moo.exact.outline._sketchers import sketchers_of
from greenprofit_moo.exact.outline._trials import Fines, Trial, Trials
from greenprofit_moo.exact.terms._cover import Cover, Term
from greenprofit_moo.exact.terms._sales import Sale, Sales
from greenprofit_moo.model._types import Floats, Ints

MARGINS = (0.5, 2.0, 8.0)
"""In units of a row's heaviest use: how far a dive aims inside a firm limit, try after try."""
_REACH, _WIDE_REACH = 4, 40
"""How far from the LP's values a period's whole numbers are sought; the second if the first fails."""
_MOST_POINTS = 30
"""Of a term with several quantities, in a period's MILP."""
_NODES = 100
_MOST_CUTS = 4


def first_plan(problem: Problem, least_saving: float, tolerance: float, clock: Clock) -> Found | None:
    """Of a problem that stands alone. It may miss the target."""
    network, sketchers, found = problem.network, sketchers_of(problem), None
    outline, heaviest = Outline.of(problem, sketchers), np.abs(network.saving).max()
    for margin in MARGINS:
        fines = None
        if least_saving > -math.inf and heaviest:
            numbers = network.saving_offset - least_saving, 4096 * problem.unit / heaviest, margin * heaviest
            fines = Fines(sparse.csr_array(-network.saving[np.newaxis]), *np.array(numbers)[:, np.newaxis])
        if not clock.left or not len(duals := Trials(problem, outline, fines).solve(problem.box).row_duals):
            break
        trials = Trials(problem, outline := outline.refined(sketchers, duals), fines)
        found = dive(trials, with_set_ups_chosen(trials, tolerance, clock.part(0.3)), tolerance, clock)
        if found and found.saving >= least_saving:
            break
    return found


def dive(trials: Trials, start: Trial, tolerance: float, clock: Clock) -> Found | None:
    """Within the box of `start`. The LP is used up."""
    problem, outline, best, sales = trials.problem, trials.outline, start, list[tuple[Sales, Sale | None]]()
    entries, row_periods = trials.rows.tocoo(), np.full(trials.rows.shape[0], -1)
    np.maximum.at(row_periods, entries.row, problem.period[entries.col])
    links = np.arange(*outline.first_rows[[0, -1]])
    row_periods[links] = np.repeat([term.period for term in problem.terms], np.diff(outline.first_rows))
    row_periods[outline.first_rows[1:] - 1] = -1
    for period in range(len(problem.model.discount)):
        if best.worth == -math.inf or not clock.left:
            return None
        box, rows = best.box, np.flatnonzero(row_periods == period)
        now = {
            at: _Values.of(term, outline.lists_of(at))
            for at, term in enumerate(problem.terms)
            if term.period == period
        }
        best = _out_of_dips(trials, best, now, tolerance / len(problem.terms))
        step = _Period(
            trials, period, best, list(now.values()), np.setdiff1d(rows, links), row_periods > period
        )
        trials.lift(rows)
        centre, best = best.point, step.made_whole(box, tolerance / len(problem.model.discount), clock)
        sales += [
            (one.term, one.sale(centre, best.point)) for one in now.values() if isinstance(one.term, Sales)
        ]
    is_feasible = best.worth > -math.inf and problem.broken_row(best.point) is None
    return problem.with_sales(best.point, sales) if is_feasible else None


class _Values(NamedTuple):
    """What a term can truly be worth."""

    term: Term
    cover: Cover
    """For a market, of its outline's price lists."""

    @classmethod
    def of(cls, term: Term, lists: Floats | None) -> "_Values":
        return cls(
            term, term.at_prices(lists) if isinstance(term, Sales) and lists is not None else term.root
        )

    def at(self, centre: Floats, points: Floats) -> Floats:
        """For values of all variables, one point a column, near `centre`."""
        term, quantities = self.term, self.term.quantities(points)
        values = term.estimate(quantities, self.cover.cell_near(term.quantities(centre)))
        if isinstance(term, Sales):
            values = np.maximum(values, [self.cover.at(one).max() for one in quantities.T])
        return values

    def sale(self, centre: Floats, point: Floats) -> Sale | None:
        term = self.term
        assert isinstance(term, Sales)
        return term.best_sale_near(
            self.cover, self.cover.cell_near(term.quantities(centre)), term.quantities(point)
        )


def _out_of_dips(trials: Trials, best: Trial, terms: dict[int, _Values], tolerance: float) -> Trial:
    """Where the LP mixes points between which a term is worth less, the term is held at one of them."""
    for number, values in terms.items():
        mix, term, point = trials.mix(best, number), values.term, best.point
        held, corners = term.variables, mix.points
        if not term.is_direct:  # with returns, a point stands for its rate
            held, corners = held[:1], corners[:1] * term.quantities(point)[1] / np.maximum(corners[1], 1e-9)
        if np.ptp(corners, axis=1).max(initial=0) <= _REACH:
            continue
        if (dip := mix.value - values.at(point, point[:, np.newaxis])[0]) > tolerance:
            boxes = (best.box.held_at(held, np.floor(corner + 1e-6)) for corner in corners.T)
            if (tried := max(map(trials.solve, boxes), key=lambda one: one.worth)).worth > best.worth - dip:
                # That can have moved an earlier term into a dip.
                return _out_of_dips(
                    trials, tried, {at: one for at, one in terms.items() if at != number}, tolerance
                )
    return best


class _Period:
    """One period's MILP. Its last column is what the later periods are worth, under cuts from their LP."""

    def __init__(
        self, trials: Trials, period: int, start: Trial, terms: list[_Values], rows: Ints, later: np.ndarray
    ) -> None:
        self._trials, self._start, self._terms, self._rows, self._later = trials, start, terms, rows, later
        self._own = np.flatnonzero(trials.problem.period == period)
        self._stock = trials.problem.network.variables["stock"][period]

    def made_whole(self, box: Box, tolerance: float, clock: Clock) -> Trial:
        """The LP, without this period's rows, with its variables held at whole numbers."""
        point = self._start.point
        start = self._trials.solve(box.held_at(self._own, point[self._own]))._replace(
            row_duals=self._start.row_duals
        )
        if start.value == -math.inf:
            return start
        wide = box.around(np.round(point), _WIDE_REACH)
        # More stock than the LP leaves may be more than the later periods can get rid of.
        wide.upper[self._stock] = np.floor(point[self._stock] + 1e-6)
        found = self._best(box, box.around(np.round(point), _REACH), start, tolerance, clock)
        return found or self._best(box, wide, start, tolerance, clock) or start._replace(worth=-math.inf)

    def _best(self, box: Box, near: Box, start: Trial, tolerance: float, clock: Clock) -> Trial | None:
        """An LP's duals hold only on one side of a kink, so each answer is checked, and gives another cut."""
        own, unit, program = self._own, self._trials.problem.unit, self._program(near)
        (future,) = program.add_columns([""], 1, -math.inf, math.inf, whole=False)
        trial, best, most = start, None, -math.inf
        for _ in range(_MOST_CUTS):
            slope = ((trial.row_duals * self._later) @ self._trials.rows)[own] / unit
            height = self._future(trial, start) - slope @ trial.point[own]
            program.add_row("", (future, 1), (np.arange(len(own)), -slope), upper=height)
            values = solve_mip(
                program, clock, tolerance / unit, nodes=_NODES, proof=False, heuristics=False
            ).values
            if (
                values is None
                or (trial := self._trials.solve(box.held_at(own, np.round(values[: len(own)])))).value
                == -math.inf
            ):
                break
            hoped = program.cost @ values
            if (worth := hoped - values[future] + self._future(trial, start)) > most:
                best, most = trial, worth
            if hoped - most <= tolerance / unit:
                break
        return best

    def _future(self, trial: Trial, start: Trial) -> float:
        """What the later periods gain against `start`, in HiGHS's units."""
        problem = self._trials.problem
        now = problem.gain[self._own] @ (trial.point - start.point)[self._own]
        return float((trial.value - start.value - now) / problem.unit)

    def _program(self, near: Box) -> Program:
        trials, own, rows, program = self._trials, self._own, self._rows, Program()
        earlier, unit = self._start.point, trials.problem.unit
        earlier[own[0] :] = 0
        program.add_columns(
            [""] * len(own), trials.problem.gain[own] / unit, near.lower[own], near.upper[own], whole=True
        )
        fined = rows[rows >= len(trials.outline.row_lower)] - len(trials.outline.row_lower)
        program.add_columns([""] * len(fined), -trials.fines.amounts[fined] / unit, 0, math.inf, whole=False)
        entries, excess = (
            trials.rows[rows],
            -sparse.eye_array(len(rows), len(fined), k=len(fined) - len(rows)),
        )
        limits = (side[rows] - entries @ earlier for side in (trials.row_lower, trials.row_upper))
        program.add_rows([""] * len(rows), sparse.hstack([entries[:, own], excess]), *limits)
        for values in self._terms:
            if len(variables := np.intersect1d(values.term.variables, own)):
                self._add_table(program, values, variables, near)
        return program

    def _add_table(self, program: Program, values: _Values, variables: Ints, near: Box) -> None:
        """The term at whole points around the LP's, of which the MILP chooses one."""
        centre = self._start.point
        reach = math.inf if len(variables) == 1 else max(_MOST_POINTS ** (1 / len(variables)) / 2, 1)
        ranges = [np.arange(near.lower[one], near.upper[one] + 1) for one in variables]
        ranges = [
            units[np.abs(units - centre[one]) <= reach] for one, units in zip(variables, ranges, strict=True)
        ]
        points = np.repeat(np.round(centre)[:, np.newaxis], math.prod(map(len, ranges)), axis=1)
        points[variables] = np.array(list(product(*ranges))).T
        worth = values.at(centre, points) / self._trials.problem.unit
        units, worth = points[variables][:, worth > -np.inf], worth[worth > -np.inf]
        is_concave = len(units) == 1 and (np.diff(units) == 1).all() and (np.diff(worth, 2) <= 1e-9).all()
        weights = program.add_columns(
            [""] * len(worth), worth - worth.max(initial=0), 0, 1, whole=not is_concave
        )
        program.add_row("", (weights, 1), lower=1, upper=1)
        for one, row in zip(variables, units, strict=True):
            middle = round(centre[one])
            program.add_row("", (one - self._own[0], 1), (weights, middle - row), lower=middle, upper=middle)
