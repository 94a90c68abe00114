"""What the three analyses share: jobs for workers, and one solve with what it proves."""

import json
import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache, partial
from typing import Any, Literal, NamedTuple

from pydantic import TypeAdapter

from greenprofit_moo.analysis._business import business_of
from greenprofit_moo.analysis._wording import Measure, decimals_for
from greenprofit_moo.errors import AuditError, Fault, InputError
from greenprofit_moo.exact.blocks._solver import is_catalogue
from greenprofit_moo.model._baseline import baseline_is_feasible, baseline_of
from greenprofit_moo.model._compiled import model_of
from greenprofit_moo.model._outcomes import SweepPoint
from greenprofit_moo.model._plan import Plan
from greenprofit_moo.model._targets import DEFAULT_GAP
from greenprofit_moo.scenario._load import load
from greenprofit_moo.scenario._scaling import is_quota_out_of_reach
from greenprofit_moo.scenario._schema import Scenario
from greenprofit_moo.scenario.document._plain import to_document
from greenprofit_moo.solve import solve_sweep

Record = dict[str, Any]
Do = Callable[[str, "list[partial[Record]]"], list[Record]]
"""Does the jobs of a named stage, and returns their records in order. A failed job's has only "error"."""

Status = Literal["optimal", "time_limit", "infeasible", "quota", "impossible", "failed"]
"""The last three: no price meets the quota; the values make no scenario; the solver broke down."""

CATALOGUE_GAP = 0.01
"""A catalogue's first plan is mostly well within it, and a closer one takes many times as long."""
_ROUNDING = 1e-9


class Effort(NamedTuple):
    """For each solve."""

    gap: float
    time_limit: float | None


@dataclass(frozen=True)
class Best:
    """The most profitable plan of one variant of the scenario. Without a plan, the figures are None."""

    status: Status
    profit: float | None = None
    saving: float | None = None
    bound: float | None = None
    baseline: float | None = None
    """The baseline's profit."""
    pays: bool | None = None
    """None unless a plan shows that the activity pays, or the solve left nothing open."""
    note: str = ""
    is_rough: bool = False
    """A catalogue's solve that left a gap, in which the whole profit of a small product can hide."""

    @property
    def gain(self) -> float | None:
        return None if self.profit is None or self.baseline is None else self.profit - self.baseline

    @property
    def doubt(self) -> float:
        """How much more the optimum may earn."""
        if self.bound is None or self.profit is None:
            return math.inf if self.is_unfinished else 0.0
        return self.bound - self.profit + _ROUNDING * abs(self.profit)

    @property
    def is_unfinished(self) -> bool:
        return self.status == "time_limit"

    @property
    def is_open(self) -> bool:
        """A difference within its gap is not known to be none."""
        return self.is_unfinished or self.is_rough


def in_blocks(scenario: Scenario) -> bool:
    """Whether it is solved as a catalogue."""
    return is_catalogue(model_of(scenario))


def as_text(scenario: Scenario) -> str:
    """How a job carries its scenario, so that a worker loads it once."""
    return json.dumps(to_document(scenario))


@lru_cache(maxsize=2)
def from_text(text: str) -> Scenario:
    return load(json.loads(text))


def solved(scenario: Scenario, target: float | None, effort: Effort) -> SweepPoint:
    targets = None if target is None else [target]
    return solve_sweep(scenario, targets, steps=1, workers=1, **effort._asdict())[0]


def best_of(scenario: Scenario, point: SweepPoint) -> Best:
    plan, baseline = point.plan, baseline_of(scenario).profit
    status: Any = point.status
    if plan is None:
        return Best(status, baseline=baseline, pays=False if status == "infeasible" else None)
    # A baseline that breaks a rule is no rival. Then the activity pays if the best plan has it.
    is_better = beats(plan.profit, baseline) if baseline_is_feasible(scenario) else status == "optimal"
    pays = business_of(scenario).is_active_in(plan) and is_better
    is_rough = (point.gap or 0) > DEFAULT_GAP and in_blocks(scenario)
    verdict = None if not pays and (is_rough or status == "time_limit") else pays
    return Best(status, plan.profit, plan.saving, point.bound, baseline, verdict, is_rough=is_rough)


def beats(profit: float, other: float) -> bool:
    return profit > other + _ROUNDING * abs(other)


def refused(error: InputError) -> Best:
    fault = error.faults[0]
    return Best(
        "quota" if is_quota_out_of_reach(error) else "impossible", note=f"{fault.place}: {fault.problem}"
    )


def effect(difference: float, after: Best, before: Best) -> float | None:
    """If the gaps of the solves could account for the difference: 0, or None if one of them is open."""
    if after.is_open or before.is_open:
        least, most = proven_range(difference, after, before)
        return None if least <= 0 <= most else difference
    return difference if abs(difference) > after.doubt + before.doubt else 0.0


def proven_range(difference: float, after: Best, before: Best) -> tuple[float, float]:
    """The least and the most that the difference between the two optima can be."""
    return difference - before.doubt, difference + after.doubt


def needed(record: Record) -> Record:
    """The record of a job without which there is no answer at all."""
    if "error" in record:
        raise AuditError(f"A solve failed. {record['error']}")
    return record


def no_plan(status: str, target: float | None, when: str = "") -> InputError:
    if status == "infeasible":
        return InputError(
            Fault(f"--delta {target:.12g}", f"no plan saves so much{when}.", "Give a lower one.")
        )
    return InputError(Fault("--time-limit", f"no plan was found in time{when}.", "Give more seconds."))


def plan_in(record: Record) -> Plan:
    return TypeAdapter(Plan).validate_python(record["plan"])


def measure(unit: str, *amounts: float | None) -> Measure:
    return Measure(unit, decimals_for(max((abs(amount or 0) for amount in amounts), default=0)))
