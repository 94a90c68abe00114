"""The Scenario and its parts.

Each field's meaning, unit, range and default stand here once. The checks, the workbook's notes, the
JSON Schema and docs/scenario.md all derive from them. In a unit, "money" and "impact" are the scenario's own.
"""

from collections.abc import Mapping
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BaseModel, ConfigDict, Field, PlainSerializer, PrivateAttr

from greenprofit_moo.scenario._frozen import FrozenAmounts


def _about(meaning: str, unit: str = "", default: Any = ..., **limits: Any) -> Any:
    return Field(default, description=meaning, json_schema_extra={"unit": unit} if unit else None, **limits)


def _without_zeros(amounts: Mapping[str, float]) -> FrozenAmounts:
    return FrozenAmounts({name: amount for name, amount in amounts.items() if amount})


_Size = Annotated[float, Field(ge=0)]
_Chance = Annotated[float, Field(ge=0, le=1)]
_Amounts = Annotated[Mapping[str, _Size], AfterValidator(_without_zeros), PlainSerializer(dict)]
_Sizes = Annotated[Mapping[str, _Size], AfterValidator(FrozenAmounts), PlainSerializer(dict)]
_Chances = Annotated[Mapping[str, _Chance], AfterValidator(FrozenAmounts), PlainSerializer(dict)]
_Numbers = Annotated[
    Mapping[str, Annotated[float, Field()]], AfterValidator(FrozenAmounts), PlainSerializer(dict)
]
_NONE = FrozenAmounts({})


class Record(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False, defer_build=True)


class Units(Record):
    currency: str = _about("The unit of money. Only a label: nothing is converted.", default="USD")
    impact: str = _about("The unit of environmental impact. Only a label.", default="kg CO2e")


class Product(Record):
    item: str = _about("The item that is the finished remanufactured product.")
    performance: float = _about("How good the product is, on the same scale as the competitors.", ge=0)
    reman_performance: float | None = _about(
        "The remanufactured product's performance. Blank: the same as the new one's.", default=None, ge=0
    )
    new_cost: float = _about(
        "Whole cost of a new unit: parts, assembly and distribution.", "money/unit", ge=0
    )
    new_impact: float = _about(
        "Whole impact of a new unit, which a remanufactured one avoids.", "impact/unit"
    )
    distribution_cost: float = _about("Cost to distribute a remanufactured unit.", "money/unit", 0.0)
    distribution_impact: float = _about("Impact of distributing a remanufactured unit.", "impact/unit", 0.0)
    fixed_cost: float = _about("Paid in each period in which remanufactured units sell.", "money", 0.0, ge=0)

    _derived: frozenset[str] = PrivateAttr(frozenset())
    """The fields that were worked out from the parts. They are not saved, so that they follow a change."""


NEW_OFFER, REMAN_OFFER = TWIN_OFFERS = ("new", "reman")
"""The offers that `product` stands for."""


class Offer(Record):
    name: str = _about("Something that we sell. With `product`, the names new and reman amend its two.")
    performance: float | None = _about(
        "Required: how good it is, on the same scale as the competitors.", default=None, ge=0
    )
    item: str | None = _about(
        "The finished item that a sale takes, or a product of `parts`. "
        "With it the offer is remanufactured, without it new.",
        default=None,
    )
    cost: float | None = _about(
        "The whole cost of a new unit, or the distribution of a remanufactured one. Blank: 0.",
        "money/unit",
        None,
    )
    impact: float | None = _about("Impact of a unit sold. Blank: 0.", "impact/unit", None)
    avoided_impact: float | None = _about("Impact that a unit sold avoids. Blank: 0.", "impact/unit", None)
    fixed_cost: float | None = _about("Paid in each period in which it sells. Blank: 0.", "money", None, ge=0)
    capacity: float | None = _about("The most units sold in a period. Blank: no limit.", "units", None, ge=0)
    min_price: float = _about("The lowest price allowed.", "money/unit", 0.0, ge=0)
    max_price: float | None = _about("The highest price allowed. Blank: no limit.", "money/unit", None, ge=0)
    price_step: float | None = _about(
        "Allowed prices are min_price plus whole steps. Blank: any price.", "money/unit", None, gt=0
    )
    below: str | None = _about(
        "An offer of the same market whose price this one may not exceed.", default=None
    )
    min_discount: float = _about(
        "With below: the least discount on that offer's price, while both sell.", "share", 0.0, ge=0, lt=1
    )
    market: str | None = _about("A label. Offers, segments and competitors that share it meet.", default=None)
    product: str | None = _about("A label. Grades that share it supply this offer's cores.", default=None)
    appeal: float = _about("Added to its utility in logit segments.", default=0.0)
    drop: bool = _about("Remove this offer of `product`, or of the base with extends.", default=False)


