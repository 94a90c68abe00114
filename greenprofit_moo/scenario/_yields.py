"""Changing the yields of a transition matrix, so that no run makes more than went into it.

A matrix does not say which outputs are one part in two conditions, nor which of them is the good one.
Both are worked out here.
"""

import math
from collections.abc import Mapping
from difflib import SequenceMatcher
from itertools import combinations

from greenprofit_moo.scenario._bom import without_noise
from greenprofit_moo.scenario._offers import finished_items
from greenprofit_moo.scenario._schema import Scenario

_ROUNDING = 1e-9
_ALIKE_NAMES = 0.5
_DEEPEST_FLOW = 20

Outputs = Mapping[str, float]


def splits_of(outputs: Outputs) -> list[list[str]]:
    """Outputs that are the outcomes of one thing: all of them if they sum to 1, or else pairs that sum to a
    whole number and have like names, as a working and a faulty screen do."""
    chances = [name for name, amount in outputs.items() if amount % 1]
    if len(chances) > 1 and abs(sum(outputs.values()) - 1) < _ROUNDING:
        return [chances]
    likeness = {
        pair: SequenceMatcher(None, *pair).ratio()
        for pair in combinations(chances, 2)
        if abs(math.remainder(sum(outputs[name] for name in pair), 1)) < _ROUNDING
    }
    splits: list[list[str]] = []
    for pair in sorted(likeness, key=lambda pair: -likeness[pair]):
        if likeness[pair] >= _ALIKE_NAMES and not any(name in split for split in splits for name in pair):
            splits.append(list(pair))
    return splits


def within_reach(outputs: Outputs, wanted: Outputs) -> dict[str, float]:
    """The wanted amounts, as far as they are possible. A share stops at 1. Where the outcomes of a split
    would exceed their sum, the others give way first."""
    moved = {name: min(amount, 1) if outputs[name] <= 1 else amount for name, amount in wanted.items()}
    for split in splits_of(outputs):
        room = sum(outputs[name] for name in split)
        named = {name: wanted[name] for name in split if name in wanted}
        others = {name: outputs[name] for name in split if name not in wanted}
        moved |= _fitted(named, room) | _fitted(others, room - sum(named.values()))
    return moved


def with_luck(outputs: Outputs, factor: float, worth: Mapping[str, float]) -> dict[str, float]:
    """Each fractional output times the factor, but the worst outcome of a split takes what is left."""
    moved = {name: min(without_noise(x * factor), math.ceil(x)) for name, x in outputs.items() if x % 1}
    for split in splits_of(outputs):
        room = sum(outputs[name] for name in split)
        worst, *better = sorted(split, key=lambda name: (worth[name], outputs[name]))
        good = _fitted({name: without_noise(outputs[name] * factor) for name in better}, room)
        moved |= good | {worst: max(round(room - sum(good.values()), 12), 0.0)}
    return moved


def worth_of_items(scenario: Scenario) -> dict[str, float]:
    """For ranking only: how much of something for sale an item becomes, less for each step on the way."""
    sold = finished_items(scenario) | {item.name for item in scenario.items if item.sale_price is not None}
    worth = {item.name: float(item.name in sold) for item in scenario.items}
    dearest = max((abs(step.cost) for step in scenario.operations), default=0) or 1
    for _ in range(_DEEPEST_FLOW):
        for step in scenario.operations:
            made = sum(amount * worth[name] for name, amount in step.outputs.items())
            each = (0.8 - 0.1 * step.cost / dearest) * made / (sum(step.inputs.values()) or 1)
            worth |= {name: max(worth[name], each) for name in step.inputs}
    return worth


def _fitted(amounts: Outputs, room: float) -> dict[str, float]:
    total = sum(amounts.values())
    if total <= room + _ROUNDING:
        return dict(amounts)
    return {name: round(amount * max(room, 0) / (total or 1), 12) for name, amount in amounts.items()}
