"""Plans: one with names for people, and many as a table for code."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from greenprofit_moo.model._types import Floats
from greenprofit_moo.scenario._schema import Scenario

if TYPE_CHECKING:
    import pandas as pd

HEADLINE = ("profit", "saving", "price_new", "price_reman", "units_new", "units_reman")
_WHOLE = ("units_new", "units_reman", "takeback", "run", "buy")


@dataclass(frozen=True)
class Plan:
    """Prices and quantities for one period. A product that is not on the market has the price None."""

    profit: float
    saving: float
    price_new: float | None
    price_reman: float | None
    units_new: int
    units_reman: int
    buyback_price: Mapping[str, float] = field(repr=False)
    takeback: Mapping[str, int] = field(repr=False)
    run: Mapping[str, int] = field(repr=False)
    buy: Mapping[str, int] = field(repr=False)
    recycle: Mapping[str, float] = field(repr=False)

    def to_dict(self) -> dict[str, Any]:
        """The plan as one row of a result file."""
        row = {name: getattr(self, name) for name in HEADLINE}
        for group in ("buyback_price", "takeback", "run", "buy", "recycle"):
            row.update({f"{group}:{name}": value for name, value in getattr(self, group).items()})
        return row


def group_names(scenario: Scenario) -> dict[str, list[str]]:
    """The names in each group of a plan's columns, in the columns' order."""
    grades = [grade.name for grade in scenario.grades]
    return {
        "buyback_price": grades,
        "takeback": grades,
        "run": [operation.name for operation in scenario.operations],
        "buy": [item.name for item in scenario.items if item.purchase_cost is not None],
        "recycle": [item.name for item in scenario.items if item.name != scenario.product.item],
    }


def plan_columns(scenario: Scenario) -> list[str]:
    groups = group_names(scenario)
    return [*HEADLINE, *(f"{group}:{name}" for group, names in groups.items() for name in names)]


@dataclass(frozen=True, eq=False)
class PlanTable:
    """One plan a row, in the order of `plan_columns`. An empty price is NaN."""

    scenario: Scenario
    values: Floats

    @classmethod
    def from_columns(cls, scenario: Scenario, **columns: Floats) -> "PlanTable":
        """From a vector for each HEADLINE name and a matrix (plans by names) for each group."""
        return cls(scenario, np.column_stack([columns[name] for name in (*HEADLINE, *group_names(scenario))]))

    @classmethod
    def from_plans(cls, scenario: Scenario, plans: "list[Plan | None]") -> "PlanTable":
        """A missing plan becomes a row of NaN."""
        columns = plan_columns(scenario)
        rows = [{} if plan is None else plan.to_dict() for plan in plans]
        values = np.array([[row.get(column) for column in columns] for row in rows], dtype=float)
        return cls(scenario, values.reshape(len(plans), len(columns)))

    @cached_property
    def _groups(self) -> dict[str, tuple[list[str], slice]]:
        groups, start = {}, len(HEADLINE)
        for group, names in group_names(self.scenario).items():
            groups[group] = (names, slice(start, start + len(names)))
            start += len(names)
        return groups

    def column(self, name: str) -> Floats:
        """A vector for a HEADLINE name; a matrix, plans by names, for a group such as "run"."""
        return self.values[:, HEADLINE.index(name) if name in HEADLINE else self._groups[name][1]]

    @property
    def objectives(self) -> Floats:
        """Profit and saving, one plan a row."""
        return self.values[:, :2]

    def __len__(self) -> int:
        return len(self.values)

    def __iter__(self) -> Iterator[Plan]:
        return (self[index] for index in range(len(self)))

    def __getitem__(self, index: int) -> Plan:
        row = self.values[index].tolist()
        fields: dict[str, Any] = {
            name: None if math.isnan(value) else int(value) if name in _WHOLE else value
            for name, value in zip(HEADLINE, row, strict=False)
        }
        for group, (names, where) in self._groups.items():
            fields[group] = dict(zip(names, map(int if group in _WHOLE else float, row[where]), strict=True))
        return Plan(**fields)

    def to_frame(self) -> "pd.DataFrame":
        """Counts are integers: nullable ones if a row has no plan."""
        import pandas as pd

        gaps = bool(np.isnan(self.column("profit")).any())
        columns = {}
        for name, values in zip(plan_columns(self.scenario), self.values.T, strict=True):
            if name.partition(":")[0] in _WHOLE:
                values = pd.array(values, dtype="Int64") if gaps else values.astype(np.int64)
            columns[name] = values
        return pd.DataFrame(columns)
