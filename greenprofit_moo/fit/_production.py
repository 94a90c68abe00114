"""The cheapest production for given sales and takeback; and, if there is none, what is short."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple

import numpy as np
from scipy import sparse

from greenprofit_moo.exact._highs import Program
from greenprofit_moo.fit._by_blocks import Blocks, Effort, Relaxed, relaxed
from greenprofit_moo.model._blocks import FEWEST_VARIABLES
from greenprofit_moo.model._compiled import Model
from greenprofit_moo.model._owners import COMMON, owners_of
from greenprofit_moo.model._types import Floats, Ints
from greenprofit_moo.scenario._offers import offers_of
from greenprofit_moo.scenario._periods import periods_of
from greenprofit_moo.scenario._prices import WHOLE_UNIT_SLACK

_NOTICEABLE = 1e-4
_ROOM = 1000.0
"""A run that costs nothing has no limit of its own. It gets this many times the largest quantity."""
_LAST_RESORT = 1000.0
_SHARE_TO_EXPLAIN = 0.04
_TIE_BREAK = 1e-4
"""What the dearest decision weighs against one unit sold, where sales come first."""


class Production(NamedTuple):
    quantities: Floats
    """Of the network's variables."""
    could_save: float
    """What a cheaper one might cost less. It is about 0, unless time ran out."""


class _Give(NamedTuple):
    """One way in which a row may give, so that the volumes can be made."""

    period: int
    row: int | np.integer
    sign: int
    weight: float
    subject: str
    figures: Callable[[float, Floats], str]
    """In words, from how much it gives and from the quantities."""
    most: tuple[int, float] | None = None
    """A variable, and how much it may give for each unit of that."""