class Takeback(Record):
    discard_impact: float = _about("Impact of a used unit that its owner throws away.", "impact/unit", 0.0)
    minimum_rate: float = _about(
        "Quota: the share of all available used units that must be taken back.", "share", 0.0, ge=0, le=1
    )


class Grade(Record):
    name: str = _about("A quality level of used units.")
    item: str = _about("The item that a used unit of this grade is.")
    available: float = _about("Used units of this grade that their owners could return.", "units", ge=0)
    impact: float = _about("Impact of taking one unit back.", "impact/unit", 0.0)
    full_takeback_price: float | None = _about(
        "The buyback price at which all come back; returns rise in a straight line up to it. "
        "Give this or a response curve, or let calibrate fit one.",
        "money/unit",
        None,
        gt=0,
    )
    response: tuple[tuple[float, float], ...] | None = _about(
        "[price, rate] points of the share that comes back: straight between them, flat beyond both ends.",
        default=None,
    )
    min_price: float = _about("The lowest buyback price allowed.", "money/unit", 0.0, ge=0)
    max_price: float | None = _about(
        "The highest buyback price allowed. Blank: no limit.", "money/unit", None, ge=0
    )
    price_step: float | None = _about(
        "Allowed buyback prices are min_price plus whole steps. Blank: any price.", "money/unit", None, gt=0
    )
    product: str | None = _about(
        "A label. Its used units are cores for offers that share it. "
        "With several products in `parts`: its product's name.",
        default=None,
    )


class ResponsePoint(Record):
    price: float = _about("A buyback price. Prices rise from point to point.", "money/unit", ge=0)
    rate: float = _about("The share that comes back at this price. It never falls.", "share", ge=0, le=1)


class Segment(Record):
    name: str = _about("A group of buyers with the same tastes.")
    size: float = _about("Buyers in the segment.", "buyers", ge=0)
    demand: Literal["linear", "logit"] = _about("The segment's demand model.", default="linear")
    critical_price: float | None = _about(
        "Linear demand, required unless you calibrate: the price from which nobody buys.",
        "money/unit",
        None,
        gt=0,
    )
    reman_factor: float | None = _about(
        "Linear demand, with critical_price: a remanufactured product's utility as a share of a new one's.",
        "share",
        None,
        ge=0,
    )
    outside_utility: float = _about("Linear demand: the utility of buying nothing.", default=0.0, ge=0)
    price_coefficient: float | None = _about(
        "Logit demand, required unless you calibrate: utility of one more unit of price. It is negative.",
        "utility/money",
        None,
        lt=0,
    )
    performance_coefficient: float = _about("Logit demand: utility of one unit of performance.", default=0.0)
    reman_coefficient: float = _about("Logit demand: utility of being remanufactured.", default=0.0)
    no_purchase_utility: float = _about("Logit demand: the utility of buying nothing.", default=0.0)
    market: str | None = _about("A label: the market in which it buys.", default=None)


DEMAND_FIELDS = {
    "linear": ("critical_price", "reman_factor", "outside_utility"),
    "logit": ("price_coefficient", "performance_coefficient", "reman_coefficient", "no_purchase_utility"),
}
"""A model's fields that have no default are required of its segments.

The first sets the reaction to price, and is blank in a segment that is still to be calibrated.
"""


