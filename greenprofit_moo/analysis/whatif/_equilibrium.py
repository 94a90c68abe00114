"""What if rivals react: they answer our prices with their best ones, and we theirs, until nobody gains."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass, field, replace
from functools import partial
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

import numpy as np

from greenprofit_moo.analysis.whatif._rivals import SAME_PRICE, Rivals
from greenprofit_moo.analysis.whatif._solving import (
    Best,
    Do,
    Effort,
    Record,
    as_text,
    best_of,
    from_text,
    in_blocks,
    needed,
    no_plan,
    plan_in,
    solved,
)
from greenprofit_moo.errors import Fault, InputError, some_of
from greenprofit_moo.model._compiled import model_of
from greenprofit_moo.model._plan import Plan, PlanTable
from greenprofit_moo.model._types import Floats, Progress
from greenprofit_moo.scenario._periods import periods_of
from greenprofit_moo.scenario._scaling import with_values
from greenprofit_moo.scenario._schema import Scenario

if TYPE_CHECKING:
    import pandas as pd

EQUILIBRIUM_GAP = 1e-5
REST = "Takeback and spare parts"
"""Our row for what they earn or cost while no rebuilt unit is sold."""
_MOST_ROUNDS, _MOST_CATALOGUE_ROUNDS, _LAST_ROUNDS = 40, 10, 10
_AT_REST = 10 * SAME_PRICE
_NOISE = 1e-9
_BACK_AGAIN = 0.01
"""Prices have come full circle if they are this near to earlier ones, as a share of the way between."""

Ending = Literal["equilibrium", "unproven", "cycle", "unsettled"]
"""If unproven, our own solve ran out of time, so that neither a rest nor a circle proves anything."""


@dataclass(frozen=True)
class Trade:
    """With periods: the mean price, all units, and the discounted profit."""

    price: float | None
    units: float | None
    profit: float | None
    prices: tuple[float | None, ...]
    """By period."""


@dataclass(frozen=True)
class Seller:
    name: str
    kind: Literal["ours", "reacts", "fixed"]
    before: Trade
    after: Trade
    could_gain: float | None
    """What its firm could still gain alone. Our offers are one firm."""
    price_range: tuple[float, float] | None
    """Over the circle or the last rounds, if the replies do not settle."""
    units_by_period: tuple[float | None, ...]


@dataclass(frozen=True)
class Equilibrium:
    """What `equilibrium` found. If the replies do not settle, "after" is the round nearest to it."""

    status: Ending
    delta: float | None
    gap: float
    rounds: int
    circle: int
    """The rounds that the ranges cover; 0 if the replies settle."""
    before: Best
    after: Best
    profit_range: tuple[float, float] | None
    plan: Plan = field(repr=False)
    """Ours, after."""
    sellers: tuple[Seller, ...] = field(repr=False)

    def to_frame(self) -> "pd.DataFrame":
        """The rows of equilibrium.csv."""
        import pandas as pd

        return pd.DataFrame(seller_rows(self))


class _Round(NamedTuple):
    """The rivals' prices, our best reply to them, and theirs to that."""

    prices: Floats
    best: Best
    plan: Plan
    units: Floats
    profits: Floats
    gains: Floats
    replies: Floats

    @property
    def unrest(self) -> float:
        """The most that a rival could gain, as a share of its profit.

        A rough solve moves the prices of small products at will, so that their rivals would never rest.
        Then the rivals are judged together, as our products are.
        """
        gains, profits = self.gains, np.abs(np.nan_to_num(self.profits))
        if self.best.is_rough:
            gains, profits = gains.sum(keepdims=True), profits.sum(keepdims=True)
        return float((gains / np.maximum(profits, gains + np.finfo(float).tiny)).max())


def require_rivals_that_react(scenario: Scenario) -> None:
    if not any(one.cost is not None for period in periods_of(scenario) for one in period.competitors):
        names = [one.name for one in scenario.competitors]
        problem = f"none of {some_of(names)} has a cost" if names else "there are none"
        mend = "Give a competitor its cost for a unit, as in --set competitors.NAME.cost=300."
        raise InputError(Fault("competitors", f"{problem}, so nobody reacts to our prices.", mend))