@dataclass(frozen=True, eq=False)
class Volumes:
    model: Model
    units: Floats
    """Periods by offers."""
    takeback: Floats
    """Periods by grades, without what returns add. It is rounded down."""
    takeback_rate: Floats
    """Periods by grades: the share of the returns that is taken back."""
    effort: Effort

    def cheapest(self, known: Floats | None = None) -> Production | None:
        """`known` are quantities that make these volumes. At the very limit, others are hard to find."""
        network, program = self.model.network, self._program()
        program.cost = network.profit.copy()
        if (first := self._first(program, self.effort, known)) is None:
            return None
        (lp, start), runs = first, network.variables["run"].ravel()
        costly = runs[network.fixed_cost[runs] > 0]
        if len(costly):
            _add_switches(program, costly, network.fixed_cost[costly], start, self.effort)
        owner = self._owners(network.upper)
        blocks = Blocks(program, np.append(owner, owner[costly]), self.effort)
        values, bound = blocks.improved(np.append(start, start[costly] > 0), lp)
        quantities = values[: len(start)]
        earned = network.profit @ quantities - network.fixed_cost[costly] @ (quantities[costly] > 0)
        return Production(quantities, max(0.0, float(bound - earned)))

    def most_sales(self) -> Floats | None:
        """Quantities that make as many units as can be. None if not even the takeback can be handled."""
        network, program = self.model.network, self._program()
        program.cost = _TIE_BREAK * network.profit / (np.abs(network.profit).max() or 1.0)
        program.lower[network.variables["units"]], program.cost[network.variables["units"]] = 0, 1
        return self._best(program)

    def shortages(self) -> list[str]:
        """Limits are suspected first, then yields, and then whatever else would do."""
        if cores := list(self._short_cores()):
            return cores
        limits, yields = list(self._limits()), list(self._yields())
        for gives in filter(None, (limits, yields, [*limits, *yields], [*limits, *self._items()])):
            if (found := self._best(self._program(gives))) is not None:
                quantities, amounts = np.split(found, [len(self.model.network.upper)])
                said: dict[str, str] = {}
                for give, amount in sorted(
                    zip(gives, amounts.tolist(), strict=True), key=lambda pair: -pair[1]
                ):
                    if amount > _NOTICEABLE:
                        figures = give.figures(amount, quantities)
                        said.setdefault(give.subject, f"{give.subject}{self._in(give.period)}: {figures}")
                return list(said.values())
        return []

    def _first(
        self, program: Program, effort: Effort, known: Floats | None = None
    ) -> tuple[Relaxed, Floats] | None:
        if (lp := relaxed(program, effort.first)) is None:
            return None
        values = Blocks(program, self._owners(program.cost), effort).rounded(lp) if known is None else known
        return None if values is None else (lp, values)

    def _best(self, program: Program) -> Floats | None:
        """For figures that a warning quotes, which get their own time however little the costs have."""
        effort = replace(self.effort, better=self.effort.first.part(_SHARE_TO_EXPLAIN))
        if (first := self._first(program, effort)) is None:
            return None
        lp, start = first
        return Blocks(program, self._owners(start), effort).improved(start, lp).values

    def _owners(self, columns: Floats) -> Ints:
        """Columns past the network's are common."""
        if len(self.model.network.upper) < FEWEST_VARIABLES:
            return np.zeros(len(columns), dtype=np.int64)
        owner = owners_of(self.model)
        return np.append(owner, np.full(len(columns) - len(owner), COMMON))

    def _program(self, gives: Sequence[_Give] = ()) -> Program:
        """Each variable's limit is a row too, after the network's, so that it can give like any other."""
        model, network, program = self.model, self.model.network, Program()
        lower, upper = np.zeros(len(network.upper)), np.full(len(network.upper), np.inf)
        lower[network.variables["units"]] = upper[network.variables["units"]] = self.units
        program.add_columns([""] * len(lower), 0.0, lower, upper, whole=True)
        giving = program.add_columns(
            [""] * len(gives), [-give.weight for give in gives], 0, np.inf, whole=False
        )
        row_lower = np.append(network.row_lower, np.zeros(len(lower)))
        row_upper = np.append(network.row_upper, self._most())
        for block in ("quota", "supply"):  # what came back today is a fact, whatever these say
            row_lower[network.rows[block].rows], row_upper[network.rows[block].rows] = -np.inf, np.inf
        slack = sparse.lil_array((len(row_lower), len(gives)))
        for at, give in enumerate(gives):
            slack[give.row, at] = give.sign
            if give.most:
                program.add_row("", (giving[at], 1), (give.most[0], -give.most[1]), upper=0)
        matrix = sparse.hstack([sparse.vstack([network.matrix, sparse.eye_array(len(lower))]), slack])
        program.add_rows([""] * len(row_lower), matrix, row_lower, row_upper)
        for supply in model.supplies:
            own, rate = (table[supply.period, supply.grade] for table in (self.takeback, self.takeback_rate))
            parts = (model.taken_from(supply), 1), (supply.returned, -rate * supply.return_shares)
            if len(supply.returned):
                program.add_row("", *parts, lower=own - 1 + _NOTICEABLE, upper=own + WHOLE_UNIT_SLACK)
            else:
                program.add_row("", *parts, lower=(whole := math.floor(own + WHOLE_UNIT_SLACK)), upper=whole)
        return program

    def _most(self) -> Floats:
        """The network's limits, without those that demand and response set."""
        network, most = self.model.network, self.model.network.upper.copy()
        most[network.variables["takeback"]] = np.inf
        for sold, period in zip(network.variables["units"], periods_of(self.model.scenario), strict=True):
            most[sold] = [np.inf if one.capacity is None else one.capacity for one in offers_of(period)]
        return most

    def _in(self, period: int) -> str:
        return f" in {name}" if (name := self.model.columns.periods[period]) else ""

    def _short_cores(self) -> Iterator[str]:
        model, network = self.model, self.model.network
        quantities = np.zeros(len(network.upper))
        quantities[network.variables["units"]] = self.units
        for supply in model.supplies:
            at, returns = (supply.period, supply.grade), supply.available_at(quantities) - supply.available
            taken = self.takeback[at] + self.takeback_rate[at] * returns
            quantities[model.taken_from(supply)] = math.floor(taken + WHOLE_UNIT_SLACK)
        cores = network.rows["cores"]
        lacking = (network.row_lower - network.matrix @ quantities)[cores.rows]
        for label, by_period in zip(cores.names, lacking.T, strict=True):
            if by_period.max() > 0:
                period = int(np.argmax(by_period > 0))
                hint = "" if self.takeback.any() else " (observed needs a row for each grade that comes back)"
                yield (
                    f"used units{f' of {label}' * bool(label)} are short{self._in(period)}: "
                    f"{by_period[period]:,.0f} more are sold remanufactured than are taken back{hint}"
                )

    def _limits(self) -> Iterator[_Give]:
        network, names, most = self.model.network, self.model.columns.names, self._most()
        limits = [
            (field, names[group], len(network.row_lower) + network.variables[group])
            for group, field in (("units", "capacity"), ("run", "capacity"), ("buy", "purchase_limit"))
        ]
        limits.append(("capacity", *network.rows["resource"]))
        most = np.append(network.row_upper, most)
        for field, owners, rows in limits:
            for (period, at), row in np.ndenumerate(rows):
                if math.isfinite(limit := most[row]):
                    subject = f"the {field} of '{owners[at]}' is short"
                    yield _Give(period, row, -1, 1 / max(limit, 1), subject, partial(_over_limit, limit))

    def _yields(self) -> Iterator[_Give]:
        """An output of a fraction may rise to the next whole number."""
        network, flow = self.model.network, self.model.network.rows["flow"]
        items = {name: at for at, name in enumerate(flow.names)}
        for period, during in enumerate(periods_of(self.model.scenario)):
            for run, step in zip(network.variables["run"][period].tolist(), during.operations, strict=True):
                for name, amount in step.outputs.items():
                    if room := math.ceil(amount) - amount:
                        subject = f"the yield of '{name}' from '{step.name}' is short"
                        figures = partial(_under_yield, run, amount)
                        yield _Give(
                            period, flow.rows[period, items[name]], 1, 1, subject, figures, (run, room)
                        )

    def _items(self) -> Iterator[_Give]:
        network, flow = self.model.network, self.model.network.rows["flow"]
        for (period, at), row in np.ndenumerate(flow.rows):
            # That the finished item is short is always true, and tells least.
            is_finished = math.isfinite(network.row_upper[row])
            weight = _LAST_RESORT if is_finished else 1
            yield _Give(period, row, 1, weight, f"'{flow.names[at]}' is short", _by)
            if is_finished:
                yield _Give(period, row, -1, weight / 2, f"'{flow.names[at]}' would be left over", _by)


