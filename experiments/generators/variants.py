"""Invented variants of any scenario document with items and operations, for tests and benchmarks."""

import copy
import math
import random
from typing import Any

from greenprofit_moo.scenario._load import load
from greenprofit_moo.scenario._offers import offers_of
from greenprofit_moo.scenario.document._plain import to_document

Document = dict[str, Any]
_PRICE_RULES = ("min_price", "max_price", "price_step")
_YEARLY_HOLDING = 0.2
"""Holding an item for the whole horizon costs this share of a rough price of it."""


def document_of(source: Any) -> Document:
    """Anything that `load` takes, with its parts expanded and `product` spelled out as offers."""
    scenario = load(source)
    document = to_document(scenario, matrix=True) | {"format": 2}
    document.pop("product", None)
    return document | {"offers": [offer.model_dump(exclude_defaults=True) for offer in offers_of(scenario)]}


def with_free_prices(document: Document) -> Document:
    free = _renamed(document, "free")
    for entry in (*free["offers"], *free["grades"]):
        for rule in _PRICE_RULES:
            entry.pop(rule, None)
    return free


def with_offers(document: Document, count: int) -> Document:
    """With better and dearer versions of its offers, in turn, until there are so many."""
    varied = _renamed(document, f"{count}-offers")
    offers, first = varied["offers"], document["offers"]
    dearest = max(offer.get("cost", 0) for offer in first)
    for index in range(len(first), count):
        tier, offer = index // len(first), first[index % len(first)]
        better = {
            "performance": offer["performance"] * (1 + 0.15 * tier),
            "name": f"{offer['name']} {tier + 1}",
        }
        offers.append(offer | better | {"cost": offer.get("cost", 0) + 0.1 * tier * dearest})
    return varied


def with_markets(document: Document, count: int, seed: int = 0) -> Document:
    """Its one market split into so many, which differ in size and in tastes. They share the factory."""
    varied, rng = _renamed(document, f"{count}-markets"), random.Random(seed)
    for section in ("offers", "segments", "competitors"):
        varied[section] = []
        for market in (f"M{index + 1}" for index in range(count)):
            for entry in document.get(section, ()):
                entry = entry | {key: f"{entry[key]} {market}" for key in ("name", "below") if key in entry}
                for key in entry.keys() & {"size", "fixed_cost", "capacity"}:
                    entry[key] /= count
                for key in sorted(entry.keys() & {"size", "critical_price", "price_coefficient"}):
                    entry[key] = float(f"{entry[key] * rng.uniform(0.8, 1.2):.4g}")
                varied[section].append(entry | {"market": market})
    return varied


def over_periods(document: Document, count: int, seed: int = 0) -> Document:
    """Its volumes spread over so many periods. Cores peak early and buyers late; stock bridges them."""
    year, rng = _renamed(document, f"{count}-periods"), random.Random(seed)
    for section, keys in (
        ("offers", ("fixed_cost", "capacity")),
        ("operations", ("fixed_cost", "capacity")),
        ("items", ("purchase_limit", "sale_limit")),
        ("resources", ("capacity",)),
    ):
        for entry in year.get(section, ()):
            entry.update({key: entry[key] / count for key in keys if key in entry})
    dearest = max(offer.get("cost", 0) for offer in year["offers"])
    whole = {entry.get("item") for entry in (*year["offers"], *year["grades"])}
    for item in year["items"]:
        if item["name"] in whole or ("purchase_cost" in item and rng.random() < 0.3):
            item["holding_cost"] = float(
                f"{_YEARLY_HOLDING * item.get('purchase_cost', dearest / 2) / count:.3g}"
            )

    def volumes(period: int) -> dict[str, int]:
        season = math.cos(2 * math.pi * (period / count - 0.2))
        cores = {f"grades.{g['name']}.available": g["available"] * (1 + 0.6 * season) for g in year["grades"]}
        buyers = {f"segments.{s['name']}.size": s["size"] * (1 - 0.4 * season) for s in year["segments"]}
        return {path: round(volume / count) for path, volume in (cores | buyers).items()}

    periods = [{"name": f"P{period + 1}", "set": volumes(period)} for period in range(count)]
    return year | {"periods": periods, "discount_rate": round(0.06 / count, 5)}


def _renamed(document: Document, suffix: str) -> Document:
    return copy.deepcopy(document) | {"name": f"{document['name']}-{suffix}"}
