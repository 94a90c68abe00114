"""What if the inputs are wrong: prices are set now, then the inputs are drawn, and quantities adapt."""

import math
from collections.abc import Sequence
from dataclasses import asdict, dataclass, field
from functools import partial
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from greenprofit_moo.analysis._pick import Rule, choose, target_of
from greenprofit_moo.analysis._pool import PlanPool
from greenprofit_moo.analysis._shape import decision_view
from greenprofit_moo.analysis.whatif._inputs import Input, at_factors
from greenprofit_moo.analysis.whatif._set_prices import adapted, at_prices_of, short_of_quota
from greenprofit_moo.analysis.whatif._solving import (
    Do,
    Effort,
    Record,
    Status,
    as_text,
    beats,
    best_of,
    effect,
    from_text,
    refused,
)
from greenprofit_moo.errors import InputError
from greenprofit_moo.model._baseline import baseline_of
from greenprofit_moo.model._plan import Plan
from greenprofit_moo.model._targets import lowest_accepted
from greenprofit_moo.model._types import Progress
from greenprofit_moo.scenario._scaling import QUOTA, Scaled, with_values
from greenprofit_moo.solve import solve_nearest

if TYPE_CHECKING:
    import pandas as pd

STRESS_GAP, STRESS_SECONDS = 1e-3, 10.0
USUAL_DRAWS, USUAL_ALONG = 100, 4
CATALOGUE_DRAWS, CATALOGUE_ALONG = 20, 0
PERCENTILES = (5, 50, 95)
_MOST_DRAWS_TO_EVEN_OUT, _MOST_INPUTS_TO_EVEN_OUT = 1000, 100
_FACTOR_DECIMALS = 4


@dataclass(frozen=True)
class Outcome:
    """Of one plan in one draw. Where the draw has no answer, the figures are None."""

    status: Status
    profit: float | None = None
    saving: float | None = None
    best_profit: float | None = None
    """With prices chosen in knowledge of the draw, and held to the same saving and the same quota."""
    best_bound: float | None = None
    regret: float | None = None
    baseline_profit: float | None = None
    """With the baseline's prices set now too."""
    best_baseline_profit: float | None = None
    quota_short: int | None = None
    note: str = ""


@dataclass(frozen=True)
class StressedPlan:
    profit: float
    saving: float
    """Both as planned."""
    target: float | None
    outcomes: tuple[Outcome, ...] = field(repr=False)


@dataclass(frozen=True)
class Stress:
    """What `stress` found. The first plan is the picked one, and the others lie along the front."""

    rule: str
    seed: int
    gap: float
    ranges: dict[str, tuple[float, float]]
    """Each input's least and greatest factor."""
    draws: tuple[tuple[float, ...], ...] = field(repr=False)
    plans: tuple[StressedPlan, ...]

    def to_frame(self) -> "pd.DataFrame":
        """The rows of stress.csv."""
        import pandas as pd

        return pd.DataFrame(draw_rows(self))

    def summary_frame(self) -> "pd.DataFrame":
        """The rows of stress_summary.csv."""
        import pandas as pd

        return pd.DataFrame(summary_rows(self))


class Sampling(NamedTuple):
    inputs: list[Input]
    draws: int
    seed: int
    along: int
    """How many further plans."""


class _Tested(NamedTuple):
    plan: Plan
    aim: float | None
    """The saving that its quantities try to keep."""
    target: float | None


def find_stress(
    pool: PlanPool, rule: Rule, sampling: Sampling, effort: Effort, do: Do, progress: Progress
) -> Stress:
    inputs, choice = sampling.inputs, choose(pool, rule)
    richest = pool.efficient[0]

    def tested(plan: Plan, origin: int | None, target: float | None = None) -> _Tested:
        aim = target if origin == richest else plan.saving
        return _Tested(plan, aim, aim if target is None else target)

    plans = [tested(choice.plan, choice.origin, target_of(rule))]
    plans += [tested(pool[at], at) for at in _along(pool, sampling.along) if at != choice.origin]
    draws, text = drawn(inputs, sampling.draws, sampling.seed), as_text(pool.scenario)
    progress(f"To do: {2 * len(plans) * len(draws):,} solves, 2 for each plan and draw", 0, 0)
    records = do(
        "Draws", [partial(_solve_draw, text, effort, inputs, row, plans, pool.baseline) for row in draws]
    )
    stressed = (
        StressedPlan(plan.profit, plan.saving, target, tuple(_outcome_in(record, at) for record in records))
        for at, (plan, _, target) in enumerate(plans)
    )
    ranges = {one.name: (one.low, one.high) for one in inputs}
    return Stress(choice.reason, sampling.seed, effort.gap, ranges, tuple(draws), tuple(stressed))


def drawn(inputs: Sequence[Input], count: int, seed: int) -> list[tuple[float, ...]]:
    """Uniform and independent, as a Latin hypercube: an input has one draw in each slice of its range."""
    from scipy.stats import qmc

    is_few = 2 < count <= _MOST_DRAWS_TO_EVEN_OUT and 1 < len(inputs) <= _MOST_INPUTS_TO_EVEN_OUT
    evened = "random-cd" if is_few else None
    shares = qmc.LatinHypercube(len(inputs), optimization=evened, seed=seed).random(count)
    low, high = np.array([(one.low, one.high) for one in inputs]).T
    # Short factors can be typed into --set, to solve one draw again.
    factors = np.clip(np.round(low + shares * (high - low), _FACTOR_DECIMALS), low, high)
    return [tuple(row) for row in factors.tolist()]


