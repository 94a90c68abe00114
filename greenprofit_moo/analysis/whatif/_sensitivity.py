"""Which inputs matter: each at its two ends, where the verdict flips, and what the limits cost."""

import math
from dataclasses import asdict, dataclass, field
from functools import partial
from typing import TYPE_CHECKING, Any

from greenprofit_moo.analysis._business import business_of
from greenprofit_moo.analysis.whatif._inputs import Input, at_factors, inputs_of
from greenprofit_moo.analysis.whatif._kinds import MOST_APART, Group, by_kind
from greenprofit_moo.analysis.whatif._limits import POINT, Binding, binding_limits, loosened, path_of
from greenprofit_moo.analysis.whatif._solving import (
    Best,
    Do,
    Effort,
    Record,
    as_text,
    best_of,
    effect,
    from_text,
    in_blocks,
    needed,
    no_plan,
    plan_in,
    refused,
    solved,
)
from greenprofit_moo.errors import InputError
from greenprofit_moo.model._types import Progress
from greenprofit_moo.scenario._schema import Scenario

if TYPE_CHECKING:
    import pandas as pd

SENSITIVITY_GAP = 1e-5
_HALVINGS = 9
_HELD_BACK = "A share or a yield stopped at what is possible."


@dataclass(frozen=True)
class Swing:
    """One input at its two ends, with all others as given."""

    name: str
    low: float
    high: float
    at_low: Best
    at_high: Best
    break_even: float | None
    """The factor between the two at which the verdict flips."""
    value: float | None
    """The input in the scenario, if that is one number."""


@dataclass(frozen=True)
class LooserLimit:
    limit: str
    periods: tuple[str, ...]
    value: float
    looser: float
    """With periods, these two are means over those in which the limit binds; likewise over joined limits."""
    unit: str
    added: float
    """How many units looser it is, summed over those periods."""
    best: Best


@dataclass(frozen=True)
class Sensitivity:
    """What `sensitivity` found. The inputs are in the order of their effect on profit."""

    delta: float | None
    gap: float
    base: Best
    swings: tuple[Swing, ...] = field(repr=False)
    limits: tuple[LooserLimit, ...] = field(repr=False)

    def to_frame(self) -> "pd.DataFrame":
        """The rows of sensitivity.csv."""
        import pandas as pd

        return pd.DataFrame(swing_rows(self))

    def limits_frame(self) -> "pd.DataFrame":
        """The rows of limits.csv."""
        import pandas as pd

        return pd.DataFrame(limit_rows(self), columns=LIMIT_COLUMNS)


def find_sensitivity(
    scenario: Scenario, delta: float | None, effort: Effort, do: Do, progress: Progress
) -> Sensitivity:
    most = MOST_APART if in_blocks(scenario) else None
    inputs, shared = inputs_of(scenario, most), (as_text(scenario), delta, effort)
    for_limits = f"up to {most} for limits" if most else "1 for each limit"
    progress(
        f"To do: {1 + 2 * len(inputs):,} solves, plus {for_limits} and {_HALVINGS} for each break-even", 0, 0
    )
    first = needed(do("The scenario as given", [partial(_solve_as_given, *shared)])[0])
    base = Best(**first["best"])
    if base.profit is None:
        raise no_plan(base.status, delta)
    binding = binding_limits(scenario, plan_in(first))
    groups = by_kind(binding, list(map(path_of, binding)), most or len(binding))
    jobs = [partial(_solve_at, *shared, one, factor) for one in inputs for factor in (one.low, one.high)]
    jobs += [partial(_solve_looser, *shared, group.members) for group in groups]
    found = map(_best_in, do("Each input and limit", jobs))
    ends = [(next(found), next(found)) for _ in inputs]
    limits = [
        _looser_limit(scenario, group, best)
        for group, best in zip(groups, found, strict=True)
        if any(one.is_reached for limit in group.members for one in limit.values())
        or change(best, base, "profit") != 0
    ]

    flips = {
        at: partial(_find_flip, *shared, inputs[at], *bracket)
        for at, (low, high) in enumerate(ends)
        if business_of(scenario).activity and (bracket := _bracket(inputs[at], low, base, high))
    }
    break_even = dict(zip(flips, do("Break-even values", list(flips.values())), strict=True))
    swings = [
        Swing(one.name, one.low, one.high, *ends[at], needed(break_even.get(at, {})).get("factor"), one.value)
        for at, one in enumerate(inputs)
    ]
    swings.sort(key=lambda swing: -width(swing, base, "profit"))
    limits.sort(key=lambda limit: -(change(limit.best, base, "profit") or 0))
    return Sensitivity(delta, effort.gap, base, tuple(swings), tuple(limits))


def solves_of(found: Sensitivity) -> list[Best]:
    ends = [end for swing in found.swings for end in (swing.at_low, swing.at_high)]
    return [found.base, *ends, *(limit.best for limit in found.limits)]


def change(end: Best, base: Best, figure: str) -> float | None:
    """In "profit" or "gain": None without a plan. Within the gaps it is 0, or None if they are open."""
    now, before = getattr(end, figure), getattr(base, figure)
    return None if now is None else effect(now - before, end, base)


def width(swing: Swing, base: Best, figure: str) -> float:
    """Of the input's bar in a tornado."""
    changes = [0.0, *(change(end, base, figure) or 0.0 for end in (swing.at_low, swing.at_high))]
    return max(changes) - min(changes)


