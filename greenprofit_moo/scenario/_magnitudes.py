"""Numbers so large that a solve may fail. A limit may be any size: people write 1e15 for "none"."""

from collections.abc import Iterator, Mapping

from greenprofit_moo.scenario._fields import fields_of, lists
from greenprofit_moo.scenario._schema import Record, Scenario

_LIMITS = ("capacity", "limit", "max_price", "critical_price", "full_takeback_price")
_OUT_OF_SCALE, _OUT_OF_SCALE_RATIO = 1e11, 1e6
"""For amounts, and for pure numbers such as a performance."""
_MEND = "Check it, or use a larger unit. To rule something out, leave it out or give it a capacity of 0."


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