def find_equilibrium(
    scenario: Scenario, delta: float | None, effort: Effort, do: Do, progress: Progress
) -> Equilibrium:
    require_rivals_that_react(scenario)
    prices = np.array([[one.price for one in period.competitors] for period in periods_of(scenario)])
    text, rounds, circle = as_text(scenario), list[_Round](), 0
    tolerance = max(effort.gap, _NOISE)
    most = _MOST_CATALOGUE_ROUNDS if in_blocks(scenario) else _MOST_ROUNDS
    progress(f"To do: up to {most} solves, 1 for each round", 0, 0)
    while len(rounds) < most and not circle:
        job = partial(_solve_round, text, delta, effort, prices.tolist())
        rounds.append(_round_in(do(f"Round {len(rounds) + 1}", [job])[0], prices, delta, len(rounds)))
        prices = rounds[-1].replies
        circle = _circle(rounds, tolerance)
    last = rounds[-(circle or _LAST_ROUNDS) :]
    nearest = min(last, key=lambda one: one.unrest)
    status: Ending = "cycle" if circle else "unsettled"
    if nearest.unrest <= tolerance:
        status, last = "equilibrium", []
    if any(one.best.is_unfinished for one in (nearest, *last)):
        status = "unproven"
    return Equilibrium(
        status=status,
        delta=delta,
        gap=effort.gap,
        rounds=len(rounds),
        circle=len(last),
        before=rounds[0].best,
        after=nearest.best,
        profit_range=_range([one.plan.profit for one in last]),
        plan=nearest.plan,
        sellers=_sellers(scenario, rounds[0], nearest, last),
    )


def scenario_after(scenario: Scenario, found: Equilibrium) -> Scenario:
    """With the rivals' new prices: the scenario of `found.plan`."""
    prices = [seller.after.prices for seller in found.sellers if seller.kind != "ours"]
    return _with_rivals_at(scenario, np.array(prices).T.tolist())


def seller_rows(found: Equilibrium) -> list[dict[str, Any]]:
    rows = []
    for seller in found.sellers:
        row: dict[str, Any] = {"name": seller.name}
        for ending, trade in (("", seller.after), ("_before", seller.before)):
            row |= {f"{figure}{ending}": getattr(trade, figure) for figure in ("price", "units", "profit")}
        low, high = seller.price_range or (None, None)
        row |= {"kind": seller.kind, "could_gain": seller.could_gain, "status": found.status}
        row |= {"price_low": low, "price_high": high}
        for at, period in enumerate(found.plan.periods):
            row |= {f"price@{period}": seller.after.prices[at], f"units@{period}": seller.units_by_period[at]}
        rows.append(row)
    return rows


def _circle(rounds: list[_Round], gap: float) -> int:
    """How many rounds ago the rivals had the prices that they now reply with: 1 at rest, 0 if never."""

    def distance(one: _Round) -> float:
        now = rounds[-1].replies
        return float(
            (np.abs(one.prices - now) / np.maximum(one.prices + now, np.finfo(float).tiny)).max() * 2
        )

    if rounds[-1].best.is_rough:
        # Its prices are one choice among many within the gap: they neither rest nor show a circle.
        return int(len(rounds) > 1 and rounds[-1].unrest <= gap)
    distances = [distance(one) for one in reversed(rounds)]
    if distances[0] <= _AT_REST and rounds[-1].unrest <= gap:
        return 1
    # Whole units and the solver's gap keep prices trembling about a point at which nobody gains.
    if len(rounds) > 1 and rounds[-2].unrest <= min(gap, rounds[-1].unrest):
        return 2
    ago = range(2, len(rounds) + 1)
    return next((n for n in ago if distances[n - 1] <= _BACK_AGAIN * max(distances[: n - 1])), 0)


def _range(values: Sequence[float | None]) -> tuple[float, float] | None:
    known = [value for value in values if value is not None]
    return (min(known), max(known)) if known else None


