"""The oldest format that can hold a scenario. A release that knows only format 1 then reads all it can."""

from functools import cache
from typing import Literal

from greenprofit_moo.scenario._fields import Declared, fields_of
from greenprofit_moo.scenario._network import loops_of
from greenprofit_moo.scenario._schema import Record, Scenario


def format_of(scenario: Scenario) -> Literal[1, 2]:
    if scenario.parts:
        # What the parts expand to is new only if one of them is.
        scenario = scenario.model_copy(update={"items": (), "operations": ()})
    product = scenario.product
    is_old = (
        product is not None
        and not _has_new_field(scenario)
        and sum(part.parent is None for part in scenario.parts) <= 1
        and not any(product.item in operation.inputs for operation in scenario.operations)
        and not loops_of(scenario.operations)
    )
    return 1 if is_old else 2


def _has_new_field(record: Record) -> bool:
    for field in _telling_fields(type(record)):
        value = getattr(record, field.name)
        if field.format > 1:
            if value != field.default:
                return True
        elif any(map(_has_new_field, value if field.kind == "list" else [value])):
            return True
    return False


@cache
def _telling_fields(record: type[Record]) -> list[Declared]:
    return [one for one in fields_of(record).values() if one.format > 1 or one.kind in ("section", "list")]
