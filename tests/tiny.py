"""Tiny random products that mix every feature, and a brute force that shares no code with the solvers."""

import math
import random
from graphlib import TopologicalSorter

import numpy as np

_SLACK = 1e-9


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


def brute_force(scenario):
    """Profit and saving of every plan of a tiny product at its best prices, one plan a row.

    Left out are only plans that buy a part for nothing but to recycle it, which never gains here.
    """
    product, count = scenario.product, len(scenario.items)
    column = {item.name: 2 + index for index, item in enumerate(scenario.items)}
    taken, pools = 2 + count, {pool.name: 3 + count + index for index, pool in enumerate(scenario.resources)}
    # A row holds profit, saving, each item's stock, the units taken back and each resource's use.
    plans = np.zeros((1, 3 + count + len(pools)))

    def extended(plans, choices):
        return (plans[:, np.newaxis] + choices).reshape(-1, plans.shape[1])

    for grade in scenario.grades:
        costs = _buyback_costs(grade)
        choices, units = np.zeros((len(costs), plans.shape[1])), np.arange(len(costs))
        choices[:, 0], choices[:, 1] = -costs, (scenario.takeback.discard_impact - grade.impact) * units
        choices[:, column[grade.item]] = choices[:, taken] = units
        plans = extended(plans, choices)
    supply = sum(grade.available for grade in scenario.grades)
    plans = plans[plans[:, taken] >= scenario.takeback.minimum_rate * supply - _SLACK]

    # A stock below 0 is bought at the end.
    least = np.array([-_most_bought(item) for item in scenario.items]) - _SLACK
    for step in _makers_first(scenario.operations):
        runs = np.arange(min(2 * supply + 1, math.inf if step.capacity is None else step.capacity) // 1 + 1)
        choices = np.zeros((len(runs), plans.shape[1]))
        choices[:, 0], choices[:, 1] = -step.cost * runs - step.fixed_cost * (runs > 0), -step.impact * runs
        for sign, amounts, where in (
            (-1, step.inputs, column),
            (1, step.outputs, column),
            (1, step.uses, pools),
        ):
            for name, amount in amounts.items():
                choices[:, where[name]] += sign * amount * runs
        plans = extended(plans, choices)
        plans = plans[(plans[:, 2:taken] >= least).all(axis=1)]
    for pool in scenario.resources:
        plans = plans[plans[:, pools[pool.name]] <= pool.capacity + _SLACK]

    for item in scenario.items:
        if item.name != product.item:
            stock = plans[:, column[item.name]]
            bought = np.ceil(np.maximum(-stock - _SLACK, 0))
            plans[:, :2] -= np.outer(bought, [item.purchase_cost or 0, item.purchase_impact])
            plans[:, :2] -= np.outer(stock + bought, [item.recycling_cost, item.recycling_impact])
    made = plans[:, column[product.item]]
    sold = np.floor(made + _SLACK).astype(int)
    possible = sold <= plans[:, taken]
    plans, sold = plans[possible], sold[possible]
    profit = plans[:, 0] + market_values(scenario, int(supply))[sold]
    profit -= product.distribution_cost * sold + product.fixed_cost * (sold > 0)
    saving = plans[:, 1] + (product.new_impact - product.distribution_impact) * sold
    return np.column_stack([profit, saving])[np.isfinite(profit)]


def market_values(scenario, most_reman):
    """The best (P_n - C_n) Z_n + P_r Z_r for each Z_r from 0 on; -inf where so many cannot be sold."""
    buyers = int(sum(segment.size for segment in scenario.segments))
    new, reman = np.meshgrid(np.arange(buyers + 1.0), np.arange(most_reman + 1.0))

    def demand(price_new, price_reman):
        return _demand(
            scenario, np.where(new > 0, price_new, np.inf), np.where(reman > 0, price_reman, np.inf)
        )

    def price_new_at(price_reman):
        return _greatest(lambda price: demand(price, price_reman)[0] - new, new.shape)

    price_reman = _greatest(lambda price: demand(price_new_at(price), price)[1] - reman, new.shape)
    price_new = price_new_at(price_reman)
    sold = (np.array(demand(price_new, price_reman)) >= np.array([new, reman]) - _SLACK).all(axis=0)
    values = (price_new - scenario.product.new_cost) * new + price_reman * reman
    return np.where(sold, values, -np.inf).max(axis=1)


def _greatest(surplus, shape):
    """The greatest price from 0 to 2,048 with no shortfall: bisection, then a chord for the last digits."""
    price = np.zeros(shape)
    for step in 2.0 ** np.arange(10, -15, -1):
        price += step * (surplus(price + step) >= 0)
    before, after = surplus(price), surplus(price + step)
    return price + step * np.divide(
        before, before - after, out=np.zeros(shape), where=(before > 0) & (after < 0)
    )


def _demand(scenario, price_new, price_reman):
    product, units_new, units_reman = scenario.product, 0, 0
    for segment in scenario.segments:
        new = _utility(segment, product.performance, price_new, False)
        reman = _utility(segment, product.reman_performance or product.performance, price_reman, True)
        total = (
            math.exp(segment.no_purchase_utility) if segment.demand == "logit" else segment.outside_utility
        )
        for rival in scenario.competitors:
            total += _utility(segment, rival.performance, rival.price, rival.remanufactured)
        buyers = segment.size / (total + new + reman)
        units_new, units_reman = units_new + buyers * new, units_reman + buyers * reman
    return units_new, units_reman


def _utility(segment, performance, price, remanufactured):
    if segment.demand == "logit":
        taste = segment.performance_coefficient * performance + segment.reman_coefficient * remanufactured
        return np.exp(taste + segment.price_coefficient * price)
    weight = performance * (segment.reman_factor if remanufactured else 1)
    return weight * np.maximum(0, 1 - price / segment.critical_price)


def _buyback_costs(grade):
    """For each whole number of units that some price brings."""
    prices, rates = zip(*(grade.response or [(0, 0), (grade.full_takeback_price, 1)]), strict=True)
    units = np.arange(math.floor(grade.available * rates[-1] + _SLACK) + 1)
    low, high = np.zeros(len(units)), np.full(len(units), float(prices[-1]))
    for _ in range(60):
        middle = (low + high) / 2
        enough = grade.available * np.interp(middle, prices, rates) >= units - 1e-14
        low, high = np.where(enough, low, middle), np.where(enough, middle, high)
    return high * units


def _most_bought(item):
    if item.purchase_cost is None:
        return 0
    return math.inf if item.purchase_limit is None else math.floor(item.purchase_limit)


def _makers_first(operations):
    needs = {
        index: [other for other, maker in enumerate(operations) if set(maker.outputs) & set(step.inputs)]
        for index, step in enumerate(operations)
    }
    return [operations[index] for index in TopologicalSorter(needs).static_order()]
