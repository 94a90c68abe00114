"""The columns of a plan: which decisions a scenario has, and what they are called in every file."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property, lru_cache

from greenprofit_moo.scenario._offers import finished_items, offers_of
from greenprofit_moo.scenario._periods import periods_of
from greenprofit_moo.scenario._schema import TWIN_OFFERS, Scenario

OBJECTIVES = ("profit", "saving")
GROUPS = ("price", "units", "buyback_price", "takeback", "run", "buy", "sell", "stock", "recycle")
COUNTS = ("units", "takeback", "run", "buy", "sell", "stock")
"""The groups in whole units. The others follow from them."""


def column_label(group: str, name: str, period: str | None, has_twins: bool) -> str:
    is_twin = has_twins and group in ("price", "units") and name in TWIN_OFFERS
    return f"{group}{'_' if is_twin else ':'}{name}" + ("" if period is None else f"@{period}")


@dataclass(frozen=True, eq=False)
class Columns:
    """Profit and saving, then the same groups once for each period."""

    names: Mapping[str, tuple[str, ...]]
    """The offers, grades, operations or items of each group."""
    periods: tuple[str | None, ...]
    """A scenario without periods has one, named None."""
    has_twins: bool
    """Whether `product` is used, so that its offers have the short column names."""

    @cached_property
    def slices(self) -> dict[str, slice]:
        """Where each group lies among the columns of one period."""
        slices, start = {}, 0
        for group in GROUPS:
            slices[group] = slice(start, start := start + len(self.names[group]))
        return slices

    def __len__(self) -> int:
        """Without making the labels, of which a catalogue has a million."""
        return len(OBJECTIVES) + len(self.periods) * sum(len(self.names[group]) for group in GROUPS)

    @cached_property
    def labels(self) -> list[str]:
        return [
            *OBJECTIVES,
            *(
                column_label(group, name, period, self.has_twins)
                for period in self.periods
                for group in GROUPS
                for name in self.names[group]
            ),
        ]

    @cached_property
    def groups(self) -> list[str]:
        """The group of each column."""
        return [*OBJECTIVES, *[group for group in GROUPS for _ in self.names[group]] * len(self.periods)]

    @property
    def headline(self) -> list[str]:
        """The objectives, and what is sold at which price."""
        shown = (*OBJECTIVES, "price", "units")
        return [label for label, group in zip(self.labels, self.groups, strict=True) if group in shown]


@lru_cache(maxsize=8)
def columns_of(scenario: Scenario) -> Columns:
    """An item that can be bought, sold or stored in one period has that column in all."""

    def items_with(field: str) -> tuple[str, ...]:
        lists = {id(period.items): period.items for period in periods_of(scenario)}.values()
        having = {item.name for items in lists for item in items if getattr(item, field) is not None}
        return tuple(item.name for item in scenario.items if item.name in having)

    offers, finished = tuple(offer.name for offer in offers_of(scenario)), finished_items(scenario)
    grades = tuple(grade.name for grade in scenario.grades)
    names = {
        "price": offers,
        "units": offers,
        "buyback_price": grades,
        "takeback": grades,
        "run": tuple(operation.name for operation in scenario.operations),
        "buy": items_with("purchase_cost"),
        "sell": items_with("sale_price"),
        "stock": items_with("holding_cost") if scenario.periods else (),
        "recycle": tuple(item.name for item in scenario.items if item.name not in finished),
    }
    return Columns(
        names, tuple(period.name for period in scenario.periods) or (None,), bool(scenario.product)
    )
