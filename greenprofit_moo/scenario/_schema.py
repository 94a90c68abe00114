"""The Scenario and its parts."""

from collections.abc import Mapping
from typing import Literal

from pydantic import BaseModel, ConfigDict


class _Part(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)


class Units(_Part):
    currency: str = "USD"
    impact: str = "kg CO2e"


class Product(_Part):
    item: str
    performance: float
    reman_performance: float | None = None
    new_cost: float
    new_impact: float
    distribution_cost: float = 0
    distribution_impact: float = 0
    fixed_cost: float = 0


class Takeback(_Part):
    discard_impact: float = 0
    minimum_rate: float = 0


class Grade(_Part):
    name: str
    item: str
    available: float
    impact: float = 0
    full_takeback_price: float | None = None
    response: tuple[tuple[float, float], ...] | None = None


class Segment(_Part):
    name: str
    size: float
    demand: Literal["linear", "logit"] = "linear"
    critical_price: float | None = None
    reman_factor: float | None = None
    outside_utility: float = 0
    price_coefficient: float | None = None
    performance_coefficient: float = 0
    reman_coefficient: float = 0
    no_purchase_utility: float = 0


class Competitor(_Part):
    name: str
    performance: float
    price: float
    remanufactured: bool = False


class Item(_Part):
    name: str
    recycling_cost: float = 0
    recycling_impact: float = 0
    purchase_cost: float | None = None
    purchase_impact: float = 0
    purchase_limit: float | None = None


class Resource(_Part):
    name: str
    capacity: float


class Operation(_Part):
    name: str
    cost: float = 0
    impact: float = 0
    inputs: Mapping[str, float] = {}
    outputs: Mapping[str, float] = {}
    capacity: float | None = None
    fixed_cost: float = 0
    uses: Mapping[str, float] = {}


class Scenario(_Part):
    format: Literal[1] = 1
    name: str
    description: str = ""
    units: Units = Units()
    product: Product
    takeback: Takeback = Takeback()
    grades: tuple[Grade, ...]
    segments: tuple[Segment, ...]
    competitors: tuple[Competitor, ...] = ()
    items: tuple[Item, ...]
    operations: tuple[Operation, ...]
    resources: tuple[Resource, ...] = ()