def _sellers(scenario: Scenario, first: _Round, after: _Round, last: list[_Round]) -> tuple[Seller, ...]:
    before = _trades(scenario, first)
    now, *circling = (list(map(_since, before, _trades(scenario, one))) for one in (after, *last))
    ours = [(name, "ours", after.best.doubt) for name in after.plan.units]
    theirs = [
        (one.name, "fixed", None) if np.isnan(profit) else (one.name, "reacts", gain)
        for one, profit, gain in zip(scenario.competitors, after.profits, after.gains.tolist(), strict=True)
    ]
    units = np.hstack(
        [PlanTable.from_plans(scenario, [after.plan]).group("units")[0], after.units]
    ).T.tolist()
    named: list[Any] = ours + theirs
    sellers = [
        Seller(
            name,
            kind,
            before[at],
            now[at],
            gain,
            _range([one[at].price for one in circling]),
            tuple(units[at]),
        )
        for at, (name, kind, gain) in enumerate(named)
    ]
    rests, blanks = (
        [_profit_by_offer(scenario, one.plan)[1] for one in (first, after)],
        (None,) * len(after.prices),
    )
    if any(rests):
        was, now_is = (Trade(None, None, rest, blanks) for rest in rests)
        sellers.insert(len(ours), Seller(REST, "ours", was, now_is, after.best.doubt, None, blanks))
    return tuple(sellers)


def _since(before: Trade, now: Trade) -> Trade:
    """Other volumes must not move the mean of prices that are as they were."""
    return replace(now, price=before.price) if now.prices == before.prices else now


def _trades(scenario: Scenario, one: _Round) -> list[Trade]:
    """Ours, and then the competitors'."""
    table = PlanTable.from_plans(scenario, [one.plan])
    prices = np.hstack([table.group("price")[0], one.prices]).T
    units = np.hstack([table.group("units")[0], one.units]).T
    profits = np.append(_profit_by_offer(scenario, one.plan)[0], one.profits)
    return [
        Trade(
            _known(_mean_price(paid, sold)),
            float(sold.sum()),
            _known(profit),
            tuple(map(_known, paid)),
        )
        for paid, sold, profit in zip(prices, units, profits, strict=True)
    ]


def _mean_price(paid: Floats, sold: Floats) -> float:
    """Over the units; without any, over the periods."""
    if len(paid) == 1 or not sold.any():
        return float(paid.mean())
    return float(np.average(paid[sold > 0], weights=sold[sold > 0]))


def _profit_by_offer(scenario: Scenario, plan: Plan) -> tuple[Floats, float]:
    """The rebuilt units share takeback, production and spare parts. Without any, that is left as a rest."""
    table, model = PlanTable.from_plans(scenario, [plan]), model_of(scenario)
    units = table.group("units")[0]
    profit = model.discount @ (np.nan_to_num(table.group("price")[0]) * units)
    for term in model.terms:
        if term.group == "units":
            profit += (term.profit * (units > 0 if term.fixed else units)).sum(axis=0)
    rest, rebuilt = plan.profit - float(profit.sum()), units.sum(axis=0) * model.rebuilt
    if rebuilt.any():
        return profit + rest * rebuilt / rebuilt.sum(), 0.0
    return profit, rest if abs(rest) > _NOISE * np.abs(profit).sum() else 0.0


def _known(value: Any) -> float | None:
    return None if np.isnan(value) else float(value)


def _with_rivals_at(scenario: Scenario, prices: list[list[float]]) -> Scenario:
    paths = [f"competitors.{one.name}.price" for one in scenario.competitors]
    return with_values(scenario, [dict(zip(paths, row, strict=True)) for row in prices])


def _round_in(record: Record, prices: Floats, delta: float | None, earlier: int) -> _Round:
    if faults := needed(record).get("faults"):
        when = f"at the rivals' prices after round {earlier}, "
        raise InputError(*(Fault(place, when + problem, mend) for place, problem, mend in faults))
    best = Best(**record["best"])
    if best.profit is None:
        raise no_plan(best.status, delta, f" at the rivals' prices after round {earlier}" if earlier else "")
    arrays = (np.array(record[name], dtype=float) for name in ("units", "profits", "gains", "replies"))
    return _Round(prices, best, plan_in(record), *arrays)


def _solve_round(text: str, delta: float | None, effort: Effort, prices: list[list[float]]) -> Record:
    """A job."""
    try:
        scenario = _with_rivals_at(from_text(text), prices)
        point = solved(scenario, delta, effort)
    except InputError as error:
        return {"faults": [list(fault) for fault in error.faults]}
    record: Record = {"best": asdict(best_of(scenario, point))}
    if point.plan is not None:
        rivals, theirs = Rivals(scenario, point.plan), np.array(prices)
        answers = (rivals.units, rivals.profits, rivals.gains, rivals.replies)
        record |= {"plan": asdict(point.plan)} | {
            answer.__name__: answer(theirs).tolist() for answer in answers
        }
    return record
