"""Plans: one with names for people, and many as a table for code."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from greenprofit_moo.model._columns import COUNTS, GROUPS, OBJECTIVES, Columns, column_label, columns_of
from greenprofit_moo.model._types import Floats
from greenprofit_moo.scenario._schema import TWIN_OFFERS, Scenario

if TYPE_CHECKING:
    import pandas as pd

_SHORT_NAMES = ("price_new", "price_reman", "units_new", "units_reman")
_PRICED = {"price": "units", "buyback_price": "takeback"}


@dataclass(frozen=True)
class PeriodPlan:
    """The decisions of one period, each by name. An offer that is not on the market has the price None."""

    price: Mapping[str, float | None]
    units: Mapping[str, int]
    buyback_price: Mapping[str, float] = field(repr=False)
    takeback: Mapping[str, int] = field(repr=False)
    run: Mapping[str, int] = field(repr=False)
    buy: Mapping[str, int] = field(repr=False)
    sell: Mapping[str, int] = field(repr=False)
    stock: Mapping[str, int] = field(repr=False)
    recycle: Mapping[str, float] = field(repr=False)


@dataclass(frozen=True, repr=False)
class Plan:
    """Prices and quantities, each by name. An offer that is not on the market has the price None.

    `price_new` and its kin are those of the two offers that `product` stands for; without it they are None.
    With periods, quantities are totals and prices are means over the units; `periods` has each one's own.
    """

    profit: float
    saving: float
    price_new: float | None
    price_reman: float | None
    units_new: int | None
    units_reman: int | None
    buyback_price: Mapping[str, float]
    takeback: Mapping[str, int]
    run: Mapping[str, int]
    buy: Mapping[str, int]
    recycle: Mapping[str, float]
    price: Mapping[str, float | None] = field(default_factory=dict)
    units: Mapping[str, int] = field(default_factory=dict)
    sell: Mapping[str, int] = field(default_factory=dict)
    stock: Mapping[str, int] = field(default_factory=dict)
    periods: Mapping[str, PeriodPlan] = field(default_factory=dict)

    def __post_init__(self) -> None:
        # A plan that is built or replaced through the short names must agree with its mappings.
        if self.units_new is not None:
            twins = [name for name in TWIN_OFFERS if name in self.units or not self.units]
            for group in ("price", "units"):
                short = {name: getattr(self, f"{group}_{name}") for name in twins}
                object.__setattr__(self, group, {**getattr(self, group), **short})

    def to_dict(self) -> dict[str, Any]:
        """The plan as one row of a result file."""
        row: dict[str, Any] = {"profit": self.profit, "saving": self.saving}
        for period, decisions in self.periods.items() or [(None, self)]:
            for group in GROUPS:
                for name, value in getattr(decisions, group).items():
                    row[column_label(group, name, period, self.units_new is not None)] = value
        return row

    def __repr__(self) -> str:
        only_twins = self.units_new is not None and tuple(self.units) == TWIN_OFFERS
        names = (*OBJECTIVES, *(_SHORT_NAMES if only_twins else ("price", "units")))
        return f"Plan({', '.join(f'{name}={getattr(self, name)!r}' for name in names)})"


@dataclass(frozen=True, eq=False)
class PlanTable:
    """One plan a row, in the order of its `columns`. An empty price is NaN."""

    scenario: Scenario
    values: Floats

    @classmethod
    def blank(cls, scenario: Scenario, count: int) -> "PlanTable":
        """All NaN, to be filled through `objectives` and `group`."""
        return cls(scenario, np.full((count, len(columns_of(scenario))), np.nan))

    @classmethod
    def from_plans(cls, scenario: Scenario, plans: "list[Plan | None]") -> "PlanTable":
        """A missing plan becomes a row of NaN."""
        table = cls.blank(scenario, len(plans))
        for row, plan in enumerate(plans):
            if plan is None:
                continue
            table.objectives[row] = plan.profit, plan.saving
            decisions: Mapping[Any, Plan | PeriodPlan] = plan.periods or {None: plan}
            for at, period in enumerate(table.columns.periods):
                for group, names in table.columns.names.items() if period in decisions else ():
                    values = list(map(getattr(decisions[period], group).get, names))
                    table.group(group)[row, at] = np.array(values, dtype=float)
        return table

    @cached_property
    def columns(self) -> Columns:
        return columns_of(self.scenario)

    @property
    def objectives(self) -> Floats:
        """Profit and saving, one plan a row."""
        return self.values[:, :2]

    @property
    def profit(self) -> Floats:
        return self.values[:, 0]

    @property
    def saving(self) -> Floats:
        return self.values[:, 1]

    def group(self, group: str) -> Floats:
        """A view: plans by periods by the names of a group, such as "run"."""
        decisions, periods = self.values[:, 2:], len(self.columns.periods)
        by_period = decisions.reshape(len(self), periods, decisions.shape[1] // periods)
        return by_period[:, :, self.columns.slices[group]]

    def totals(self, group: str) -> Floats:
        """Plans by names: quantities summed over the periods, and prices as means over the units."""
        values = self.group(group)
        if values.shape[1] == 1 or group not in _PRICED:
            return values.sum(axis=1)
        units = self.group(_PRICED[group])
        paid, total = (np.nan_to_num(values) * units).sum(axis=1), units.sum(axis=1)
        return np.divide(paid, total, out=values[:, 0].copy(), where=total > 0)

    def only(self, rows: Any) -> "PlanTable":
        """The plans that a slice, a mask or a list of indices selects."""
        return PlanTable(self.scenario, self.values[rows])

    def __len__(self) -> int:
        return len(self.values)

    def __iter__(self) -> Iterator[Plan]:
        return (self[index] for index in range(len(self)))

    def __getitem__(self, index: int) -> Plan:
        one, columns = self.only([index]), self.columns
        totals = {group: self._by_name(group, one.totals(group)[0]) for group in GROUPS}
        periods = {
            period: PeriodPlan(**{group: self._by_name(group, one.group(group)[0, at]) for group in GROUPS})
            for at, period in enumerate(columns.periods)
            if period is not None
        }
        short: dict[str, Any] = {}
        for name in TWIN_OFFERS:
            short[f"price_{name}"] = totals["price"].get(name) if columns.has_twins else None
            short[f"units_{name}"] = totals["units"].get(name, 0) if columns.has_twins else None
        return Plan(*one.objectives[0].tolist(), **short, **totals, periods=periods)  # type: ignore[misc]

    def _by_name(self, group: str, values: Floats) -> Any:
        kind = int if group in COUNTS else float
        if (np.abs(values) < 2**62).all():
            numbers = values.astype(np.int64 if kind is int else float).tolist()
        else:
            numbers = [None if math.isnan(value) else kind(value) for value in values.tolist()]
        return dict(zip(self.columns.names[group], numbers, strict=True))

    def to_frame(self) -> "pd.DataFrame":
        """Counts are integers: nullable ones if a row has no plan."""
        import pandas as pd

        is_count = np.array([group in COUNTS for group in self.columns.groups])
        places, counts = np.arange(len(is_count)), self.values[:, is_count]
        blocks = [
            pd.DataFrame(self.values[:, ~is_count], columns=places[~is_count]),
            pd.DataFrame(counts, columns=places[is_count], dtype="Int64")
            if np.isnan(self.profit).any()
            else pd.DataFrame(counts.astype(np.int64), columns=places[is_count]),
        ]
        return pd.concat(blocks, axis=1).sort_index(axis=1).set_axis(self.columns.labels, axis=1)

    def to_long_frame(self) -> "pd.DataFrame":
        """One row for each plan, period and decision. `plan` is the plan's index; NaN rows are left out."""
        import pandas as pd

        columns, rows = self.columns, np.flatnonzero(~np.isnan(self.profit))
        plans = pd.DataFrame({"plan": rows, "profit": self.profit[rows], "saving": self.saving[rows]})
        decisions = pd.DataFrame(
            [
                (at, group, name)
                for at in columns.periods
                for group in GROUPS
                for name in columns.names[group]
            ],
            columns=["period", "decision", "name"],
        )
        return plans.merge(decisions, how="cross").assign(value=self.values[rows, len(OBJECTIVES) :].ravel())