def _over_limit(limit: float, excess: float, quantities: Floats) -> str:
    return f"it is {limit:,.10g}, and {round(limit + excess, 2):,.10g} are needed"


def _under_yield(run: int, amount: float, lacking: float, quantities: Floats) -> str:
    runs = quantities[run]
    return f"it is {amount:.4g}, and {runs:,.0f} runs would need {amount + lacking / runs:.4g}"


def _by(amount: float, quantities: Floats) -> str:
    return f"{round(amount, 2):,.10g} units"


def _add_switches(program: Program, runs: Ints, costs: Floats, start: Floats, effort: Effort) -> None:
    """One for each run with a fixed cost. It allows as much as any production that beats `start` runs."""
    everything, count = np.arange(len(start)), len(runs)
    better = program.changed(cost=np.isin(everything, runs) * 1.0)
    least = program.cost @ start - 1.001 * costs @ (start[runs] > 0) - 1
    better.add_row("", (everything, program.cost), lower=float(least))
    busiest = relaxed(better, effort.first)
    most = _ROOM * max(start.max(), 1) if busiest is None else math.ceil(busiest.values[runs].sum())
    program.add_columns([""] * count, -costs, 0, 1, whole=True)
    rows = sparse.hstack([sparse.eye_array(len(start), format="csr")[runs], -most * sparse.eye_array(count)])
    program.add_rows([""] * count, rows, -np.inf, 0)
