"""Tiny random products that mix all of format 1, small enough for tests/brute_force.py."""

import random


def tiny_product(seed):
    """A scenario document with at most six used units and a dozen or so buyers."""
    rng = random.Random(seed)

    def draw(low, high):
        # Round numbers make ties and exactly binding limits likely.
        return round(rng.uniform(low, high), rng.choice([0, 1, 2])) + 0.0

    def sometimes(chance, **fields):
        return fields if rng.random() < chance else {}

    def item(name, **fields):
        recycling = sometimes(0.7, recycling_cost=draw(-2, 1), recycling_impact=draw(0, 1))
        return {"name": name, **recycling, **fields}

    def part(name, chance):
        # Dearer than anything that recycling pays, so that no endless loop gains.
        purchase = {"purchase_cost": draw(6, 25), "purchase_impact": draw(0, 4)}
        return item(name, **sometimes(chance, **purchase, **sometimes(0.3, purchase_limit=draw(0, 3))))

    def operation(name, inputs, outputs):
        return {
            "name": name,
            "inputs": inputs,
            "outputs": {name: amount for name, amount in outputs.items() if amount},
            **sometimes(0.8, cost=draw(0, 5)),
            **sometimes(0.8, impact=draw(0, 2)),
            **sometimes(0.2, capacity=draw(0, 4)),
            **sometimes(0.25, fixed_cost=draw(0, 25)),
            **(sometimes(0.6, uses={"labour": draw(1, 2)}) if labour else {}),
        }

    def grade(index, available):
        prices = [0, *sorted(rng.sample(range(1, 50), rng.randint(1, 4)))]
        rates = sorted(rng.choice([0, 0.25, 0.5, 1, round(rng.random(), 2)]) for _ in prices)
        rates[-1] = max(rates[-1], 0.7)
        curve = sometimes(0.5, response=[list(point) for point in zip(prices, rates, strict=True)])
        fields = {"name": f"grade {index}", "item": f"used {index}", "available": available}
        return fields | {"impact": draw(0, 4)} | (curve or {"full_takeback_price": draw(1, 50)})

    def segment(index):
        fields = {"name": f"segment {index}", "size": draw(1, 12)}
        if rng.random() < logit_chance:
            return fields | {
                "demand": "logit",
                "price_coefficient": -draw(1, 9) / 100,
                "performance_coefficient": draw(1, 7),
                "reman_coefficient": -draw(0, 2),
                **sometimes(0.3, no_purchase_utility=draw(-1, 1)),
            }
        tastes = {"critical_price": draw(70, 250), "reman_factor": draw(0, 10) / 10}
        return fields | tastes | sometimes(0.5, outside_utility=draw(0, 3) / 10)

    labour, logit_chance, module = rng.random() < 0.3, rng.choice([0, 0.5, 1]), rng.random() < 0.4
    supplies = rng.choice([[0], [3], [5], [2, 2], [3, 2], [2.5, 4], [1, 0], [2, 1, 2]])
    grades = [grade(index, available) for index, available in enumerate(supplies)]
    items = [{"name": "product"}, part("board", 0.6), part("case", 0.9), item("faulty board")]
    items += [item(entry["item"]) for entry in grades]
    cases = rng.choice([1, 1, 2])
    operations = []
    for entry in grades:
        works = rng.choice([1, 0.5, 0.75, 0.333, 0.6])
        parts = {
            "board": works,
            "faulty board": round(1 - works, 3),
            "case": cases * rng.choice([1, 0.5, 0.8]),
        }
        operations.append(operation(f"open {entry['name']}", {entry["item"]: 1}, parts))
    if module:
        items.append(item("shell"))
        operations.append(operation("make shell", {"case": cases}, {"shell": 1}))
    casing = {"shell": 1} if module else {"case": cases}
    operations.append(operation("assemble", {"board": 1, **casing}, {"product": rng.choice([1, 1, 1, 0.5])}))
    if rng.random() < 0.5:
        operations.append(operation("repair", {"faulty board": 1}, {"board": rng.choice([1, 0.5, 0.9])}))
    if rng.random() < 0.25:
        operations.append(operation("rival repair", {"faulty board": 0.5}, {"board": 0.4}))
    if rng.random() < 0.4:
        passed = rng.choice([1, 0.5, 0.75, 0]) if len(grades) > 1 else 1
        outputs = {"product": passed, grades[-1]["item"]: 1 - passed}
        operations.append(operation("refurbish", {grades[0]["item"]: 1}, outputs))
    rng.shuffle(operations)
    return {
        "format": 1,
        "name": f"tiny-{seed}",
        "product": {
            "item": "product",
            "performance": 0.7,
            "new_cost": draw(20, 130),
            "new_impact": draw(2, 20),
            "distribution_cost": draw(0, 6),
            "distribution_impact": draw(0, 1),
            **sometimes(0.3, fixed_cost=draw(0, 60)),
            **sometimes(0.3, reman_performance=draw(4, 8) / 10),
        },
        "takeback": {
            "discard_impact": draw(0, 6),
            **sometimes(0.3, minimum_rate=rng.choice([0.1, 0.25]) * (sum(supplies) > 1)),
        },
        "grades": grades,
        "segments": [segment(index) for index in range(rng.randint(1, 3))],
        "competitors": [
            {"name": "rival", "performance": draw(2, 8) / 10, "price": draw(30, 65)},
            {"name": "rebuilder", "performance": 0.6, "price": draw(30, 120), "remanufactured": True},
        ][: rng.randint(1, 2)],
        "items": items,
        "operations": operations,
        "resources": [{"name": "labour", "capacity": draw(2, 12)}] if labour else [],
    }