class Competitor(Record):
    name: str = _about("A rival product.")
    performance: float = _about("How good it is, on the same scale as our product.", ge=0)
    price: float = _about("Its selling price.", "money/unit", ge=0)
    remanufactured: bool = _about("Whether it is remanufactured.", default=False)
    market: str | None = _about("A label: the market in which it sells.", default=None)
    appeal: float = _about("Added to its utility in logit segments.", default=0.0)
    cost: float | None = _about(
        "Its cost for a unit, with which it answers our prices in `equilibrium`. Blank: it never reacts.",
        "money/unit",
        None,
        ge=0,
    )


class Item(Record):
    name: str = _about("A product, assembly or part in one condition.")
    recycling_cost: float = _about(
        "Cost to recycle one that is left over. Negative: income.", "money/unit", 0.0
    )
    recycling_impact: float = _about("Impact of recycling one. Negative: a credit.", "impact/unit", 0.0)
    purchase_cost: float | None = _about(
        "Price of a new one. Blank: it cannot be bought.", "money/unit", None
    )
    purchase_impact: float = _about("Impact of making a new one.", "impact/unit", 0.0)
    purchase_limit: float | None = _about(
        "The most that can be bought. Blank: no limit.", "units", None, ge=0
    )
    sale_price: float | None = _about(
        "What one earns as a spare part. Blank: it is not sold.", "money/unit", None
    )
    sale_limit: float | None = _about(
        "The most that can be sold as spares. Blank: no limit.", "units", None, ge=0
    )
    sale_saving: float = _about("Impact that one sold as a spare avoids.", "impact/unit", 0.0)
    holding_cost: float | None = _about(
        "Cost to carry one into the next period. Blank: it is not stored.", "money/unit", None, ge=0
    )
    stock_limit: float | None = _about("The most that can be carried. Blank: no limit.", "units", None, ge=0)
    initial_stock: float = _about("Units in hand at the start of the first period.", "units", 0.0, ge=0)
    part_number: str | None = _about("Its number in your own systems, for the purchase list.", default=None)


class Resource(Record):
    name: str = _about("Something that operations share, such as labour hours.")
    capacity: float = _about("How much of it there is in the period.", ge=0)


class Operation(Record):
    name: str = _about("A step that turns items into other items.")
    cost: float = _about("Cost of one run.", "money/run", 0.0)
    impact: float = _about("Impact of one run.", "impact/run", 0.0)
    inputs: _Amounts = _about("What one run uses up, by item.", "units/run", _NONE)
    outputs: _Amounts = _about("What one run yields on average, by item.", "units/run", _NONE)
    capacity: float | None = _about("The most runs in the period. Blank: no limit.", "runs", None, ge=0)
    fixed_cost: float = _about("Paid in each period in which the operation runs.", "money", 0.0, ge=0)
    uses: _Amounts = _about("What one run draws, by resource.", "resource/run", _NONE)


STEPS = ("open", "recondition", "repair", "assemble", "refurbish", "test", "rework")
"""What can be done to a part."""
_STEPS = ", ".join(STEPS)


