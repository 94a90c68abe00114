"""Invented businesses with the shapes that shops have. The same seed gives the same business.

Where `synthetic_product` makes deep bills of materials, these are small and awkward: rival disassembly
sequences, sorting, co-products, substitutes, batches, resale, rework, tight resources and set-ups.
"""

import random
from typing import Any

from experiments.generators.variants import over_periods

Entry = dict[str, Any]
_RESOURCES = ("labour", "machine", "test bench")


def synthetic_shop(seed: int, periods: int = 0) -> Entry:
    """A scenario document whose used units number from 20 to millions."""
    shop = _Shop(random.Random(seed))
    document = shop.build() | {"name": f"shop-{seed}", "description": "Invented data.", "format": 2}
    return over_periods(document, periods, seed) if periods else document


class _Shop:
    """Costs are drawn as shares of a new unit's, and limits as shares of the volume of used units."""

    def __init__(self, rng: random.Random) -> None:
        self.rng = rng
        self.volume = round(20 * 10 ** (5 * rng.random() ** 1.5))
        self.money, self.impact = self.draw(1, 10) * 10 ** rng.randint(1, 3), self.draw(20, 400)
        self.resources = _RESOURCES[: rng.choice([0, 1, 2, 2, 3, 3])]
        self.items: list[Entry] = []
        self.operations: list[Entry] = []

    def draw(self, low: float, high: float) -> float:
        return float(f"{self.rng.uniform(low, high):.3g}")

    def chance(self, probability: float) -> bool:
        return self.rng.random() < probability

    def cost(self, low: float, high: float) -> float:
        return self.draw(low * self.money, high * self.money)

    def burden(self, low: float, high: float) -> float:
        return self.draw(low * self.impact, high * self.impact)

    def count(self, low: float, high: float) -> int:
        return max(1, round(self.draw(low, high) * self.volume))

    def add_item(self, name: str, size: float, **fields: Any) -> str:
        scrap = {"recycling_cost": self.cost(-0.03 * size, 0.01 * size)}
        self.items.append({"name": name, **scrap, "recycling_impact": self.burden(0, 0.03 * size), **fields})
        return name

    def add_operation(
        self, name: str, effort: float, inputs: Entry, outputs: Entry, rival: bool = False, batch: int = 1
    ) -> None:
        effort *= batch
        drawn = [pool for pool in self.resources if self.chance(0.8 if pool == "labour" else 0.4)]
        operation = {
            "name": name,
            "cost": self.cost(0.4 * effort, 1.6 * effort),
            "impact": self.burden(0.2 * effort, 1.2 * effort),
            "inputs": {item: amount * batch for item, amount in inputs.items()},
            "outputs": {item: round(amount * batch, 4) for item, amount in outputs.items()},
            "uses": {pool: self.draw(3 * effort, 17 * effort) for pool in drawn},
        }
        if rival and self.chance(0.45):
            operation["fixed_cost"] = self.cost(0.001 * self.volume, 0.015 * self.volume)
        if rival and self.chance(0.2):
            operation["capacity"] = max(1, self.count(0.05, 0.3) // batch)
        self.operations.append(operation)

    def add_part(self, name: str, size: float) -> None:
        """Its used and its ready form, and the ways from one to the other."""
        fields: Entry = {}
        if self.chance(0.85):
            fields = {
                "purchase_cost": self.cost(0.6 * size, size),
                "purchase_impact": self.burden(0.6 * size, size),
            }
            fields |= {"purchase_limit": self.count(0.02, 0.2)} if self.chance(0.2) else {}
        if self.chance(0.3):
            fields |= {"sale_price": self.cost(0.2 * size, 0.55 * size), "sale_limit": self.count(0.02, 0.2)}
            fields |= {"sale_saving": self.burden(0.2 * size, 0.55 * size)}
        used, ready = self.add_item(f"used {name}", size), self.add_item(name, size, **fields)
        batch = self.rng.choice([1, 1, 1, 4, 12, 50]) if self.volume > 400 else self.rng.choice([1, 1, 3])
        self.add_operation(f"restore {name}", 0.15 * size, {used: 1}, {ready: self.draw(0.7, 1)}, batch=batch)
        if self.chance(0.35):
            self.add_operation(f"machine {name}", 0.25 * size, {used: 1}, {ready: 1}, rival=True)

    def add_sequences(self, core: str, parts: list[str], condition: float) -> None:
        """Rival ways to take a core apart: all at once, or in stages that begin with different parts."""

        def yields(names: list[str], care: float) -> Entry:
            return {f"used {name}": min(1, self.draw(0.8, 1.15) * condition * care) for name in names}

        if self.chance(0.6):
            co_product = {self.add_item(f"metal from {core}", 1.5): self.draw(0.3, 2)}
            self.add_operation(
                f"smash {core}", 0.015, {core: 1}, yields(parts, 0.65) | co_product, rival=True
            )
        for route in range(1, self.rng.choice([2, 3, 3])):
            order, held = self.rng.sample(parts, len(parts)), core
            stages = min(len(parts), self.rng.randint(1, 3))
            for stage in range(stages):
                outputs = yields(order[stage::stages], 1)
                if stage < stages - 1:
                    outputs[rest := self.add_item(f"{core} after {route}.{stage + 1}", 0.5)] = 1
                name = f"strip {core} {route}.{stage + 1}"
                self.add_operation(name, 0.04 / stages, {held: 1}, outputs, rival=stage == 0)
                held = rest if stage < stages - 1 else held

    def add_grades(self, parts: list[str]) -> list[Entry]:
        count = self.rng.randint(1, 3)
        cores = [self.add_item(f"core {index + 1}", 1) for index in range(count)]
        for index, core in enumerate(cores):
            self.add_sequences(core, parts, 0.95 - 0.2 * index)
        if self.chance(0.5):
            self.add_operation(
                "refurbish whole", 0.2, {cores[0]: 1}, {"built": self.draw(0.6, 1)}, rival=True
            )
        if count > 1 and self.chance(0.4):
            good = self.draw(0.2, 0.6)
            cores.append(self.add_item("unsorted", 1))
            self.add_operation("sort", 0.01, {"unsorted": 1}, {cores[0]: good, cores[-2]: 1 - good})
        if self.chance(0.2):
            broker = {"purchase_cost": self.cost(0.2, 0.4), "purchase_limit": self.count(0.05, 0.2)}
            next(item for item in self.items if item["name"] == cores[0]).update(broker)
        return [
            self.grade(core, len(cores), self.cost(0.25, 0.6) / (1 + 0.4 * n)) for n, core in enumerate(cores)
        ]

    def grade(self, core: str, count: int, price: float) -> Entry:
        grade = {"name": core, "item": core, "available": self.count(0.7 / count, 1.3 / count)}
        grade |= {"impact": self.burden(0.01, 0.04)}
        if self.chance(0.25):
            grade["price_step"] = float(f"{price / 15:.1g}")
        if self.chance(0.5):
            return grade | {"full_takeback_price": price}
        rates = [self.rng.choice([0, self.draw(0.02, 0.1)]), self.draw(0.12, 0.4), self.draw(0.5, 0.8), 0.95]
        prices = [0, self.draw(0.2 * price, 0.35 * price), self.draw(0.45 * price, 0.7 * price), price]
        return grade | {"response": [list(point) for point in zip(prices, rates, strict=True)]}

    def add_assembly(self, parts: list[str]) -> None:
        self.add_item("built", 1)
        self.items.append({"name": "unit"})
        inputs = dict.fromkeys(parts, 1)
        self.add_operation("assemble", 0.06, inputs, {"built": 1})
        if self.chance(0.4):
            purchase = {"purchase_cost": self.cost(0.05, 0.15), "purchase_impact": self.burden(0.05, 0.3)}
            substitute = {self.add_item("substitute", 0.1, **purchase): 1} | dict.fromkeys(parts[1:], 1)
            self.add_operation("assemble with substitute", 0.08, substitute, {"built": 1}, rival=True)
        passed = self.rng.choice([1, self.draw(0.75, 0.98), self.draw(0.75, 0.98)])
        failed = {self.add_item("failed", 1): 1 - passed} if passed < 1 else {}
        self.add_operation("test", 0.02, {"built": 1}, {"unit": passed} | failed)
        if failed and self.chance(0.7):
            self.add_operation("rework", 0.08, {"failed": 1}, {"built": self.draw(0.6, 1)}, rival=True)

    def offers(self) -> list[Entry]:
        rebuilt = {"cost": self.cost(0.02, 0.06), "avoided_impact": self.impact}
        offers = [{"name": "New", "performance": 1, "cost": self.money}] if self.chance(0.9) else []
        below = {"below": "New", "min_discount": self.draw(0.1, 0.35)} if offers and self.chance(0.3) else {}
        offers.append(
            {"name": "Rebuilt", "item": "unit", "performance": self.draw(0.8, 1), **rebuilt, **below}
        )
        if self.chance(0.3):
            kit = {"purchase_cost": self.cost(0.05, 0.15), "purchase_impact": self.burden(0.03, 0.1)}
            self.items.append({"name": "upgraded unit"})
            inputs = {"unit": 1, self.add_item("kit", 0.1, **kit): 1}
            self.add_operation("upgrade", 0.03, inputs, {"upgraded unit": 1})
            fixed = {"fixed_cost": self.cost(0, 0.03 * self.volume)}
            offers.append(
                {"name": "Upgraded", "item": "upgraded unit", "performance": 1.05, **rebuilt, **fixed}
            )
        if self.chance(0.35):
            step = float(f"{self.money / 10:.1g}")
            for offer in offers:
                offer |= {"min_price": 3 * step, "max_price": 35 * step, "price_step": step}
        return offers

    def segment(self, index: int, count: int) -> Entry:
        segment = {"name": f"buyers {index + 1}", "size": self.count(1 / count, 2.5 / count)}
        if self.chance(0.5):
            tastes = {
                "performance_coefficient": self.draw(2.5, 4.5),
                "reman_coefficient": -self.draw(0.3, 1.5),
            }
            return (
                segment | tastes | {"demand": "logit", "price_coefficient": -self.draw(1.2, 2.6) / self.money}
            )
        tastes = {"critical_price": self.cost(1.8, 4), "reman_factor": self.draw(0.3, 0.9)}
        return segment | tastes | {"outside_utility": self.draw(0.05, 0.3)}

    def build(self) -> Entry:
        parts = [f"part {index + 1}" for index in range(self.rng.randint(2, 6))]
        for part in parts:
            self.add_part(part, self.draw(0.5, 1.2) / len(parts))
        self.add_assembly(parts)
        grades, offers, segments = self.add_grades(parts), self.offers(), self.rng.randint(1, 3)
        self.rng.shuffle(self.operations)
        hours = {
            pool: self.count(0.5, 1.4) if pool == "labour" else self.count(0.2, 0.7)
            for pool in self.resources
        }
        return {
            "offers": offers,
            "takeback": {
                "discard_impact": self.burden(0.02, 0.12),
                "minimum_rate": self.rng.choice([0, 0, 0.25]),
            },
            "grades": grades,
            "segments": [self.segment(index, segments) for index in range(segments)],
            "competitors": [
                {"name": "rival", "performance": self.draw(0.7, 1), "price": self.cost(1.3, 1.9)}
            ],
            "resources": [{"name": pool, "capacity": capacity} for pool, capacity in hours.items()],
            "items": self.items,
            "operations": self.operations,
        }
