"""Choosing one plan by a rule."""

import math
import numbers
import re
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from greenprofit_moo.analysis._answers import measures_of
from greenprofit_moo.analysis._business import business_of
from greenprofit_moo.analysis._pool import PlanPool, Solved, efficient_among, pool_of
from greenprofit_moo.analysis._rounding import chargeable, scenario_in_steps, usual_step
from greenprofit_moo.analysis._wording import number, percent, tonnes_in
from greenprofit_moo.analysis.whatif._solving import CATALOGUE_GAP, in_blocks
from greenprofit_moo.errors import Fault, InputError
from greenprofit_moo.formats._numbers import BadValueError, parse_number
from greenprofit_moo.model._audit import audited
from greenprofit_moo.model._outcomes import Front, Sweep
from greenprofit_moo.model._plan import Plan, PlanTable
from greenprofit_moo.model._targets import lowest_accepted
from greenprofit_moo.model._types import Floats, Ints, Mask, Progress, silent
from greenprofit_moo.solve import solve_sweep

_PER_TONNE = re.compile(r"(.*)/\s*(?:t|tonne)\s*", re.IGNORECASE | re.DOTALL)
_COSTLY_ROUNDING = 0.01
"""If rounding opens a wider gap than this, other quantities suit the steps better, and are solved for."""
_TARGETS_IN_STEPS, _SECONDS_IN_STEPS, _GAP_IN_STEPS = 5, 10.0, 1e-4


def pick(
    *results: Solved | Front | Sweep,
    min_saving: float | str | None = None,
    max_profit_loss: float | str | None = None,
    carbon_price: float | str | None = None,
    knee: bool = False,
    greenest: bool = False,
    price_step: float | str | None = None,
) -> Plan:
    """Choose among all plans in the results, and today's. With no rule, the most profitable one.

    `min_saving`: the most profitable plan that saves this much, in the scenario's impact unit.
    `max_profit_loss`: the greenest plan that gives up at most this much against the most profitable one;
    an amount of the scenario's currency, or a share such as "5%".
    `carbon_price`: the most profit + price * saving, in currency per impact unit (USD per kg CO2e, say),
    or per tonne if written as "80/t".
    `knee`: the plan farthest above the line between the ends of the front.
    `greenest`: the greenest plan that beats new-only on both objectives.

    The first two also serve as limits on another rule. If no plan qualifies, an InputError says what the
    nearest one reaches.

    `price_step` gives the plan with selling and buyback prices in whole steps, such as 0.01. It still keeps
    the limits. If the steps are too coarse for its quantities, the exact method finds others.
    """
    rule = Rule(min_saving, max_profit_loss, carbon_price, knee, greenest, price_step)
    return choose(candidates_for(rule, *results), rule).plan


@dataclass(frozen=True)
class Rule:
    """The arguments of `pick`."""

    min_saving: float | str | None = None
    max_profit_loss: float | str | None = None
    carbon_price: float | str | None = None
    knee: bool = False
    greenest: bool = False
    price_step: float | str | None = None


class Rounding(NamedTuple):
    step: float
    before: Plan
    """The plan that the rule chooses without steps."""


class Choice(NamedTuple):
    plan: Plan
    origin: int | None
    """The index of the pool's plan that it is, or was rounded from; None if it was solved for the steps."""
    reason: str
    """The rule as it was understood, with its units."""
    rounding: Rounding | None = None


@dataclass(frozen=True)
class _Wish:
    """A rule in numbers: of the plans within the limits, the one with the most profit + worth * saving."""

    least_profit: float = -math.inf
    least_saving: float = -math.inf
    limits: tuple[str, ...] = ()
    worth: float = 0.0
    """Infinite for the greenest plan."""

    def allows(self, plans: PlanPool | PlanTable) -> Mask:
        return (plans.profit >= self.least_profit) & (plans.saving >= lowest_accepted(self.least_saving))

    def best_of(self, plans: PlanPool | PlanTable, among: Ints) -> int:
        order = efficient_among(plans, among)
        if self.worth == math.inf:
            return int(order[-1])
        value = plans.profit[order] + self.worth * plans.saving[order]
        return int(order[np.argmax(value >= lowest_accepted(value.max()))])


def candidates_for(rule: Rule, *results: Solved | Front | Sweep) -> PlanPool:
    """A rule that says itself how green a plan must be takes the place of the sweep's targets."""
    is_own = any(one is not None for one in (rule.min_saving, rule.max_profit_loss, rule.carbon_price))
    return pool_of(*results, with_today=True, any_saving=is_own)


