"""Tiny random businesses that mix all of the general model, small enough for tests/brute_force.py."""

import random


def tiny_business(seed, periods=0):
    """A scenario document: up to three offers, a few used units and half a dozen buyers in each period."""
    draws = _Draws(seed, periods)
    offers, grades = draws.offers(), draws.grades()
    markets = list(dict.fromkeys(offer.get("market") for offer in offers))
    if len(grades) > 1 and len(rebuilt := [offer for offer in offers if "item" in offer]) > 1:
        for labelled in (grades[1], rebuilt[1]) if draws.chance(0.3) else ():
            labelled["product"] = "second line"
    items, operations = draws.factory(offers, grades)
    document = {
        "format": 2,
        "name": f"tiny-business-{seed}-{periods}",
        "offers": offers,
        "takeback": {"discard_impact": draws.number(0, 6), **draws.sometimes(0.25, minimum_rate=0.2)},
        "grades": grades,
        "segments": [segment for market in markets for segment in draws.segments(market)],
        "competitors": [draws.rival(market) for market in markets if draws.chance(0.7)],
        "items": items,
        "operations": operations,
        "resources": [{"name": "labour", "capacity": draws.number(2, 9)}] if draws.labour else [],
    }
    return document | draws.years(document) if periods else document


class _Draws:
    def __init__(self, seed, periods):
        self.rng, self.periods = random.Random(f"{seed} {periods}"), periods
        self.labour, self.stepped = self.chance(0.3), self.rng.choice([0, 0.5, 1])

    def number(self, low, high):
        # Round numbers make ties and exactly binding limits likely.
        return round(self.rng.uniform(low, high), self.rng.choice([0, 1, 2])) + 0.0

    def chance(self, probability):
        return self.rng.random() < probability

    def sometimes(self, probability, **fields):
        return fields if self.chance(probability) else {}

    def price_rule(self, least, step):
        if self.chance(self.stepped):
            most = self.sometimes(0.8, max_price=least + step * self.number(0, 4))
            return {"min_price": least, "price_step": step, **most}
        return self.sometimes(0.25, min_price=least) | self.sometimes(0.25, max_price=least + 2 * step)

    def offers(self):
        kinds = self.rng.choice(["nr", "nr", "nru", "nru", "nru", "nnr", "ru", "nrr", "r", "n", ""])
        offers = []
        for index, kind in enumerate(kinds):
            offer = {"name": f"offer {index}", "performance": self.number(5, 10) / 10}
            if kind == "n":
                offer |= {"cost": self.number(20, 70), **self.sometimes(0.3, impact=self.number(1, 8))}
            else:
                offer |= {"item": "unit" if kind == "r" else "premium", "cost": self.number(0, 6)}
                offer |= {"avoided_impact": self.number(2, 20), "impact": self.number(0, 1)}
            offer |= self.sometimes(0.25, fixed_cost=self.number(0, 40))
            offer |= self.sometimes(0.2, capacity=self.number(0, 3))
            offer |= self.sometimes(0.2, appeal=self.number(-1, 1))
            offer |= self.sometimes(0.2 * (index > 0), market="abroad")
            offer |= self.price_rule(self.number(20, 70), self.number(8, 30))
            dearer = [other["name"] for other in offers if other.get("market") == offer.get("market")]
            if dearer and self.chance(0.4):
                offer |= {"below": self.rng.choice(dearer), "min_discount": self.rng.choice([0, 0.25, 0.3])}
            offers.append(offer)
        return offers

    def grades(self):
        supplies = [[2], [1, 1], [2.5], [2, 1]] if self.periods else [[3], [4], [2, 2], [2.5, 2], [3, 1]]
        grades = []
        for index, available in enumerate(self.rng.choice(supplies)):
            prices = [0, *sorted(self.rng.sample(range(1, 20), self.rng.randint(1, 3)))]
            rates = sorted(self.rng.choice([0, 0.25, 0.5, round(self.rng.random(), 2)]) for _ in prices)
            curve = [list(point) for point in zip(prices, [*rates[:-1], 1], strict=True)]
            grade = {"name": f"grade {index}", "item": f"used {index}", "available": available}
            grade |= {"impact": self.number(0, 4), **self.price_rule(self.number(0, 4), self.number(2, 9))}
            grade |= self.sometimes(0.5, response=curve) or {"full_takeback_price": self.number(1, 20)}
            if index == 0:
                grade.pop("max_price", None)  # so that a quota can be met
            grades.append(grade)
        return grades

    def segments(self, market):
        for index in range(self.rng.randint(1, 2)):
            segment = {
                "name": f"{market or 'home'} {index}",
                "size": self.number(2, 4 if self.periods else 6),
            }
            if self.chance(0.4):
                segment |= {"demand": "logit", "price_coefficient": -self.number(2, 6) / 100}
                segment |= {
                    "performance_coefficient": self.number(4, 7),
                    "reman_coefficient": -self.number(0, 1),
                }
            else:
                segment |= {"critical_price": self.number(90, 250), "reman_factor": self.number(4, 10) / 10}
                segment |= {"outside_utility": self.number(1, 3) / 10}
            yield segment | ({"market": market} if market else {})

    def rival(self, market):
        rival = {"name": f"rival {market or 'home'}", "performance": 0.4, "price": self.number(60, 120)}
        return rival | ({"market": market} if market else {}) | self.sometimes(0.2, appeal=-0.5)

    def item(self, name, spare=0.2, finished=False):
        item = {"name": name}
        if not finished:
            item |= self.sometimes(0.7, recycling_cost=self.number(-2, 1), recycling_impact=self.number(0, 1))
        if self.chance(spare):
            item |= {"sale_price": self.number(3, 30), "sale_saving": self.number(0, 5)}
            item |= self.sometimes(0.6, sale_limit=self.number(0, 2))
        if self.periods and self.chance(0.4):
            item |= {"holding_cost": self.number(0, 3), **self.sometimes(0.6, stock_limit=self.number(1, 2))}
        return item | self.sometimes(0.1 * bool(self.periods), initial_stock=1)

    def operation(self, name, inputs, outputs):
        return {
            "name": name,
            "inputs": inputs,
            "outputs": {item: amount for item, amount in outputs.items() if amount},
            **self.sometimes(0.8, cost=self.number(0, 5)),
            **self.sometimes(0.8, impact=self.number(0, 2)),
            **self.sometimes(0.15, capacity=self.number(1, 4)),
            **self.sometimes(0.25, fixed_cost=self.number(0, 20)),
            **self.sometimes(0.6 * self.labour, uses={"labour": self.number(1, 2)}),
        }

    def factory(self, offers, grades):
        finished, choice = {offer.get("item") for offer in offers} - {None}, self.rng.choice
        board, case = self.item("board", 0.4 if finished else 1), self.item("case")
        board |= self.sometimes(0.4, purchase_cost=self.number(6, 25), purchase_impact=3, purchase_limit=1)
        case |= {"purchase_cost": self.number(4, 15), "purchase_impact": self.number(1, 4)}
        case |= {
            limit: 1
            for on, limit in (("sale_price", "sale_limit"), ("holding_cost", "stock_limit"))
            if on in case
        }
        items, operations = [*(self.item(grade["item"], 0.1) for grade in grades), board, case], []
        for grade in grades:
            parts = {"board": choice([1, 1, 0.5, 0.75, 0.6]), "case": choice([0, 1, 0.5])}
            operations.append(self.operation(f"open {grade['name']}", {grade["item"]: 1}, parts))
        if finished:
            items.append(self.item("unit", 0.1, "unit" in finished))
            built = "built" if self.chance(0.4) else "unit"
            outputs = {built: 1 if built == "built" else choice([1, 1, 0.873, 0.5])}
            operations.append(self.operation("assemble", {"board": 1, "case": 1}, outputs))
            if self.chance(0.3):
                operations.append(self.operation("refurbish", {"used 0": 1}, {built: choice([1, 0.8])}))
            if built == "built":
                items += [self.item("built", 0), self.item("failed", 0.1)]
                passed = choice([0.5, 0.75, 0.6])
                outputs = {"unit": passed, "failed": round(1 - passed, 2)}
                operations.append(self.operation("test", {"built": 1}, outputs))
                operations.append(self.operation("rework", {"failed": 1}, {"built": choice([1, 1, 0.5])}))
        if "premium" in finished:
            items.append(self.item("premium", 0, finished=True))
            inputs = {"unit": 1, **self.sometimes(0.5, case=1)}
            operations.append(self.operation("upgrade", inputs, {"premium": choice([1, 1, 0.9])}))
        self.rng.shuffle(operations)
        return items, operations

    def years(self, document):
        def changes():
            grade, step = self.rng.choice(document["grades"]), self.rng.choice(document["operations"])
            values = {
                f"operations.{step['name']}.cost": self.number(0, 12),
                "items.case.purchase_cost": self.number(4, 15),
                f"grades.{grade['name']}.available": self.rng.choice([0, 1, 3]),
            }
            values |= {f"segments.{one['name']}.size": self.number(0, 6) for one in document["segments"]}
            return {path: value for path, value in values.items() if self.chance(0.4)}

        returns = [
            {
                "grade": self.rng.choice(document["grades"])["name"],
                "offer": offer["name"],
                "after": self.rng.randint(1, self.periods - 1),
                "share": self.rng.choice([0.5, 0.5, 0.3, 1]),
            }
            for offer in document["offers"]
            if self.periods > 1 and self.chance(0.35)
        ]
        periods = [{"name": f"P{index + 1}", "set": changes()} for index in range(self.periods)]
        # Returns can leave a fraction of a unit available, of which no quota can be met.
        quota = {"takeback": document["takeback"] | {"minimum_rate": 0}} if returns else {}
        if document["takeback"].get("minimum_rate"):
            for period in periods:
                period["set"].pop("grades.grade 0.available", None)
        return {"periods": periods, "returns": returns, **quota, **self.sometimes(0.5, discount_rate=0.1)}
