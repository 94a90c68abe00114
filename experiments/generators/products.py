"""Invented products of any size, for tests, tuning and benchmarks. The same seed gives the same product."""

import random
from typing import Any

_CONDITIONS = ("working", "faulty", "ready")


def synthetic_product(
    components: int, seed: int, *, extras: bool = False, market_scale: float = 1.0
) -> dict[str, Any]:
    """A scenario document with about 4.5 items and 2.5 operations for each component.

    Shapes are drawn at random: nested modules, quantities above one, rival routes, repairs with losses,
    parts that cannot be bought, capacities, a quota, and operations that yield the product or a lower
    grade directly. `extras` adds response curves, logit demand, fixed costs, purchase limits and labour.
    """
    builder = _Builder(random.Random(seed), components, extras, market_scale)
    document = builder.build()
    document["name"] = f"synthetic-{components}-{seed}" + ("-extras" if extras else "")
    return document


class _Builder:
    def __init__(self, rng: random.Random, components: int, extras: bool, market_scale: float) -> None:
        self.rng, self.components, self.extras = rng, components, extras
        self.buyers = 10_000 * market_scale
        self.items: list[dict[str, Any]] = [{"name": "product"}]
        self.operations: list[dict[str, Any]] = []
        self.new_cost, self.new_impact = 20.0, 2.0
        # Costs shrink with the number of parts, so that products of all sizes cost about the same.
        self.money, self.impact = 200 / components, 36 / components

    def draw(self, low: float, high: float) -> float:
        return float(f"{self.rng.uniform(low, high):.3g}")

    def chance(self, probability: float) -> bool:
        return self.rng.random() < probability

    def add_item(self, name: str, size: float, **fields: Any) -> None:
        recycling = {
            "recycling_cost": self.draw(-0.02 * self.money * size, 0.002 * self.money * size),
            "recycling_impact": self.draw(0, 0.02 * self.impact * size),
        }
        self.items.append({"name": name, **recycling, **fields})

    def add_operation(
        self,
        name: str,
        effort: float,
        inputs: dict[str, float],
        outputs: dict[str, float],
        optional: bool = False,
    ) -> None:
        operation: dict[str, Any] = {
            "name": name,
            "cost": self.draw(0.3 * effort * self.money, 1.7 * effort * self.money),
            "impact": self.draw(0.3 * effort * self.impact, 1.7 * effort * self.impact),
            "inputs": inputs,
            "outputs": {item: round(amount, 6) for item, amount in outputs.items() if amount > 0},
        }
        if optional and self.chance(0.25):
            operation["capacity"] = round(self.draw(0.02, 0.15) * self.buyers)
        if self.extras:
            operation["uses"] = {
                "labour": self.draw(0.5 * effort / self.components, 2 * effort / self.components)
            }
            if optional and self.chance(0.4):
                operation["fixed_cost"] = self.draw(0, 0.08 * self.money * self.buyers)
        self.operations.append(operation)

    def add_component(self, name: str, quantity: int) -> None:
        size = self.draw(0.2, 1.8) / quantity
        cost, impact = self.draw(0.6, 1.4) * self.money * size, self.draw(0.6, 1.4) * self.impact * size
        self.new_cost += cost * quantity
        self.new_impact += impact * quantity
        purchase = {"purchase_cost": round(cost, 6), "purchase_impact": round(impact, 6)}
        if self.chance(min(0.1, 1.5 / self.components)):
            purchase = {}
        elif self.extras and self.chance(min(0.15, 2 / self.components)):
            purchase["purchase_limit"] = round(self.draw(0.005, 0.05) * self.buyers * quantity)
        working, faulty, ready = (f"{name} {condition}" for condition in _CONDITIONS)
        self.add_item(working, size)
        self.add_item(faulty, size)
        self.add_item(ready, size, **purchase)
        effort = size * (0.9 if self.chance(0.12) else 0.08)
        self.add_operation(f"recondition {name}", effort, {working: 1}, {ready: 1})
        if self.chance(0.45):
            repaired = working if self.chance(0.5) else ready
            success = {repaired: self.draw(0.5, 0.95)}
            self.add_operation(f"repair {name}", 0.45 * size, {faulty: 1}, success, optional=True)

    def add_children(self, parent: str, components: int) -> dict[str, int]:
        """Split the components among up to six children; return each child's quantity."""
        count = min(components, self.rng.randint(2, 6 if parent == "part" else 4))
        cuts = [0, *sorted(self.rng.sample(range(1, components), count - 1)), components]
        children = {}
        for index in range(count):
            name, size = f"{parent}.{index + 1}", cuts[index + 1] - cuts[index]
            if size <= 2:
                for leaf in (name, f"{name}b")[:size]:
                    children[leaf] = self.rng.choice([1, 1, 1, 2, 4])
                    self.add_component(leaf, children[leaf])
            else:
                children[name] = 1
                self.add_module(name, size)
        return children

    def harvest(self, children: dict[str, int], low: float, high: float) -> dict[str, float]:
        outputs: dict[str, float] = {}
        for child, quantity in children.items():
            works = self.draw(low, high)
            outputs |= {f"{child} working": quantity * works, f"{child} faulty": quantity * (1 - works)}
        return outputs

    def add_module(self, name: str, components: int) -> None:
        children = self.add_children(name, components)
        working, faulty, ready = (f"{name} {condition}" for condition in _CONDITIONS)
        for item in (working, faulty, ready):
            self.add_item(item, components)
        self.add_operation(f"open {working}", 0.06, {working: 1}, self.harvest(children, 1, 1))
        self.add_operation(f"open {faulty}", 0.06, {faulty: 1}, self.harvest(children, 0.35, 0.85))
        parts = {f"{child} ready": float(quantity) for child, quantity in children.items()}
        self.add_operation(f"assemble {name}", 0.1, parts, {ready: 1})
        if self.chance(0.4):
            self.add_operation(
                f"reuse {name} whole", 0.2 * components, {working: 1}, {ready: 1}, optional=True
            )

    def add_grade(self, index: int, children: dict[str, int]) -> dict[str, Any]:
        name, item = f"grade {index + 1}", f"used grade {index + 1}"
        self.add_item(item, self.components)
        yields = self.harvest(children, 0.9 - 0.2 * index, 1 - 0.1 * index)
        self.add_operation(f"open {name}", 0.01 * self.components, {item: 1}, yields)
        available, price = round(self.draw(0.15, 0.45) * self.buyers), self.draw(130, 200) / (1 + 0.5 * index)
        grade = {"name": name, "item": item, "available": available, "impact": self.draw(1, 2.5)}
        if not (self.extras and self.chance(0.75)):
            return grade | {"full_takeback_price": round(price, 2)}
        free, middle = self.rng.choice([0, self.draw(0.02, 0.1)]), self.draw(0.35, 0.7)
        rates = [free, free + self.rng.choice([0, 0.05]), middle, middle + self.rng.choice([0, 0.1]), 0.95]
        prices = [0, self.draw(0.1, 0.25), self.draw(0.3, 0.45), self.draw(0.5, 0.7), 1]
        return grade | {
            "response": [[round(p * price, 2), round(r, 4)] for p, r in zip(prices, rates, strict=True)]
        }

    def segment(self, index: int, count: int, logit: bool) -> dict[str, Any]:
        segment = {"name": f"segment {index + 1}", "size": round(self.draw(0.6, 1.4) * self.buyers / count)}
        if logit:
            return segment | {
                "demand": "logit",
                "price_coefficient": -self.draw(0.6, 2.2) / self.new_cost,
                "performance_coefficient": self.draw(3, 6),
                "reman_coefficient": -self.draw(0.3, 1.8),
            }
        return segment | {
            "critical_price": round(self.draw(2.2, 4.5) * self.new_cost),
            "reman_factor": self.draw(0.1, 0.7),
            "outside_utility": self.rng.choice([0, self.draw(0.02, 0.2)]),
        }

    def build(self) -> dict[str, Any]:
        children = self.add_children("part", self.components)
        parts = {f"{child} ready": float(quantity) for child, quantity in children.items()}
        self.add_operation("assemble product", 0.01 * self.components, parts, {"product": 1})
        grades = [self.add_grade(index, children) for index in range(self.rng.randint(1, 4))]
        if self.chance(0.5):
            passed = self.rng.choice([1, 0.5, 0.75, 0.8]) if len(grades) > 1 else 1
            outputs = {"product": passed} | ({grades[-1]["item"]: 1 - passed} if passed < 1 else {})
            effort = 0.25 * self.components
            self.add_operation("refurbish whole", effort, {grades[0]["item"]: 1}, outputs, optional=True)
        self.rng.shuffle(self.operations)
        segments, logit = self.rng.randint(1, 4), self.extras and self.chance(0.6)
        product = {
            "item": "product",
            "performance": 0.7,
            "new_cost": round(self.new_cost, 2),
            "new_impact": round(self.new_impact, 2),
            "distribution_cost": self.draw(5, 15),
            "distribution_impact": 0.05,
        }
        document = {
            "format": 1,
            "description": "Invented data.",
            "product": product,
            "takeback": {
                "discard_impact": self.draw(3, 7),
                "minimum_rate": self.rng.choice([0, 0, 0.15, 0.4]),
            },
            "grades": grades,
            "segments": [self.segment(index, segments, logit) for index in range(segments)],
            "competitors": [
                {"name": "premium", "performance": 0.75, "price": round(3.2 * self.new_cost)},
                {"name": "budget", "performance": 0.5, "price": round(2 * self.new_cost)},
                {
                    "name": "rebuilt",
                    "performance": 0.7,
                    "price": round(1.6 * self.new_cost),
                    "remanufactured": True,
                },
            ],
            "items": self.items,
            "operations": self.operations,
        }
        if self.extras:
            product |= {
                "fixed_cost": self.draw(0, 12 * self.buyers),
                "reman_performance": self.draw(0.6, 0.7),
            }
            document["resources"] = [{"name": "labour", "capacity": self.draw(0.04, 0.14) * self.buyers}]
        return document