def choose(pool: PlanPool, rule: Rule, progress: Progress = silent) -> Choice:
    for name, switch in (("knee", rule.knee), ("greenest", rule.greenest)):
        if not isinstance(switch, numbers.Integral | np.bool_):
            raise InputError(Fault(name, f"{switch!r} is not allowed.", "Give True or False."))
    if (rule.carbon_price is not None) + bool(rule.knee) + bool(rule.greenest) > 1:
        raise InputError(
            Fault("pick", "carbon price, knee and greenest are rival rules.", "Give one of them.")
        )
    if not len(pool):
        ran_out = any(point.status == "time_limit" for point in pool.proofs)
        mend = f"Solve again with a {'higher --time-limit, or a ' * ran_out}lower saving target."
        raise InputError(Fault("pick", "these results hold no plan.", mend))
    step = None if rule.price_step is None else _price_step(rule.price_step, pool)
    wish, worth, aim = _limits_of(pool, rule), 0.0, "The most profitable plan"
    candidates = efficient_among(pool, np.flatnonzero(wish.allows(pool)))
    if rule.carbon_price is not None:
        worth, spelt = _carbon_price(rule.carbon_price, pool)
        aim = f"The best plan when saving is worth {spelt}"
    elif rule.knee:
        worth, aim = _mean_cost_of_saving(pool, candidates), "The knee of the front"
    elif rule.greenest or rule.max_profit_loss is not None:
        worth, aim = math.inf, "The greenest plan"
    wish = replace(wish, worth=worth)
    index = wish.best_of(pool, candidates)
    reason = f"{aim}, among those that {' and '.join(wish.limits)}." if wish.limits else f"{aim}."
    if step is None:
        return Choice(pool[index], index, reason)
    return Choice(
        *_in_steps(pool, wish, candidates, index, step, progress), reason, Rounding(step, pool[index])
    )


def target_of(rule: Rule) -> float | None:
    if isinstance(rule.min_saving, str) and "%" in rule.min_saving:
        mend = "Give an amount, in the scenario's unit of impact."
        raise InputError(Fault("min_saving", f"{rule.min_saving!r} is a share.", mend))
    return None if rule.min_saving is None else _amount("min_saving", rule.min_saving, least=-math.inf)


def knee_of(pool: PlanPool, candidates: Ints) -> int:
    """Of efficient plans in order, the one farthest above the line from the first to the last."""
    return _Wish(worth=_mean_cost_of_saving(pool, candidates)).best_of(pool, candidates)


def _mean_cost_of_saving(pool: PlanPool, candidates: Ints) -> float:
    return float(np.ptp(pool.profit[candidates]) / (np.ptp(pool.saving[candidates]) or 1.0))


def _limits_of(pool: PlanPool, rule: Rule) -> _Wish:
    money, impact = measures_of(pool)

    def narrowed(wish: _Wish, limit: str, profit: float, saving: float, merit: Floats) -> _Wish:
        """If no plan is left, the nearest is the one with the most `merit`."""
        narrower = _Wish(
            max(wish.least_profit, profit), max(wish.least_saving, saving), (*wish.limits, limit)
        )
        if narrower.allows(pool).any():
            return narrower
        candidates = efficient_among(pool, np.flatnonzero(wish.allows(pool)))
        nearest = candidates[np.argmax(merit[candidates])]
        reaches = f"saves {impact.down(pool.saving[nearest])} and earns {money(pool.profit[nearest])}"
        problem = f"no plans in these results {' and '.join(narrower.limits)}."
        raise InputError(Fault("pick", problem, f"The nearest {reaches}."))

    wish = _Wish(limits=("reach a target of the sweep",) if pool.do_targets_cost else ())
    if rule.greenest:
        baseline = business_of(pool.scenario).baseline
        if not pool.is_baseline_fair:
            problem = f"{baseline} is no feasible plan here, so beating it means nothing."
            raise InputError(Fault("greenest", problem, "Give a max_profit_loss or a min_saving."))
        limit = f"beat {baseline} ({money(pool.baseline.profit)}, {impact(pool.baseline.saving)})"
        profit, saving = np.nextafter([pool.profit_to_beat, pool.saving_to_beat], math.inf).tolist()
        wish = narrowed(wish, limit, profit, saving, np.where(pool.saving >= saving, pool.profit, -math.inf))
    if rule.max_profit_loss is not None:
        best = pool.profit.max()
        loss = _profit_loss(rule.max_profit_loss, best)
        share = f" ({percent(loss / abs(best))})" if best else ""
        limit = f"give up at most {number(loss)} {money.unit}{share} of the best profit"
        wish = narrowed(wish, limit, lowest_accepted(best - loss), -math.inf, pool.profit)
    if (target := target_of(rule)) is not None:
        wish = narrowed(wish, f"save at least {target:,.12g} {impact.unit}", -math.inf, target, pool.saving)
    return wish


