"""Choosing one plan by a rule."""

import math
import numbers
import re
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from greenprofit_moo.analysis._answers import measures_of
from greenprofit_moo.analysis._pool import PlanPool, Solved, pool_of
from greenprofit_moo.analysis._wording import number, percent
from greenprofit_moo.errors import Fault, InputError
from greenprofit_moo.formats._numbers import BadValueError, parse_number
from greenprofit_moo.model._outcomes import Front, Sweep
from greenprofit_moo.model._plan import Plan
from greenprofit_moo.model._targets import lowest_accepted
from greenprofit_moo.model._types import Floats, Ints, Mask

_TONNES = {"g": 1e-6, "kg": 1e-3, "t": 1.0, "tonne": 1.0, "tonnes": 1.0}
_PER_TONNE = re.compile(r"(.*)/\s*(?:t|tonne)\s*", re.IGNORECASE | re.DOTALL)


def pick(
    *results: Solved | Front | Sweep,
    min_saving: float | str | None = None,
    max_profit_loss: float | str | None = None,
    carbon_price: float | str | None = None,
    knee: bool = False,
    greenest: bool = False,
) -> Plan:
    """Choose among all plans in the results. With no rule, the most profitable one.

    `min_saving`: the most profitable plan that saves this much, in the scenario's impact unit.
    `max_profit_loss`: the greenest plan that gives up at most this much against the most profitable one;
    an amount of the scenario's currency, or a share such as "5%".
    `carbon_price`: the most profit + price * saving, in currency per impact unit (USD per kg CO2e, say),
    or per tonne if written as "80/t".
    `knee`: the plan farthest above the line between the ends of the front.
    `greenest`: the greenest plan that beats new-only on both objectives.

    The first two also serve as limits on another rule. If no plan qualifies, an InputError says what the
    nearest one reaches.
    """
    pool = pool_of(*results)
    return pool[choose(pool, Rule(min_saving, max_profit_loss, carbon_price, knee, greenest)).plan]


@dataclass(frozen=True)
class Rule:
    """The arguments of `pick`."""

    min_saving: float | str | None = None
    max_profit_loss: float | str | None = None
    carbon_price: float | str | None = None
    knee: bool = False
    greenest: bool = False


class Choice(NamedTuple):
    plan: int
    """The index in the pool."""
    reason: str
    """The rule as it was understood, with its units."""


def choose(pool: PlanPool, rule: Rule) -> Choice:
    if (rule.carbon_price is not None) + rule.knee + rule.greenest > 1:
        raise InputError(
            Fault("pick", "carbon price, knee and greenest are rival rules.", "Give one of them.")
        )
    if not len(pool):
        raise InputError(
            Fault("pick", "these results hold no plan.", "Solve again with a lower saving target.")
        )
    candidates, limits = _within_limits(pool, rule)
    if rule.carbon_price is not None:
        price, spelt = _carbon_price(rule.carbon_price, pool)
        plan = candidates[np.argmax(pool.profit[candidates] + price * pool.saving[candidates])]
        aim = f"The best plan when saving is worth {spelt}"
    elif rule.knee:
        plan, aim = knee_of(pool, candidates), "The knee of the front"
    elif rule.greenest or rule.max_profit_loss is not None:
        plan, aim = candidates[-1], "The greenest plan"
    else:
        plan, aim = candidates[0], "The most profitable plan"
    return Choice(int(plan), f"{aim}, among those that {' and '.join(limits)}." if limits else f"{aim}.")


def knee_of(pool: PlanPool, candidates: Ints) -> int:
    """Of efficient plans in order, the one farthest above the line from the first to the last."""
    profit, saving = pool.profit[candidates], pool.saving[candidates]
    height = (profit - profit[-1]) * (saving[-1] - saving[0]) + (saving - saving[0]) * (
        profit[0] - profit[-1]
    )
    return int(candidates[np.argmax(height)])


def _within_limits(pool: PlanPool, rule: Rule) -> tuple[Ints, list[str]]:
    money, impact = measures_of(pool)
    allowed = np.ones(len(pool), dtype=bool)
    limits: list[str] = []

    def narrow(limit: str, passes: Mask, merit: Floats) -> None:
        """If no plan passes, the nearest is the one with the most `merit`."""
        if not (allowed & passes).any():
            candidates = pool.efficient_among(np.flatnonzero(allowed))
            nearest = candidates[np.argmax(merit[candidates])]
            reaches = f"saves {impact.down(pool.saving[nearest])} and earns {money(pool.profit[nearest])}"
            problem = f"no plans in these results {' and '.join([*limits, limit])}."
            raise InputError(Fault("pick", problem, f"The nearest {reaches}."))
        allowed[~passes] = False
        limits.append(limit)

    if rule.greenest:
        limit = f"beat new-only ({money(pool.baseline.profit)}, {impact(pool.baseline.saving)})"
        narrow(limit, pool.beats_baseline, np.where(pool.saving > pool.baseline.saving, pool.profit, -np.inf))
    if rule.max_profit_loss is not None:
        best = pool.profit.max()
        loss = _profit_loss(rule.max_profit_loss, best)
        share = f" ({percent(loss / abs(best))})" if best else ""
        limit = f"give up at most {number(loss)} {money.unit}{share} of the best profit"
        narrow(limit, pool.profit >= lowest_accepted(best - loss), pool.profit)
    if rule.min_saving is not None:
        target = _amount("min_saving", rule.min_saving, least=-math.inf)
        limit = f"save at least {target:,.12g} {impact.unit}"
        narrow(limit, pool.saving >= lowest_accepted(target), pool.saving)
    return pool.efficient_among(np.flatnonzero(allowed)), limits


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
    mass = re.match(r"\s*(kg|g|tonnes?|t)(?=\s|$|CO)", units.impact)
    per_tonne = _PER_TONNE.fullmatch(value) if isinstance(value, str) else None
    price = _amount("carbon_price", per_tonne[1] if per_tonne else value)
    if per_tonne:
        if not mass:
            problem = f"is per tonne, but the impact unit '{units.impact}' is not in g, kg or t."
            raise InputError(
                Fault("carbon_price", problem, f"Give {units.currency} per {units.impact} as a bare number.")
            )
        price *= _TONNES[mass[1]]
    spelt = f"{price:,.10g} {units.currency} per {units.impact}"
    if mass and _TONNES[mass[1]] != 1:
        spelt += f" ({price / _TONNES[mass[1]]:,.10g} per tonne)"
    return price, spelt
