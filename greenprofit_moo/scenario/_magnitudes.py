"""Numbers too large to plan with. A limit may be as large as it likes: people write 1e15 for "none"."""

from collections.abc import Iterator, Mapping

from greenprofit_moo.formats._numbers import BadValueError
from greenprofit_moo.scenario._fields import Declared, fields_of, lists
from greenprofit_moo.scenario._schema import Record, Scenario

_LIMITS = ("capacity", "limit", "max_price", "critical_price", "full_takeback_price")
_UNSOLVABLE = 1e15
"""HiGHS takes no coefficient this large."""
_OUT_OF_SCALE, _OUT_OF_SCALE_RATIO = 1e11, 1e6
"""For amounts, and for pure numbers such as a performance."""
_MEND = "Check it, or use a larger unit. To rule something out, leave it out or give it a capacity of 0."


def check_magnitude(number: float, field: Declared) -> None:
    is_coefficient = field.unit.startswith(("money/", "units/", "resource/")) or field.name.endswith("_stock")
    if abs(number) >= _UNSOLVABLE and is_coefficient and not field.name.endswith(_LIMITS):
        raise BadValueError(f"{number:g} is too large to plan with.", _MEND)


def out_of_scale(scenario: Scenario) -> Iterator[str]:
    records: list[tuple[str, Record]] = [("product", scenario.product)] if scenario.product else []
    records.append(("takeback", scenario.takeback))
    # The items and operations of a bill of materials would only repeat its parts.
    for section in (name for name in lists() if not scenario.parts or name not in ("items", "operations")):
        records += [
            (f"{section}.{getattr(one, 'name', at)}", one)
            for at, one in enumerate(getattr(scenario, section), 1)
        ]
    for holder, record in records:
        for name, value in record:
            if not value or not isinstance(value, float | Mapping):
                continue
            unit = fields_of(record.__class__)[name].unit
            most = _OUT_OF_SCALE_RATIO if unit in ("", "share") and name != "set" else _OUT_OF_SCALE
            amounts = value.items() if isinstance(value, Mapping) else [("", value)]
            for key, number in amounts:
                if abs(number) >= most and not name.endswith(_LIMITS) and not key.endswith(_LIMITS):
                    path = ".".join(filter(None, (holder, name, key)))
                    yield f"{path} is {number:g}, so large that a solve may fail or lose precision. {_MEND}"
