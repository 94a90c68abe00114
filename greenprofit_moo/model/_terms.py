"""The linear terms of profit and saving, each declared once. Revenue and buyback are not linear."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from greenprofit_moo.model._types import Floats
from greenprofit_moo.scenario._schema import Scenario


class LinearTerm(NamedTuple):
    """What one unit of each decision of a group adds: periods by names. Profit is discounted."""

    label: str
    group: str
    profit: Floats
    saving: Floats
    fixed: bool
    """It counts once wherever the decision is above 0, and not for each unit."""


Records = Mapping[str, Sequence[Sequence[Any]]]
"""For each group of decisions, and each period: the offer, grade, operation or item of each name."""


class _Declared(NamedTuple):
    """A blank value is 0."""

    label: str
    group: str
    cost: Callable[[Any], float | None] = lambda record: 0.0
    impact: Callable[[Any], float | None] = lambda record: 0.0
    only: Callable[[Any], bool] = lambda record: True
    fixed: bool = False


def _is_new(offer: Any) -> bool:
    return offer.item is None


def _is_rebuilt(offer: Any) -> bool:
    return offer.item is not None


def _declared(period: Scenario) -> list[_Declared]:
    return [
        _Declared("New production avoided", "units", impact=lambda offer: -(offer.avoided_impact or 0.0)),
        _Declared(
            "Spare parts sold", "sell", lambda item: -(item.sale_price or 0.0), lambda item: -item.sale_saving
        ),
        _Declared("Making new units", "units", lambda offer: offer.cost, lambda offer: offer.impact, _is_new),
        _Declared("Discarding avoided", "takeback", impact=lambda grade: -period.takeback.discard_impact),
        _Declared("Takeback", "takeback", impact=lambda grade: grade.impact),
        _Declared("Operations", "run", lambda step: step.cost, lambda step: step.impact),
        _Declared("Parts bought", "buy", lambda item: item.purchase_cost, lambda item: item.purchase_impact),
        _Declared(
            "Recycling", "recycle", lambda item: item.recycling_cost, lambda item: item.recycling_impact
        ),
        _Declared("Holding stock", "stock", lambda item: item.holding_cost),
        _Declared("Distribution", "units", lambda offer: offer.cost, lambda offer: offer.impact, _is_rebuilt),
        _Declared("Fixed costs of new offers", "units", lambda one: one.fixed_cost, only=_is_new, fixed=True),
        _Declared(
            "Fixed cost of remanufacturing", "units", lambda one: one.fixed_cost, only=_is_rebuilt, fixed=True
        ),
        _Declared("Fixed costs of operations", "run", lambda step: step.fixed_cost, fixed=True),
    ]


def terms_of(periods: Sequence[Scenario], records: Records, discount: Floats) -> tuple[LinearTerm, ...]:
    terms = []
    for in_each_period in zip(*map(_declared, periods), strict=True):
        label, group, *_, fixed = in_each_period[0]
        burdens = [
            [
                (term.cost(one) or 0.0, term.impact(one) or 0.0) if term.only(one) else (0.0, 0.0)
                for one in named
            ]
            for term, named in zip(in_each_period, records[group], strict=True)
        ]
        cost, impact = np.array(burdens, dtype=float).reshape(len(periods), -1, 2).transpose(2, 0, 1)
        terms.append(LinearTerm(label, group, 0.0 - cost * discount[:, np.newaxis], 0.0 - impact, fixed))
    return tuple(terms)