def _in_steps(
    pool: PlanPool, wish: _Wish, candidates: Ints, chosen: int, step: float, progress: Progress
) -> tuple[Plan, int | None]:
    """The chosen plan rounded, if that serves; else the best of all rounded plans, or of some solved anew."""
    # Today's prices are often in steps already, so it may beat what rounding leaves of a better plan.
    known = [at for at, origin in enumerate(pool.origins) if origin.source == "today" and at != chosen]
    own = chargeable(pool.table(np.array([chosen, *known])), step)
    steps_suit = own.done[0] and pool.gap(pool.profit[chosen], own.plans.profit[0]) <= _COSTLY_ROUNDING
    if steps_suit and (serves := own.done & wish.allows(own.plans))[0]:
        best = wish.best_of(own.plans, np.flatnonzero(serves))
        return own.plans[best], [chosen, *known][best]
    candidates = np.array([*candidates, *known])
    rounded = chargeable(pool.table(candidates), step)
    plans, origins = rounded.plans.only(rounded.done), candidates[rounded.done].tolist()
    if not (steps_suit and wish.allows(plans).any()):
        solved = _solved_in_steps(pool, wish, chosen, step, progress)
        plans = PlanTable(pool.scenario, np.vstack([plans.values, solved.values]))
        origins += [None] * len(solved)
    if not (allowed := wish.allows(plans)).any():
        limits = f" among those that {' and '.join(wish.limits)}" if wish.limits else ""
        problem = f"no plan with prices in steps of {step:,.12g} was found{limits}."
        raise InputError(Fault("price_step", problem, "Give a smaller step, or loosen the rule."))
    best = wish.best_of(plans, np.flatnonzero(allowed))
    return plans[best], origins[best]


def _solved_in_steps(pool: PlanPool, wish: _Wish, chosen: int, step: float, progress: Progress) -> PlanTable:
    """The most profitable plans with such prices, at savings from the least allowed to the chosen plan's."""
    lowest = max(wish.least_saving, min(pool.baseline.saving, pool.saving.min()))
    spread = np.linspace(max(lowest, pool.saving.min()), pool.saving[chosen], _TARGETS_IN_STEPS)
    targets = dict.fromkeys([lowest, *(spread.tolist() if wish.worth else ())])
    found: list[Plan | None] = []
    # Such prices may leave the quota out of reach, or be more than a price list may hold.
    with suppress(InputError):
        scenario = scenario_in_steps(pool.scenario, step)
        # A catalogue needs its own time limit, or there would be no plan at all.
        gap, seconds = (CATALOGUE_GAP, None) if in_blocks(scenario) else (_GAP_IN_STEPS, _SECONDS_IN_STEPS)
        sweep = solve_sweep(scenario, targets, gap=gap, time_limit=seconds, progress=progress)
        found = [point.plan for point in sweep if point.plan]
    return audited(PlanTable.from_plans(pool.scenario, found))


def _price_step(value: float | str, pool: PlanPool) -> float:
    step = _amount("price_step", value, least=-math.inf)
    usual = usual_step(pool.scenario)
    if "%" in str(value) or not 1e-6 <= step / usual <= 1e12:
        mend = f"Give an amount of {pool.scenario.units.currency} above 0, such as {usual:g}."
        raise InputError(Fault("price_step", f"{value!r} is not allowed.", mend))
    return step


def _amount(name: str, value: object, least: float = 0) -> float:
    try:
        amount = parse_number(value) if isinstance(value, str) else value
    except BadValueError as error:
        raise InputError(Fault(name, error.problem, error.mend)) from None
    if not isinstance(amount, numbers.Real) or not math.isfinite(amount):
        raise InputError(Fault(name, f"{value!r} is not a finite number."))
    if float(amount) < least:
        raise InputError(Fault(name, f"{value!r} is negative.", "Give 0 or more."))
    return float(amount)


def _profit_loss(value: float | str, best_profit: float) -> float:
    amount = _amount("max_profit_loss", value)
    return amount * abs(best_profit) if isinstance(value, str) and "%" in value else amount


def _carbon_price(value: float | str, pool: PlanPool) -> tuple[float, str]:
    """The price for one impact unit, and how to say it."""
    units = pool.scenario.units
    tonnes = tonnes_in(units.impact)
    per_tonne = _PER_TONNE.fullmatch(value) if isinstance(value, str) else None
    price = _amount("carbon_price", per_tonne[1] if per_tonne else value)
    if per_tonne:
        if not tonnes:
            problem = f"is per tonne, but the impact unit '{units.impact}' is not in g, kg or t."
            raise InputError(
                Fault("carbon_price", problem, f"Give {units.currency} per {units.impact} as a bare number.")
            )
        price *= tonnes
    spelt = f"{price:,.10g} {units.currency} per {units.impact}"
    if tonnes and tonnes != 1:
        spelt += f" ({price / tonnes:,.10g} per tonne)"
    return price, spelt
