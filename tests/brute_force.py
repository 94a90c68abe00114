"""Every efficient plan of a tiny scenario, from its document alone: this imports nothing of the package.

Decisions are enumerated one after another. Of the partial plans that agree in everything that later
decisions can see, only those stay that no other beats on both profit and saving.
"""

import copy
import itertools
import json
import math
from functools import cache

import numpy as np

_SLACK = 1e-9
_HIGHEST_PRICE = 1024.0


def efficient_plans(document):
    """Profit and saving, one plan a row, from the most profitable to the greenest."""
    if "product" in document:
        # No more can be sold than come back, and saying so spares most of the prices.
        supply = sum(grade["available"] for grade in document["grades"])
        document = document | {"offers": twin_offers(document["product"], most_reman=supply)}
    plans = _Plans()
    for item in document["items"]:
        plans["stock", item["name"]] += item.get("initial_stock", 0)
    sources = [*document["grades"], *(offer for offer in document["offers"] if "item" in offer)]
    for label, name in {(source.get("product"), source["item"]) for source in sources}:
        plans["cores", label] += plans["stock", name]
    periods = document.get("periods") or [{}]
    for period, changes in enumerate(periods):
        now = _changed(document, changes.get("set", {}))
        plans.discount = (1 + document.get("discount_rate", 0)) ** -period
        _take_back(plans, now, period)
        _sell(plans, now, period)
        _produce(plans, now, is_first=period == 0, is_last=period == len(periods) - 1)
    plans.forget(*plans.state)
    return np.column_stack([plans.profit, plans.saving])


def twin_offers(product, most_reman):
    """The two that `product` stands for."""
    new = {"name": "new", "performance": product["performance"], "cost": product["new_cost"]}
    reman = {
        "name": "reman",
        "item": product["item"],
        "performance": product.get("reman_performance", product["performance"]),
        "cost": product["distribution_cost"],
        "impact": product["distribution_impact"],
        "avoided_impact": product["new_impact"],
        "fixed_cost": product.get("fixed_cost", 0),
        "capacity": most_reman,
    }
    return [new, reman]


class _Plans:
    def __init__(self):
        self.profit, self.saving, self.state, self.discount = np.zeros(1), np.zeros(1), {}, 1.0

    def __getitem__(self, key):
        return self.state.get(key, np.zeros(len(self.profit)))

    def __setitem__(self, key, values):
        self.state[key] = values

    def keep(self, rows):
        self.profit, self.saving = self.profit[rows], self.saving[rows]
        self.state = {key: values[rows] for key, values in self.state.items()}

    def branch(self, most):
        """Repeat each plan for every whole number from 0 to its `most`, and return those numbers."""
        counts = np.maximum(np.floor(np.broadcast_to(most, self.profit.shape) + _SLACK) + 1, 0).astype(int)
        self.keep(np.repeat(np.arange(len(counts)), counts))
        return np.arange(counts.sum()) - np.repeat(np.cumsum(counts) - counts, counts)

    def earn(self, profit, saving):
        self.profit, self.saving = self.profit + self.discount * profit, self.saving + saving

    def forget(self, *keys):
        for key in keys:
            self.state.pop(key, None)
        state = np.round([np.zeros(len(self.profit)), *self.state.values()], 8)
        order = np.lexsort((-self.saving, -self.profit, *state))
        group = np.cumsum(np.append(False, np.diff(state[:, order]).any(axis=0)))
        rank = np.unique(self.saving[order], return_inverse=True)[1] + group * len(order)
        self.keep(order[np.append(True, rank[1:] > np.maximum.accumulate(rank)[:-1])])


def _changed(document, changes):
    document = copy.deepcopy(document)
    for path, value in changes.items():
        section, name, field = path.split(".")
        next(entry for entry in document[section] if entry["name"] == name)[field] = value
    return document


def _take_back(plans, now, period):
    for grade in now["grades"]:
        name = grade["name"]
        plans["available", name, period] += grade["available"]
        units = plans.branch(plans["available", name, period])
        available = plans["available", name, period]
        price = _least_price(grade, units, available)
        plans.earn(-price * units, (now["takeback"]["discard_impact"] - grade["impact"]) * units)
        plans["stock", grade["item"]] += units
        plans["cores", grade.get("product")] += units
        plans["over quota"] += units - now["takeback"].get("minimum_rate", 0) * available
        plans.keep(np.isfinite(plans.profit))
        plans.forget(("available", name, period))
    plans.keep(plans["over quota"] >= -_SLACK)
    plans.forget("over quota")


