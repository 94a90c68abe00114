"""Whether a stored what-if is one that its command can have found. Its types are known to be right."""

from collections.abc import Iterator
from dataclasses import fields, is_dataclass
from typing import Any

from greenprofit_moo.analysis.whatif._equilibrium import Equilibrium
from greenprofit_moo.analysis.whatif._sensitivity import Sensitivity, solves_of
from greenprofit_moo.analysis.whatif._solving import Best
from greenprofit_moo.analysis.whatif._stress import Outcome, Stress
from greenprofit_moo.scenario._schema import Scenario

_LARGEST = 1e100
_MAY_BE_INFINITE = ("bound", "best_bound", "could_gain")
"""Time can run out before there is a bound."""


def is_whole(found: Sensitivity | Stress | Equilibrium, scenario: Scenario) -> bool:
    if not all(
        abs(number) < _LARGEST or (number == float("inf") and name in _MAY_BE_INFINITE)
        for name, number in _numbers(found)
    ):
        return False
    if isinstance(found, Sensitivity):
        return (
            bool(found.swings)
            and found.base.profit is not None
            and all(map(_has_its_figures, solves_of(found)))
            and all(limit.added > 0 for limit in found.limits)
        )
    if isinstance(found, Stress):
        return (
            all((found.rule, found.ranges, found.draws, found.plans))
            and all(len(draw) == len(found.ranges) for draw in found.draws)
            and all(len(plan.outcomes) == len(found.draws) for plan in found.plans)
            and all(_has_its_figures(outcome) for plan in found.plans for outcome in plan.outcomes)
        )
    rivals = [seller.name for seller in found.sellers if seller.kind != "ours"]
    return (
        None not in (found.before.profit, found.after.profit)
        and rivals == [rival.name for rival in scenario.competitors]
        and len(rivals) + len(found.plan.units) <= len(found.sellers) > 0
    )


def _has_its_figures(solve: Best | Outcome) -> bool:
    if solve.profit is None:
        return solve.status != "optimal"
    return None not in (solve.saving, solve.baseline if isinstance(solve, Best) else solve.baseline_profit)


def _numbers(value: Any, name: str = "") -> Iterator[tuple[str, float]]:
    """Each with the name of its field."""
    if isinstance(value, int | float):
        yield name, value
    elif is_dataclass(value):
        for field in fields(value):
            yield from _numbers(getattr(value, field.name), field.name)
    elif isinstance(value, tuple | dict):
        for part in value.values() if isinstance(value, dict) else value:
            yield from _numbers(part, name)