def _along(pool: PlanPool, count: int) -> list[int]:
    """Spread over the part of the front where decisions lie."""
    near = pool.efficient[pool.saving[pool.efficient] <= decision_view(pool).saving[1]]
    savings = pool.saving[near]
    wanted = np.linspace(savings[0], savings[-1], count)
    return list(dict.fromkeys(int(near[np.abs(savings - saving).argmin()]) for saving in wanted))


def _outcome_in(record: Record, plan: int) -> Outcome:
    return Outcome("failed", note=record["error"]) if "error" in record else Outcome(**record["plans"][plan])


def draw_rows(stress: Stress) -> list[dict[str, Any]]:
    return [
        {"plan": number, "draw": draw, **vars(outcome), **_successes(plan, outcome)}
        | {f"factor:{name}": factor for name, factor in zip(stress.ranges, factors, strict=True)}
        for number, plan in enumerate(stress.plans, 1)
        for draw, (outcome, factors) in enumerate(zip(plan.outcomes, stress.draws, strict=True), 1)
    ]


def summary_rows(stress: Stress) -> list[dict[str, Any]]:
    """Chances are shares of all draws. Percentiles are of those with an answer."""
    rows = []
    for number, plan in enumerate(stress.plans, 1):
        row: dict[str, Any] = {
            "plan": number,
            "profit": plan.profit,
            "saving": plan.saving,
            "target": plan.target,
        }
        for figure in ("profit", "saving", "regret"):
            known = [value for outcome in plan.outcomes if (value := getattr(outcome, figure)) is not None]
            if figure == "regret" and any(map(_hides_regret, plan.outcomes)):
                known = []
            row |= {f"{figure}_p{p}": float(np.percentile(known, p)) if known else None for p in PERCENTILES}
        row["regret_mean"] = float(np.mean(known)) if known else None
        successes = [_successes(plan, outcome) for outcome in plan.outcomes]
        for name, first in successes[0].items():
            row[name] = None if first is None else sum(bool(one[name]) for one in successes) / len(successes)
        unanswered = sum(outcome.profit is None for outcome in plan.outcomes)
        unfinished = sum(outcome.status == "time_limit" for outcome in plan.outcomes)
        rows.append(row | {"draws": len(plan.outcomes), "unanswered": unanswered, "unfinished": unfinished})
    return rows


def _hides_regret(outcome: Outcome) -> bool:
    """Within a catalogue's gaps. The regrets that are left are the large ones, and no fair sample."""
    return outcome.profit is not None and outcome.regret is None and outcome.status != "time_limit"


def most_regret(plan: StressedPlan) -> float:
    """The most that the bounds allow for its mean over the draws with an answer."""
    regrets = [
        math.inf if one.best_bound is None else max(one.best_bound - one.profit, 0.0)
        for one in plan.outcomes
        if one.profit is not None
    ]
    return float(np.mean(regrets)) if regrets else math.inf


def _successes(plan: StressedPlan, outcome: Outcome) -> dict[str, bool | None]:
    profit, saving, baseline = outcome.profit, outcome.saving, outcome.baseline_profit
    meets = None if plan.target is None else saving is not None and saving >= lowest_accepted(plan.target)
    return {
        "beats_baseline": profit is not None and baseline is not None and beats(profit, baseline),
        "meets_target": meets,
        "meets_quota": outcome.quota_short == 0,
    }


def _solve_draw(
    text: str,
    effort: Effort,
    inputs: list[Input],
    factors: Sequence[float],
    plans: list[_Tested],
    baseline: Plan,
) -> Record:
    """A job."""
    try:
        world = at_factors(from_text(text), inputs, factors)
        unchanged = baseline_of(at_prices_of(baseline, world).scenario).profit
        outcomes = [_outcome(plan, world, unchanged, effort) for plan in plans]
    except InputError as error:
        why = refused(error)
        outcomes = [Outcome(why.status, note=why.note)] * len(plans)
    return {"plans": [asdict(outcome) for outcome in outcomes]}


def _outcome(tested: _Tested, world: Scaled, baseline_profit: float, effort: Effort) -> Outcome:
    fixed, quotas = at_prices_of(tested.plan, world)
    point = adapted(tested.plan, fixed, tested.aim, effort)
    if (plan := point.plan) is None:
        return Outcome("time_limit", baseline_profit=baseline_profit, note="No plan was found in time.")
    free = world.scenario
    if quotas != world.quotas or not world.can_meet_quota:
        free = with_values(free, [{QUOTA: quota} for quota in quotas])
    aim = None if tested.aim is None else min(tested.aim, plan.saving)
    now, best = best_of(fixed, point), best_of(free, solve_nearest(free, aim, effort.gap, effort.time_limit))
    short = short_of_quota(plan, fixed, world.quotas)
    # The adapted plan is one of those among which the best is sought.
    best_profit = (
        None if best.profit is None else max(best.profit, min(plan.profit, best.profit + best.doubt))
    )
    return Outcome(
        status="time_limit" if {now.status, best.status} != {"optimal"} else "quota" if short else "optimal",
        profit=plan.profit,
        saving=plan.saving,
        best_profit=best_profit,
        best_bound=best.bound,
        regret=None if best_profit is None else effect(best_profit - plan.profit, best, now),
        baseline_profit=baseline_profit,
        best_baseline_profit=best.baseline,
        quota_short=short,
    )
