"""What the solvers return.

A field with a leading underscore is kept out of the public API. The package reads it through the functions
at the end of this file.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Literal, NamedTuple, overload

import numpy as np

from greenprofit_moo.model._columns import columns_of
from greenprofit_moo.model._plan import Plan, PlanTable
from greenprofit_moo.model._types import Floats
from greenprofit_moo.scenario._schema import Scenario

if TYPE_CHECKING:
    import pandas as pd

Status = Literal["optimal", "time_limit", "infeasible", "found", "not_found"]


class Snapshot(NamedTuple):
    """The archive's profits and savings, one plan a row, at one moment of a search."""

    evaluations: int
    seconds: float
    objectives: Floats


@dataclass(frozen=True, eq=False, repr=False)
class Front:
    """Plans of which none beats another on both objectives, from the most profitable to the greenest."""

    _plans: PlanTable
    baseline: Plan
    settings: Mapping[str, Any]
    seed: int
    evaluations: int
    seconds: float
    _history: tuple[Snapshot, ...] = ()
    _genomes: Floats | None = None
    """One for each plan; None in a front that was read from a folder."""

    @property
    def scenario(self) -> Scenario:
        return self._plans.scenario

    def __len__(self) -> int:
        return len(self._plans)

    @overload
    def __getitem__(self, index: int) -> Plan: ...

    @overload
    def __getitem__(self, index: slice) -> tuple[Plan, ...]: ...

    def __getitem__(self, index: int | slice) -> Plan | tuple[Plan, ...]:
        return tuple(self._plans.only(index)) if isinstance(index, slice) else self._plans[index]

    def __iter__(self) -> Iterator[Plan]:
        return iter(self._plans)

    def to_frame(self, *, long: bool = False) -> "pd.DataFrame":
        """One plan a row, with the columns of front.csv; if `long`, one row a decision and period."""
        return self._plans.to_long_frame() if long else self._plans.to_frame()

    def __repr__(self) -> str:
        first, last = self[0], self[-1]
        return (
            f"<Front of {self.scenario.name!r}: {len(self):,} plans, profit {first.profit:,.2f} to "
            f"{last.profit:,.2f}, saving {first.saving:,.2f} to {last.saving:,.2f}>"
        )

    def _repr_html_(self) -> str:
        return str(self.to_frame()[self._plans.columns.headline].to_html(max_rows=10, na_rep=""))


@dataclass(frozen=True)
class SweepPoint:
    """The best plan known with saving >= delta. Only the exact method gives a bound and a gap."""

    delta: float
    status: Status
    plan: Plan | None = None
    bound: float | None = None
    gap: float | None = None
    seconds: float = field(default=0.0, compare=False)


class Ceiling(NamedTuple):
    """No plan that saves s earns more than `height - saving_price * s`."""

    height: float
    saving_price: float

    def at(self, saving: float) -> float:
        return self.height - (self.saving_price * saving if self.saving_price else 0.0)


@dataclass(frozen=True, eq=False)
class BoundCurve:
    """A proven ceiling on profit at every saving, between the two ends of the exact front.

    No plan with saving >= s earns more than the line through the points (`saving`, `profit`) at s.
    Savings never fall and profits never rise; where a saving repeats, the ceiling drops there.
    """

    saving: Floats
    profit: Floats
    most_profit: tuple[float, float]
    """Profit and saving of the most profitable plan."""
    most_saving: tuple[float, float]
    """Profit and saving of the greenest plan."""

    def at(self, saving: Floats) -> Floats:
        # Reading the curve a little to the left takes the upper value where it drops.
        return np.interp(saving - 1e-9 * np.abs(saving), self.saving, self.profit, self.profit[0])


@dataclass(frozen=True, eq=False, repr=False)
class Sweep:
    """One point for each saving target, in the order asked for."""

    scenario: Scenario
    method: Literal["exact", "nsga2"]
    points: tuple[SweepPoint, ...]
    baseline: Plan
    settings: Mapping[str, Any]
    seconds: float
    seed: int | None = None
    evaluations: int = 0
    _curve: BoundCurve | None = None
    _ceilings: tuple[Ceiling, ...] = ()
    """What a catalogue's targets have proven about all others."""

    def __len__(self) -> int:
        return len(self.points)

    def __getitem__(self, index: int) -> SweepPoint:
        return self.points[index]

    def __iter__(self) -> Iterator[SweepPoint]:
        return iter(self.points)

    def to_frame(self, *, long: bool = False) -> "pd.DataFrame":
        """One target a row, with the columns of its CSV file; if `long`, one row a decision and period."""
        import pandas as pd

        names = ["delta", "status", "bound", "gap"] if self.method == "exact" else ["delta", "status"]
        head = pd.DataFrame([[getattr(point, name) for name in names] for point in self], columns=names)
        head = head.astype({name: float for name in names if name != "status"})
        if long:
            return head.reset_index(names="plan").merge(table_of(self).to_long_frame(), on="plan")
        return pd.concat([head, table_of(self).to_frame()], axis=1)

    def __repr__(self) -> str:
        statuses = [point.status for point in self]
        counts = ", ".join(f"{statuses.count(status)} {status}" for status in dict.fromkeys(statuses))
        return f"<Sweep of {self.scenario.name!r} by {self.method}: {counts or 'no targets'}>"

    def _repr_html_(self) -> str:
        columns = columns_of(self.scenario)
        details = set(columns.labels) - set(columns.headline)
        return str(self.to_frame().drop(columns=list(details)).to_html(max_rows=30, na_rep="", index=False))


@dataclass(frozen=True)
class PeriodByPeriod:
    """What comes of planning each period in turn for its own best profit, with no thought for the next."""

    plan: Plan
    """All periods joined, and valued as any other plan."""
    gap: float | None
    """The most that a period's own profit may fall short of its best, as a gap; None if not known."""
    seconds: float = field(default=0.0, compare=False)


@dataclass(frozen=True, eq=False)
class Run:
    """Both methods' answers to one scenario, at the same saving targets."""

    front: Front
    exact: Sweep
    heuristic: Sweep
    curve: BoundCurve
    period_by_period: PeriodByPeriod | None = None


class Interrupted(KeyboardInterrupt):
    """Ctrl-C stopped a solver. `partial` holds what was finished."""

    def __init__(self, partial: Front | Sweep) -> None:
        super().__init__()
        self.partial = partial


def table_of(result: Front | Sweep) -> PlanTable:
    """A sweep has one row for each target, which is NaN where there is no plan."""
    if isinstance(result, Front):
        return result._plans
    return PlanTable.from_plans(result.scenario, [point.plan for point in result])


def history_of(front: Front) -> tuple[Snapshot, ...]:
    return front._history


def genomes_of(front: Front) -> Floats | None:
    return front._genomes


def known_curve(sweep: Sweep) -> BoundCurve | None:
    """The sweep's bound curve, if that has been solved."""
    return sweep._curve
