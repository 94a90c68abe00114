"""Invented catalogues: many products on one factory, planned by the month.

The same arguments give the same catalogue. Seeds under 100 are for tuning, and the others for publishing.
"""

import math
import random
from collections import defaultdict
from typing import Any

_PARTS = {"housing": 0.14, "rotor": 0.2, "control": 0.16}
"""What a new one costs, as a share of its product's usual price."""
_GRADES = {"good": ((0.85, 0.98), 0.45), "worn": ((0.3, 0.65), 0.25)}
"""The range of a part's chance of working, and the share of the usual price at which all cores come back."""
_FAMILY = 8
"""So many products use the same kit, and yield and use the same bearing."""
_BEST_SELLER, _LEAST_SOLD, _LEAST_SOLD_IF_PLAIN = 1500, 4, 100
"""Units a month, new and rebuilt together. Between them, sales fall by one factor from rank to rank."""
_REBUILT_SHARE = 0.35
"""Of its units, about so many would be rebuilt if the factory had no limits."""
_ROOM = {"Hours": 0.8, "Test bench": 0.75}
"""Each resource's capacity, as a share of what those units would need."""


def catalogue(products: int, periods: int, seed: int, *, plain: bool = False) -> dict[str, Any]:
    """A scenario document in which each product has its own market, with a new and a rebuilt offer.

    All products draw on two scarce resources, and have seasons and stock. A `plain` catalogue stops there,
    with logit demand and free prices. Otherwise products draw from linear and mixed segments, price steps,
    response curves, set-ups, rework, spare parts and returns; they share a quota and harvested bearings;
    and the last ones sell a few units a month.
    """
    builder = _Builder(random.Random(seed), periods, plain)
    least = _LEAST_SOLD_IF_PLAIN if plain else _LEAST_SOLD
    fall = (least / _BEST_SELLER) ** (1 / max(products - 1, 1))
    for rank in range(products):
        if rank % _FAMILY == 0:
            builder.add_family(rank // _FAMILY + 1)
        number = str(rank + 1).zfill(max(3, len(str(products))))
        builder.add_product(f"P{number}", _BEST_SELLER * fall**rank)
    return {
        "name": f"catalogue-{products}x{periods}-{seed}" + ("-plain" if plain else ""),
        "description": "Invented data.",
        "takeback": {"discard_impact": 2} | ({} if plain else {"minimum_rate": builder.draw(0.15, 0.3)}),
        **builder.finished(),
    }


def _short(number: float) -> float:
    return float(f"{number:.3g}")


class _Builder:
    """`price` is a product's usual price, `units` its usual sales a month, and `impact` a new one's."""

    def __init__(self, rng: random.Random, periods: int, plain: bool) -> None:
        self.rng, self.plain = rng, plain
        self.lists: dict[str, list[dict[str, Any]]] = defaultdict(list)
        self.months: list[dict[str, float]] = [{} for _ in range(periods)]
        self.load: dict[str, float] = defaultdict(float)
        self.kit = self.bearing = ""

    def draw(self, low: float, high: float, scale: float = 1.0) -> float:
        return _short(scale * self.rng.uniform(low, high))

    def has(self, probability: float) -> bool:
        """Whether a product gets a feature that plain catalogues lack."""
        return not self.plain and self.rng.random() < probability

    def add(self, section: str, name: str, **fields: Any) -> None:
        self.lists[section].append({"name": name, **fields})

    def stored(self, value: float) -> dict[str, float]:
        return {"holding_cost": _short(0.01 * value)} if len(self.months) > 1 else {}

    def add_seasons(self, path: str, usual: float, peak: float) -> None:
        swing = self.rng.uniform(0.15, 0.35)
        for month, values in enumerate(self.months):
            values[path] = max(1, round(usual * (1 + swing * math.cos(math.tau * (month - peak) / 12))))

    def add_work(self, name: str, runs: float, uses: dict[str, float], **fields: Any) -> None:
        """`runs` is how often it would run in a month if the factory had no limits."""
        self.add("operations", name, uses=uses, **fields)
        for resource, amount in uses.items():
            self.load[resource] += runs * amount

    def add_family(self, number: int) -> None:
        self.kit, self.bearing = f"Kit {number}", f"Bearing {number}"
        self.add("items", self.kit, purchase_cost=self.draw(3, 8), purchase_impact=self.draw(0.5, 2))
        if not self.plain:
            cost, used = self.draw(4, 9), f"{self.bearing} used"
            self.add("items", used, recycling_cost=-0.05)
            self.add("items", self.bearing, purchase_cost=cost, purchase_impact=self.draw(1, 3))
            flows = {"inputs": {used: 1}, "outputs": {self.bearing: self.draw(0.7, 0.9)}}
            hours = {"Hours": self.draw(0.02, 0.04)}
            self.add_work(f"Regrind {self.bearing}", 0, hours, cost=self.draw(0.2, 0.35, cost), **flows)

    def add_product(self, name: str, units: float) -> None:
        price = _short(90 * 5 ** self.rng.random())
        impact, peak = self.draw(0.12, 0.32, price), self.rng.gauss(3, 1.5)
        self.add_offers(name, price, impact)
        self.add_buyers(name, price, units, peak)
        self.add_cores(name, price, units, peak)
        self.add_rebuilding(name, price, _REBUILT_SHARE * units, impact)

    def add_offers(self, name: str, price: float, impact: float) -> None:
        new = {"cost": _short(0.72 * price)}
        rebuilt = {"product": name, "item": name, "cost": _short(0.04 * price), "avoided_impact": impact}
        if self.has(0.5):
            step = 5 if price < 200 else 10
            for offer, low, high in ((new, 0.8, 1.5), (rebuilt, 0.5, 1.3)):
                least, most = (step * round(share * price / step) - 1 for share in (low, high))
                offer |= {"min_price": least, "max_price": most, "price_step": step}
        if self.has(0.4):
            rebuilt |= {"below": f"{name} new", "min_discount": self.rng.choice([0.1, 0.15, 0.2])}
        for kind, offer in (("new", new), ("rebuilt", rebuilt)):
            self.add("offers", f"{name} {kind}", market=name, performance=1, **offer)
        self.add(
            "competitors", f"{name} rival", market=name, performance=0.92, price=self.draw(0.88, 1.02, price)
        )

    def add_buyers(self, name: str, price: float, units: float, peak: float) -> None:
        elasticity = self.rng.uniform(2.5, 4.5)
        logit = {
            "demand": "logit",
            "price_coefficient": _short(-elasticity / price),
            "performance_coefficient": _short(elasticity - self.rng.uniform(0, 0.4)),
            "reman_coefficient": -self.draw(0.5, 1.2),
        }
        linear = {
            "critical_price": self.draw(1.4, 1.8, price),
            "reman_factor": self.draw(0.5, 0.8),
            "outside_utility": self.draw(0.2, 0.5),
        }
        mixed = {f"{name} trade": logit, f"{name} retail": linear}
        segments = {name: logit} if self.plain else self.rng.choice([{name: logit}, {name: linear}, mixed])
        for segment, tastes in segments.items():
            size = round(units / 0.38 / len(segments))  # about that share of the buyers comes to us
            self.add("segments", segment, market=name, size=size, **tastes)
            self.add_seasons(f"segments.{segment}.size", size, peak)

    def add_cores(self, name: str, price: float, units: float, peak: float) -> None:
        stepped = self.has(0.3)
        for grade, (_, share) in _GRADES.items():
            full, available = _short(share * price), round(self.draw(0.5, 1.2, units))
            supply: dict[str, Any] = {"full_takeback_price": full}
            if self.has(0.3):
                supply = {"response": [[0, 0.05], [_short(0.3 * full), 0.2], [_short(0.6 * full), 0.7]]}
                supply["response"].append([full, 0.9])
            if stepped:
                supply["price_step"] = 2 if price < 200 else 5
            supply |= {"product": name, "item": f"{name} {grade} core", "available": available, "impact": 1}
            self.add("grades", f"{name} {grade}", **supply)
            self.add("items", supply["item"], recycling_cost=-1, **self.stored(0.15 * price))
            # Cores come in after the selling season, so that stock has a use.
            self.add_seasons(f"grades.{name} {grade}.available", available, peak + self.rng.uniform(3, 7))
        if len(self.months) > 1 and self.has(0.3):
            after = self.rng.randint(1, min(6, len(self.months) - 1))
            row = {"grade": f"{name} good", "offer": f"{name} new", "after": after}
            self.lists["returns"].append(row | {"share": self.draw(0.1, 0.3)})

    def add_rebuilding(self, name: str, price: float, rebuilt: float, impact: float) -> None:
        # Some products take much more work than others, and a few are not worth it.
        effort = self.rng.uniform(0.6, 1.2) if self.plain else self.rng.uniform(0.5, 1.7)
        yields_bearing, needs_bearing = self.has(0.8), self.has(0.6)

        def work(
            step: str, runs: float, share: float, inputs: dict, outputs: dict, bench: float = 0, **fields: Any
        ) -> None:
            """`share` is its usual cost as a share of the price."""
            uses = {"Hours": self.draw(0.8, 1.2, effort * share * math.sqrt(price) / 2)}
            uses |= {"Test bench": bench} if bench else {}
            fields |= {
                "cost": self.draw(0.7, 1.3, effort * share * price),
                "impact": _short(share * impact / 2),
            }
            self.add_work(step, runs * rebuilt, uses, inputs=inputs, outputs=outputs, **fields)

        def set_up(probability: float, share: float) -> dict[str, float]:
            """Large enough that some months are better skipped."""
            return {"fixed_cost": self.draw(0.5, 2, share * price * rebuilt)} if self.has(probability) else {}

        self.add("items", name, **self.stored(0.6 * price))
        for part, share in _PARTS.items():
            ready, cost = f"{name} {part}", _short(share * price)
            spare = {}
            if self.has(0.1):
                spare = {"sale_price": _short(0.7 * cost), "sale_limit": math.ceil(0.15 * rebuilt)}
            self.add("items", f"{ready} used", recycling_cost=_short(-0.02 * cost), **spare)
            self.add("items", ready, purchase_cost=cost, purchase_impact=_short(impact / 4))
            work(f"Recondition {ready}", 0.8, 0.03, {f"{ready} used": 1}, {ready: self.draw(0.88, 0.97)})
        for grade, (chances, _) in _GRADES.items():
            found = {f"{name} {part} used": self.draw(*chances) for part in _PARTS}
            found |= {f"{self.bearing} used": self.draw(*chances)} if yields_bearing else {}
            work(f"Open {name} {grade}", 0.5, 0.04, {f"{name} {grade} core": 1}, found, **set_up(0.15, 0.005))
        parts = {f"{name} {part}": 1 for part in _PARTS} | {self.kit: 1}
        parts |= {self.bearing: 1} if needs_bearing else {}
        bench = self.draw(0.08, 0.16)
        if not self.has(0.35):
            work(f"Assemble {name}", 1, 0.08, parts, {name: 1}, bench, **set_up(0.4, 0.015))
            return
        untested, failed, passes = f"{name} untested", f"{name} failed", self.draw(0.82, 0.95)
        self.add("items", untested)
        self.add("items", failed, recycling_cost=-1)
        work(f"Assemble {name}", 1, 0.07, parts, {untested: 1}, **set_up(0.4, 0.015))
        work(f"Test {name}", 1.1, 0.01, {untested: 1}, {name: passes, failed: _short(1 - passes)}, bench)
        work(f"Rework {name}", 0.1, 0.04, {failed: 1}, {untested: self.draw(0.7, 0.9)})

    def finished(self) -> dict[str, Any]:
        for resource, room in _ROOM.items():
            self.add("resources", resource, capacity=math.ceil(room * self.load[resource]))
        if len(self.months) > 1:
            for month, values in enumerate(self.months, 1):
                self.add("periods", f"M{month:02}", set=values)
        return dict(self.lists)