class Part(Item):
    name: str = _about(
        "The product, an assembly or a component. A part with several parents has a row for each."
    )
    parent: str | None = _about("The assembly that holds it. Blank for a product.", default=None)
    quantity: float = _about("How many of it one parent holds.", "units", 1.0, gt=0)
    works: _Chances = _about(
        "For a part directly in the product: its chance of working in a used unit, by grade.", "share", _NONE
    )
    works_in_faulty: float | None = _about(
        "For a part in an assembly: its chance of working if that assembly is faulty. "
        "In a working assembly it always works.",
        "share",
        None,
        ge=0,
        le=1,
    )
    open_cost: float = _about("Cost to take the product or the assembly apart.", "money/unit", 0.0)
    open_impact: float = _about("Impact of taking it apart.", "impact/unit", 0.0)
    recondition_cost: float | None = _about(
        "Cost to make a working one ready for use; 0 if that is free. Blank: it is not reused whole.",
        "money/unit",
        None,
    )
    recondition_impact: float = _about("Impact of reconditioning one.", "impact/unit", 0.0)
    repair_cost: float | None = _about(
        "Cost of one try at making a faulty one ready for use. Blank: it is not repaired.", "money/unit", None
    )
    repair_impact: float = _about("Impact of one try at repair.", "impact/unit", 0.0)
    repair_yield: float = _about("The share of repairs that succeed.", "share", 1.0, ge=0, le=1)
    assemble_cost: float = _about("Cost to put the product or the assembly together.", "money/unit", 0.0)
    assemble_impact: float = _about("Impact of putting it together.", "impact/unit", 0.0)
    consumable: bool = _about(
        "Whether it is always bought new, and never taken from a used unit.", default=False
    )
    upgrade_of: str | None = _about(
        "For a product: the product from which it is assembled, with its own parts added.", default=None
    )
    refurbish_cost: _Numbers = _about(
        "For a product: cost to refurbish a used unit whole, by grade. Blank: that grade is not refurbished.",
        "money/unit",
        _NONE,
    )
    refurbish_impact: float = _about("Impact of refurbishing one.", "impact/unit", 0.0)
    refurbish_yield: float = _about("The share of refurbishings that succeed.", "share", 1.0, ge=0, le=1)
    test_cost: float | None = _about(
        "Cost to test one after assembly or refurbishing; 0 if that is free. Blank: it is not tested.",
        "money/unit",
        None,
    )
    test_impact: float = _about("Impact of one test.", "impact/unit", 0.0)
    test_yield: float = _about("The share that passes the test.", "share", 1.0, ge=0, le=1)
    rework_cost: float | None = _about(
        "Cost of one try at reworking one that failed the test. Blank: it is recycled.", "money/unit", None
    )
    rework_impact: float = _about("Impact of one try at rework.", "impact/unit", 0.0)
    rework_yield: float = _about("The share of reworked ones that is tested again.", "share", 1.0, ge=0, le=1)
    hours: _Sizes = _about(
        f"What one run draws on the part's resource, by step: {_STEPS}.", "resource/run", _NONE
    )
    resource: str | None = _about("The resource that its hours draw on. Blank: the only one.", default=None)
    capacity: _Sizes = _about("The most runs of each operation in a period, by step.", "runs", _NONE)
    setup_cost: _Sizes = _about(
        "Paid for each operation in each period in which it runs, by step.", "money", _NONE
    )
    sale_price: float | None = _about(
        "What a working one from a used unit earns as a spare part. Blank: it is not sold.",
        "money/unit",
        None,
    )
    holding_cost: float | None = _about(
        "Cost to carry a finished product, or a part in any condition, into the next period. "
        "Blank: it is not stored.",
        "money/unit",
        None,
        ge=0,
    )
    stock_limit: float | None = _about(
        "The most that can be carried, in each condition. Blank: no limit.", "units", None, ge=0
    )
    initial_stock: float = _about("Ready ones in hand at the start of the first period.", "units", 0.0, ge=0)
    used_holding_cost: float | None = _about(
        "For a product: cost to carry a used unit into the next period. Blank: they are not stored.",
        "money/unit",
        None,
        ge=0,
    )
    used_stock_limit: float | None = _about(
        "The most used units of each grade that can be carried. Blank: no limit.", "units", None, ge=0
    )
    used_stock: _Sizes = _about("For a product: used units in hand at the start, by grade.", "units", _NONE)


BY_GRADE = ("works", "refurbish_cost", "used_stock")
BY_STEP = ("hours", "capacity", "setup_cost")
"""A part's fields that hold a number for each grade, and for each of STEPS."""
ROW_FIELDS = ("parent", "quantity", "works", "works_in_faulty")
"""These describe a part's place in one parent. Its other fields hold for all its rows."""


class Period(Record):
    name: str = _about("A period, such as Q1. They follow one another in the order listed.")
    set: _Numbers = _about("Numbers that hold for this period alone, by their --set paths.", default=_NONE)


class Return(Record):
    grade: str = _about("The grade in which the units become available.")
    offer: str = _about("The offer whose sales come back.")
    after: int = _about("Periods from the sale to the return.", "periods", ge=1)
    share: float = _about("The share of that period's sales that becomes available.", "share", ge=0, le=1)


