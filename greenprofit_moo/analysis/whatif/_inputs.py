"""The inputs that are in doubt: a scenario's `uncertain` rows, or else the usual groups."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from greenprofit_moo.errors import Fault, InputError
from greenprofit_moo.scenario._observed import sellers_in, today_of
from greenprofit_moo.scenario._scaling import Lever, Scaled, numbers_moved, scaled
from greenprofit_moo.scenario._schema import STEPS, Scenario

USUAL_LOW, USUAL_HIGH = 0.8, 1.2
_CHANCES = ("works", "works_in_faulty", "repair_yield", "refurbish_yield", "test_yield", "rework_yield")


class Input(NamedTuple):
    name: str
    low: float
    high: float
    levers: tuple[Lever, ...]
    value: float | None
    """What it is in the scenario, if that is one number."""


def inputs_of(scenario: Scenario) -> list[Input]:
    """Of the usual groups, those that the scenario has."""
    inputs = [Input(row.name, row.low, row.high, (Lever(row.path),), None) for row in scenario.uncertain] or [
        Input(name, USUAL_LOW, USUAL_HIGH, tuple(levers), None) for name, levers in _groups(scenario).items()
    ]
    moved = numbers_moved(scenario, [one.levers for one in inputs])
    inputs = [
        one._replace(value=numbers[0]) if len(numbers) == 1 and not one.levers[0].is_inverse else one
        for one, numbers in zip(inputs, moved, strict=True)
        if numbers or scenario.uncertain
    ]
    if not inputs:
        mend = "Add rows of name, path, low and high."
        raise InputError(Fault("uncertain", "is empty, and the scenario has none of the usual groups.", mend))
    return inputs


def at_factors(scenario: Scenario, inputs: Sequence[Input], factors: Sequence[float]) -> Scaled:
    moves = [(lever, factor) for one, factor in zip(inputs, factors, strict=True) for lever in one.levers]
    return scaled(scenario, moves)


def _groups(scenario: Scenario) -> dict[str, list[Lever]]:
    if scenario.parts:
        yields, prices = [f"parts.*.{field}" for field in _CHANCES], "parts.*.purchase_cost"
        costs = [f"parts.*.{step}_cost" for step in STEPS]
    else:
        yields, prices, costs = ["operations.*.outputs"], "items.*.purchase_cost", ["operations.*.cost"]
    return {
        "Market size": [Lever("segments.*.size")],
        "Price sensitivity": list(_price_sensitivity(scenario)),
        "Supply": [Lever("grades.*.available"), Lever("returns.*.share")],
        "Yields": [Lever(path, is_luck=True) for path in yields],
        "Part prices": [Lever(prices)],
        "Operation costs": [Lever(path) for path in costs],
        "Rivals' prices": [Lever("competitors.*.price")],
    }


def _price_sensitivity(scenario: Scenario) -> Iterator[Lever]:
    """Where today's sales are known, demand turns about them. Elsewhere, every price weighs more."""
    today = today_of(scenario)
    for segment in scenario.segments:
        if segment.demand == "linear":
            yield Lever(f"segments.{segment.name}.critical_price", is_inverse=True)
        elif any(seller.name in today for seller in sellers_in(scenario, segment.market)):
            yield Lever(f"segments.{segment.name}.price_sensitivity")
        else:
            yield Lever(f"segments.{segment.name}.price_coefficient")