def _least_price(grade, units, available):
    prices, rates = zip(*(grade.get("response") or [(0, 0), (grade["full_takeback_price"], 1)]), strict=True)
    least, step = grade.get("min_price", 0), grade.get("price_step")
    low, high = np.full(len(units), float(least)), np.full(len(units), _HIGHEST_PRICE)
    for _ in range(60):
        middle = (low + high) / 2
        enough = available * np.interp(middle, prices, rates) >= units - 1e-13
        low, high = np.where(enough, low, middle), np.where(enough, middle, high)
    price = least + step * np.ceil((high - least) / step - _SLACK) if step else high
    return np.where(price <= grade.get("max_price", _HIGHEST_PRICE - 1) + _SLACK, price, np.inf)


def _sell(plans, now, period):
    for market in dict.fromkeys(offer.get("market") for offer in now["offers"]):
        offers, segments, rivals = (
            [entry for entry in now[section] if entry.get("market") == market]
            for section in ("offers", "segments", "competitors")
        )
        table, revenue = revenues(json.dumps([offers, segments, rivals]))
        choice = plans.branch(len(revenue) - 1)
        plans.earn(revenue[choice], 0)
        for offer, units in zip(offers, table[:, choice], strict=True):
            cost = offer["cost"] * units + offer.get("fixed_cost", 0) * (units > 0)
            plans.earn(-cost, (offer.get("avoided_impact", 0) - offer.get("impact", 0)) * units)
            if "item" in offer:
                plans["stock", offer["item"]] -= units
                plans["cores", offer.get("product")] -= units
            for row in now.get("returns", ()):
                if row["offer"] == offer["name"] and period + row["after"] < len(now["periods"]):
                    plans["available", row["grade"], period + row["after"]] += row["share"] * units
        for key in [key for key in plans.state if key[0] == "cores"]:
            plans.keep(plans[key] >= 0)
        plans.forget()


@cache
def revenues(market):
    """All units that the offers can sell together, a row for each offer, and the most that they pay."""
    offers, segments, rivals = json.loads(market)
    buyers = sum(segment["size"] for segment in segments)
    ranges = (range(int(min(buyers, offer.get("capacity", buyers))) + 1) for offer in offers)
    units = np.array(
        [counts for counts in itertools.product(*ranges) if sum(counts) <= buyers], dtype=float
    ).T
    prices = np.where(units > 0, _HIGHEST_PRICE, np.inf)
    # Lowering a price never helps another offer, so prices only ever fall towards the greatest that sell.
    falling = np.arange(units.shape[1])
    while len(falling):
        before = prices[:, falling]
        prices[:, falling] = after = _lowered(offers, segments, rivals, before.copy(), units[:, falling])
        settled = np.isclose(after, before, rtol=1e-13, atol=0).all(axis=0)
        falling = falling[~settled & (after >= 0).all(axis=0)]
    sellable = (prices >= 0).all(axis=0)
    return units[:, sellable], (np.where(units > 0, prices, 0) * units).sum(axis=0)[sellable]


def _lowered(offers, segments, rivals, prices, units):
    """Each price in turn, to the greatest allowed one that sells its units; to -1 if there is none."""
    row = {offer["name"]: index for index, offer in enumerate(offers)}
    for index, offer in enumerate(offers):
        price = _selling_price(offers, segments, rivals, prices, index, units[index])
        price = np.minimum(price, offer.get("max_price", np.inf))
        if "below" in offer:
            price = np.minimum(price, (1 - offer["min_discount"]) * prices[row[offer["below"]]])
        least, step = offer.get("min_price", 0), offer.get("price_step")
        price = least + step * np.floor((price - least) / step + _SLACK) if step else price
        prices[index] = np.where(units[index] > 0, np.where(price >= least, price, -1), np.inf)
    return prices


def _selling_price(offers, segments, rivals, prices, index, units):
    """The greatest price at which one offer sells its units, digit by digit; below 0 if there is none."""
    rests = []
    for segment in segments:
        is_logit = segment.get("demand") == "logit"
        rest = (
            math.exp(segment.get("no_purchase_utility", 0)) if is_logit else segment.get("outside_utility", 0)
        )
        rest += sum(_utility(segment, rival, rival["price"]) for rival in rivals)
        rests.append(rest + sum(_utility(segment, o, prices[n]) for n, o in enumerate(offers) if n != index))
    price, multiples = np.full(len(units), -2.0), np.arange(1, 8)[:, np.newaxis]
    for digit in _HIGHEST_PRICE / 8.0 ** np.arange(1, 19):
        trials, demand = price + digit * multiples, 0
        for segment, rest in zip(segments, rests, strict=True):
            pull = _utility(segment, offers[index], trials)
            demand += segment["size"] * pull / (pull + rest)
        price += digit * (demand >= units - 1e-13).sum(axis=0)
    return price