class Observation(Record):
    name: str = _about("An offer (new or reman, with `product`), a competitor or a grade.")
    price: float = _about(
        "The price that was charged; for a grade, the one that was paid.", "money/unit", ge=0
    )
    units: float | None = _about(
        "Units sold or taken back in one period. Only a competitor's may be blank.", "units", None, ge=0
    )
    elasticity: float | None = _about(
        "The % by which its units change if its own price rises by 1%: negative for sales, positive for a "
        "grade. Blank: not known.",
        default=None,
    )
    when: str | None = _about(
        "For a history: a date such as 2025-03 or Q1 2025. The latest is today. Blank: today.", default=None
    )


class Uncertainty(Record):
    name: str = _about("Something that is not known well, in your own words.")
    path: str = _about("The --set path of its values, such as segments.*.size.")
    low: float = _about("The least factor on those values, such as 0.8.", "factor", ge=0)
    high: float = _about("The greatest factor on them, such as 1.2.", "factor", ge=0)


class Scenario(Record):
    """A business: what it sells, its markets and its ways of remanufacturing. Get one from `load`."""

    format: Literal[1, 2] = _about(
        "The scenario format. It is worked out: 2 if anything of format 2 is used.", default=1
    )
    name: str = _about("The scenario's name. Blank: the file's.", default="scenario")
    description: str = _about("Free text, such as where the data come from.", default="")
    units: Units = _about("Labels for the figures.", default=Units())
    product: Product | None = _about("Short for two offers, new and reman.", default=None)
    offers: tuple[Offer, ...] = _about("What we sell, beside or in place of `product`.", default=())
    takeback: Takeback = _about("What holds for used units of every grade.", default=Takeback())
    grades: tuple[Grade, ...] = _about("The supply of used units.", default=())
    segments: tuple[Segment, ...] = _about("The buyers.", default=())
    competitors: tuple[Competitor, ...] = _about(
        "Rival products, on sale in every segment of their market.", default=()
    )
    parts: tuple[Part, ...] = _about("A bill of materials, in place of items and operations.", default=())
    items: tuple[Item, ...] = _about("Everything that is taken back, made, bought or recycled.", default=())
    operations: tuple[Operation, ...] = _about("The steps of remanufacturing, in any order.", default=())
    resources: tuple[Resource, ...] = _about("Limits that several operations share.", default=())
    periods: tuple[Period, ...] = _about("The periods that are planned together. Blank: one.", default=())
    discount_rate: float = _about("Profit counts this much less with each period.", "share", 0.0, ge=0)
    returns: tuple[Return, ...] = _about("Sales that later become available as used units.", default=())
    observed: tuple[Observation, ...] = _about(
        "What you charge, sell and take back today, and perhaps did before.", default=()
    )
    uncertain: tuple[Uncertainty, ...] = _about("How far values may be off.", default=())

    _notices: tuple[str, ...] = PrivateAttr(())
    """What the reader passed over, such as an unknown column. It plays no part in equality."""

    # Every cached lookup hashes a scenario, and may compare it with an equal one, so both answers are kept.
    # They lie in a slot, which neither a changed copy nor a pickle takes along.
    __slots__ = ("_identity",)

    def _identified(self) -> tuple[int]:
        """The hash, in an object that the scenarios known to be equal share."""
        if not hasattr(self, "_identity"):
            object.__setattr__(self, "_identity", (hash(tuple(self.__dict__.values())),))
        return self._identity  # type: ignore[attr-defined]

    def __hash__(self) -> int:
        return self._identified()[0]

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Scenario) or hash(self) != hash(other):
            return False
        if self._identified() is not other._identified() and self.__dict__ != other.__dict__:
            return False
        shared = min(self._identified(), other._identified(), key=id)
        for scenario in (self, other):
            object.__setattr__(scenario, "_identity", shared)
        return True

    def __repr__(self) -> str:
        lists = ("offers", "grades", "segments", "parts", "items", "operations", "periods")
        sizes = ((len(getattr(self, name)), name) for name in lists)
        counts = ", ".join(f"{size:,} {name[:-1] if size == 1 else name}" for size, name in sizes if size)
        return f"<Scenario {self.name!r}: {counts}>"

    __str__ = __repr__
