"""What kind of business a scenario describes, so that reports speak of what it does and of nothing else."""

from dataclasses import dataclass
from functools import lru_cache

from greenprofit_moo.analysis._opening_stock import without_opening_stock
from greenprofit_moo.model._columns import columns_of
from greenprofit_moo.model._plan import Plan, PlanTable
from greenprofit_moo.scenario._offers import offers_of
from greenprofit_moo.scenario._schema import Scenario

_TWINS = {"new": "New", "reman": "Remanufactured"}


@dataclass(frozen=True)
class Business:
    scenario: Scenario
    new: tuple[str, ...]
    """The names of the new offers."""
    rebuilt: tuple[str, ...]
    labels: dict[str, str]
    """What each offer is called in a table or a legend, in the order of a plan's columns."""
    has_twins: bool
    sells_spares: bool
    activity: str | None
    """What a plan may do and the baseline does not. None if there is nothing but new offers."""

    @property
    def baseline(self) -> str:
        """As in "beats new-only"."""
        return "new-only" if self.new else "doing nothing"

    @property
    def baseline_label(self) -> str:
        return "New only" if self.new else "Do nothing"

    @property
    def baseline_title(self) -> str:
        return "New-only baseline" if self.new else "Doing nothing"

    def in_sentence(self, offer: str) -> str:
        """As in "sells 40 remanufactured"."""
        return self.labels[offer].lower() if self.has_twins and offer in _TWINS else offer

    def new_units(self, plan: Plan) -> int:
        return sum(plan.units[name] for name in self.new)

    def rebuilt_units(self, plan: Plan) -> int:
        return sum(plan.units[name] for name in self.rebuilt)

    def from_stock(self, plan: Plan) -> tuple[int, int]:
        """The rebuilt units and the spare parts that the plan sells from the opening stock."""
        whole = PlanTable.from_plans(self.scenario, [plan])
        rest = without_opening_stock(whole)
        units, spares = (int((whole.group(group) - rest.group(group)).sum()) for group in ("units", "sell"))
        return units, spares

    def is_active_in(self, plan: Plan) -> bool:
        """Whether the plan does any of the `activity`. Selling off the opening stock is none."""
        units, spares = self.from_stock(plan)
        if self.rebuilt:
            return self.rebuilt_units(plan) > units
        if plan.run or plan.sell:
            return any(plan.run.values()) or sum(plan.sell.values()) > spares
        return any(plan.takeback.values())


@lru_cache(maxsize=8)
def business_of(scenario: Scenario) -> Business:
    offers, columns = offers_of(scenario), columns_of(scenario)
    rebuilt, sells_spares = tuple(offer.name for offer in offers if offer.item), bool(columns.names["sell"])
    activities = {
        "remanufacturing": rebuilt,
        "harvesting parts": sells_spares or scenario.operations,
        "takeback": scenario.grades,
    }
    labels = _TWINS if columns.has_twins else {}
    return Business(
        scenario=scenario,
        new=tuple(offer.name for offer in offers if not offer.item),
        rebuilt=rebuilt,
        labels={offer.name: labels.get(offer.name, offer.name) for offer in offers},
        has_twins=columns.has_twins,
        sells_spares=sells_spares,
        activity=next((activity for activity, possible in activities.items() if possible), None),
    )