def _utility(segment, offer, price):
    is_rebuilt = "item" in offer or offer.get("remanufactured", False)
    if segment.get("demand") == "logit":
        taste = segment["performance_coefficient"] * offer["performance"] + offer.get("appeal", 0)
        return np.exp(
            taste + segment.get("reman_coefficient", 0) * is_rebuilt + segment["price_coefficient"] * price
        )
    weight = offer["performance"] * (segment["reman_factor"] if is_rebuilt else 1)
    return weight * np.maximum(0, 1 - price / segment["critical_price"])


def _produce(plans, now, is_first, is_last):
    """Operations run in the order of the first of their inputs; a stock below 0 has to be made up later."""
    items = {item["name"]: item for item in now["items"]}
    order = ["used 0", "used 1", "used 2", "faulty board", "case", "board", "built", "failed", "unit"]
    order = [line + name for line in ("", "A ", "B ", "C ") for name in order]  # as in tiny_catalogue
    steps = sorted(now["operations"], key=lambda step: order.index(next(iter(step["inputs"]))))
    finished = {offer.get("item") for offer in now["offers"]}
    # At most half of what is tested comes round again, and every unit in work began as a core or a board.
    most_in_work = sum(np.maximum(plans["stock", name], 0) for name in order).max() + 1
    for done in range(len(steps) + 1):
        for name in [
            name for name in items if not any(name in s["inputs"] | s["outputs"] for s in steps[done:])
        ]:
            _settle(plans, items.pop(name), name in finished, is_first, is_last)
        if done == len(steps):
            break
        step = steps[done]
        most = np.full(len(plans.profit), min(step.get("capacity", math.inf), 2 * most_in_work))
        for name, amount in step["inputs"].items():
            if not any(name in later["outputs"] for later in steps[done:]):
                most = np.minimum(most, (plans["stock", name] + _most_bought(items[name])) / amount)
        runs = plans.branch(most)
        plans.earn(
            -step.get("cost", 0) * runs - step.get("fixed_cost", 0) * (runs > 0),
            -step.get("impact", 0) * runs,
        )
        for sign, kind, side in ((-1, "stock", "inputs"), (1, "stock", "outputs"), (1, "used", "uses")):
            for name, amount in step.get(side, {}).items():
                plans[kind, name] += sign * amount * runs
        for pool in now["resources"]:
            plans.keep(plans["used", pool["name"]] <= pool["capacity"] + _SLACK)
    plans.forget(*(("used", pool["name"]) for pool in now["resources"]))


def _most_bought(item):
    return item.get("purchase_limit", math.inf) if "purchase_cost" in item else 0


def _settle(plans, item, is_finished, is_first, is_last):
    """Buy, sell and store the item in every way, and recycle or drop the rest."""
    key = "stock", item["name"]
    # An item that can be bought without limit is sold and stored at most once each.
    bought = plans.branch(np.minimum(_most_bought(item), np.ceil(np.maximum(-plans[key], 0)) + 2))
    plans.earn(-item.get("purchase_cost", 0) * bought, -item.get("purchase_impact", 0) * bought)
    plans[key] += bought
    sold = plans.branch(
        np.minimum(plans[key], item.get("sale_limit", math.inf) if "sale_price" in item else 0)
    )
    plans.earn(item.get("sale_price", 0) * sold, item.get("sale_saving", 0) * sold)
    plans[key] -= sold
    can_store = "holding_cost" in item and not is_last
    stored = plans.branch(np.minimum(plans[key], item.get("stock_limit", math.inf) if can_store else 0))
    left, plans[key] = plans[key] - stored, stored.astype(float)
    plans.earn(-item.get("holding_cost", 0) * stored, 0)
    if is_finished:
        plans.keep(left < 1 - _SLACK + is_first * item.get("initial_stock", 0))
    else:
        plans.earn(-item.get("recycling_cost", 0) * left, -item.get("recycling_impact", 0) * left)
    plans.forget()
