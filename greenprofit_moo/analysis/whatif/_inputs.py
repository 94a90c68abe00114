"""The inputs that are in doubt: a scenario's `uncertain` rows, or else the usual groups."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from statistics import fmean
from typing import NamedTuple

import numpy as np

from greenprofit_moo.analysis.whatif._kinds import by_kind
from greenprofit_moo.errors import Fault, InputError
from greenprofit_moo.scenario._observed import today_of
from greenprofit_moo.scenario._offers import offers_of
from greenprofit_moo.scenario._scaling import Lever, Move, Scaled, numbers_moved, scaled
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
    members: tuple[tuple[float, float], ...] = ()
    """If it stands for several inputs, the ends of each lever. Its own are then their means."""

    def moves(self, factor: float) -> list[Move]:
        if not self.members:
            return [(lever, factor) for lever in self.levers]
        given = [1.0] * (self.low < 1 < self.high)
        return [
            (lever, float(np.interp(factor, [self.low, *given, self.high], [low, *given, high])))
            for lever, (low, high) in zip(self.levers, self.members, strict=True)
        ]


def inputs_of(scenario: Scenario, most: int | None = None) -> list[Input]:
    """Of the usual groups, those that the scenario has. Beyond `most` rows, those of a kind are joined."""
    inputs = [Input(row.name, row.low, row.high, (Lever(row.path),), None) for row in scenario.uncertain] or [
        Input(name, USUAL_LOW, USUAL_HIGH, tuple(levers), None) for name, levers in _groups(scenario).items()
    ]
    if most and scenario.uncertain:
        groups = by_kind(inputs, [row.path for row in scenario.uncertain], most)
        inputs = [_joined(group.name(group.members[0].name), group.members) for group in groups]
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
    moves = [move for one, factor in zip(inputs, factors, strict=True) for move in one.moves(factor)]
    return scaled(scenario, moves)


def _joined(name: str, rows: list[Input]) -> Input:
    if len(rows) == 1:
        return rows[0]
    ends = tuple((row.low, row.high) for row in rows)
    low, high = (round(fmean(side), 12) for side in zip(*ends, strict=True))
    return Input(name, low, high, tuple(row.levers[0] for row in rows), None, ends)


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
    today, names = today_of(scenario), defaultdict(list)
    known = {offer.market for offer in offers_of(scenario) if offer.name in today}
    known |= {rival.market for rival in scenario.competitors if rival.name in today}
    for segment in scenario.segments:
        logit = "price_sensitivity" if segment.market in known else "price_coefficient"
        names["critical_price" if segment.demand == "linear" else logit].append(segment.name)
    for field, segments in names.items():
        # Each path costs a pass over the segments, and a * reaches all those of one kind of demand.
        is_mixed = field != "critical_price" and {"price_sensitivity", "price_coefficient"} <= names.keys()
        for name in segments if is_mixed else ["*"]:
            yield Lever(f"segments.{name}.{field}", is_inverse=field == "critical_price")