def width_range(swing: Swing, base: Best, figure: str) -> tuple[float, float]:
    """The least and the most that `width` could come to if no solve had left its gap open."""
    solves = [
        one for one in (base, swing.at_low, swing.at_high) if one.profit is not None or one.is_unfinished
    ]
    if not any(one.is_open for one in solves):
        return (width(swing, base, figure),) * 2
    known = [(value, value + one.doubt) for one in solves if (value := getattr(one, figure)) is not None]
    lows, highs = zip(*known, strict=True)
    return max(max(lows) - min(highs), 0.0), max(highs) - min(lows) if len(known) == len(solves) else math.inf


def worth_of(limit: LooserLimit, base: Best) -> float | None:
    """For each unit by which the limit is looser."""
    more = change(limit.best, base, "profit")
    return None if more is None else max(more, 0.0) / limit.added


def swing_rows(found: Sensitivity) -> list[dict[str, Any]]:
    def figures(end: Best) -> dict[str, Any]:
        effects = {f"{figure}_effect": change(end, found.base, figure) for figure in ("profit", "gain")}
        own = {name: value for name, value in vars(end).items() if name != "is_rough"}
        return {"profit": end.profit, "gain": end.gain, **effects, **own}

    rows = []
    for swing in found.swings:
        ends = {"low": figures(swing.at_low), "high": figures(swing.at_high)}
        row: dict[str, Any] = {"name": swing.name, "low": swing.low, "high": swing.high}
        row |= {f"{name}_{side}": ends[side][name] for name in ends["low"] for side in ends}
        value = None if swing.break_even is None or swing.value is None else swing.break_even * swing.value
        row |= {"break_even": swing.break_even, "break_even_value": value}
        rows.append(row | {"profit": found.base.profit, "gain": found.base.gain, "bound": found.base.bound})
    return rows


LIMIT_COLUMNS = ["limit", "periods", "value", "looser", "added", "unit", "worth", "profit", "bound", "status"]


def limit_rows(found: Sensitivity) -> list[dict[str, Any]]:
    rows = [
        vars(limit)
        | vars(limit.best)
        | {"periods": ", ".join(limit.periods), "worth": worth_of(limit, found.base)}
        for limit in found.limits
    ]
    return [{name: row[name] for name in LIMIT_COLUMNS} for row in rows]


def _best_in(record: Record) -> Best:
    return Best("failed", note=record["error"]) if "error" in record else Best(**record)


def _looser_limit(scenario: Scenario, group: Group[Binding], best: Best) -> LooserLimit:
    each = [one for limit in group.members for one in limit.values()]
    name, unit, during = group.name(each[0].path), each[0].unit, sorted(set().union(*group.members))
    added = sum(abs(one.looser - one.value) for one in each) / (POINT if unit == "percentage point" else 1)
    periods = tuple(scenario.periods[at].name for at in during) if scenario.periods else ()
    value, looser = (sum(getattr(one, side) for one in each) / len(each) for side in ("value", "looser"))
    return LooserLimit(name, periods, value, looser, unit, round(added, 9), best)


def _bracket(one: Input, low: Best, base: Best, high: Best) -> tuple[float, float] | None:
    """A factor at which the activity pays and one at which it does not, as near to 1 as is known."""
    verdicts = {one.low: low.pays, one.high: high.pays}
    if one.low <= 1 <= one.high:
        verdicts[1.0] = base.pays
    nearest = sorted(verdicts, key=lambda factor: abs(factor - 1))
    pays, fails = ([factor for factor in nearest if verdicts[factor] is verdict] for verdict in (True, False))
    return (pays[0], fails[0]) if pays and fails else None


# The jobs.


def _solve_as_given(text: str, delta: float | None, effort: Effort) -> Record:
    scenario = from_text(text)
    point = solved(scenario, delta, effort)
    return {"best": asdict(best_of(scenario, point)), "plan": point.plan and asdict(point.plan)}


def _solve_at(text: str, delta: float | None, effort: Effort, one: Input, factor: float) -> Record:
    try:
        varied = at_factors(from_text(text), [one], [factor])
        if not varied.can_meet_quota:
            return asdict(Best("quota", note="No buyback price meets the quota."))
        best = best_of(varied.scenario, solved(varied.scenario, delta, effort))
    except InputError as error:
        return asdict(refused(error))
    return asdict(best) | {"note": _HELD_BACK if varied.is_held_back else ""}


def _solve_looser(text: str, delta: float | None, effort: Effort, limits: list[Binding]) -> Record:
    try:
        scenario = loosened(from_text(text), limits)
        return asdict(best_of(scenario, solved(scenario, delta, effort)))
    except InputError as error:
        return asdict(refused(error))


def _find_flip(
    text: str, delta: float | None, effort: Effort, one: Input, pays: float, fails: float
) -> Record:
    """By halving: without a target the gain is 0 wherever nothing pays, so it has no slope to follow."""
    for _ in range(_HALVINGS):
        middle = (pays + fails) / 2
        if (verdict := _solve_at(text, delta, effort, one, middle)["pays"]) is None:
            return {"factor": None}
        pays, fails = (middle, fails) if verdict else (pays, middle)
    return {"factor": round((pays + fails) / 2, 6)}
