"""Scenarios and calls that the exact method's tests share."""

from greenprofit_moo.exact._sweep import exact_sweep
from greenprofit_moo.model._types import silent
from greenprofit_moo.scenario._load import load
from greenprofit_moo.scenario.document._plain import to_document

# The smartphone's optima by saving target, from a separate implementation.
REFERENCE = {
    0: 1_552_421.10,
    60_000: 1_538_379.34,
    70_000: 1_490_965.93,
    80_000: 1_426_118.84,
    90_000: 1_307_242.24,
    100_000: 1_134_896.82,
}
NEW_ONLY = 1_136_058.80


def sweep(scenario, deltas=None, *, steps=3, gap=1e-5, time_limit=None, workers=1, progress=silent):
    return exact_sweep(
        scenario, deltas, steps=steps, gap=gap, time_limit=time_limit, workers=workers, progress=progress
    )


def scaled(scenario, money=1.0, impact=1.0, size=1.0):
    """The same product in other units, or in a larger market."""
    factors = {"cost": money, "price": money, "impact": impact, "available": size, "size": size}

    def convert(value, field):
        if isinstance(value, dict):
            return (
                value
                if field in ("inputs", "outputs", "uses")
                else {k: convert(v, k) for k, v in value.items()}
            )
        if field == "response":
            return [[price * money, rate] for price, rate in value]
        if isinstance(value, list | tuple):
            return [convert(entry, field) for entry in value]
        if field == "price_coefficient":
            return value / money
        factor = factors.get(field.rpartition("_")[2])
        return value * factor if factor and isinstance(value, int | float) else value

    return load(convert(dict(to_document(scenario)), ""))


def lamp(changes=()):
    """Ten used lamps come back for nothing. Each holds one base; a shade costs 2.

    No one buys a new lamp at its cost. At the price p, 20 u / (u + 1) people want a rebuilt one, where
    u = 1 - p / 100. So z lamps sell at 100 (1 - z / (20 - z)), and bring `lamp_revenue(z)`. The best z is 6.
    """
    document = {
        "format": 1,
        "name": "lamp",
        "product": {"item": "lamp", "performance": 1, "new_cost": 500, "new_impact": 10},
        "grades": [{"name": "used", "item": "used lamp", "available": 10, "response": [[0, 1], [1, 1]]}],
        "segments": [
            {"name": "all", "size": 20, "critical_price": 100, "reman_factor": 1, "outside_utility": 1}
        ],
        "items": [
            {"name": "lamp"},
            {"name": "used lamp"},
            {"name": "base"},
            {"name": "shade", "purchase_cost": 2},
        ],
        "operations": [
            {"name": "open", "inputs": {"used lamp": 1}, "outputs": {"base": 1}},
            {"name": "build", "inputs": {"base": 1, "shade": 1}, "outputs": {"lamp": 1}},
        ],
    }
    return load(document, changes)


def lamp_revenue(units):
    return units * 100 * (1 - units / (20 - units))
