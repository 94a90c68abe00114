"""Invented catalogues whose truth is known: logit demand, seasons, good and bad months, and chance."""

from typing import NamedTuple

import numpy as np

MONTHS = [f"{2025 + at // 12}-{at % 12 + 1:02}" for at in range(24)]


class Catalogue(NamedTuple):
    document: dict
    elasticities: np.ndarray
    """Of each product's first offer, at the last prices."""
    yearly_units: np.ndarray


def catalogue(random, count, elasticity=-2.5, spread=0.5, season=0.25, peak=0, stem="ST", units=(3, 300)):
    """A family. Two products in three have a second offer, and each price moves about twice a year."""
    document, truths = {"offers": [], "segments": [], "observed": []}, []
    for at in range(count):
        label, sellers = f"{stem}-{at}", 1 + (at % 3 > 0)
        size, shares = 20 * np.exp(random.uniform(*np.log(units))), np.array([0.05, 0.03])[:sellers]
        steps = random.normal(0, 0.06, (24, sellers)) * (random.random((24, sellers)) < 1 / 6)
        prices = (np.array([100, 140])[:sellers] * np.exp(steps.cumsum(axis=0) - steps.sum(axis=0))).round(2)
        own = min(random.normal(elasticity, spread), -0.5)
        odds = shares / (1 - shares.sum()) * np.exp(own / (100 * (1 - shares[0])) * (prices - prices[-1]))
        seasons = np.exp(season * (np.cos((np.arange(12) - peak) * np.pi / 6) + random.normal(0, 0.1, 12)))
        buyers = size * np.tile(seasons / seasons.mean(), 2) * np.exp(random.normal(0, 0.05, 24))
        sold = random.poisson(buyers[:, None] * odds / (1 + odds.sum(axis=1, keepdims=True)))
        document["segments"].append({"name": label, "market": label, "size": round(size)})
        for seller, name in enumerate([f"{label}-A", f"{label}-B"][:sellers]):
            document["offers"].append({"name": name, "market": label, "performance": 1 + seller, "cost": 40})
            rows = zip(MONTHS, prices[:, seller].tolist(), sold[:, seller].tolist(), strict=True)
            document["observed"] += [{"name": name, "when": w, "price": p, "units": u} for w, p, u in rows]
        truths.append((own, 12 * size * shares[0]))
    return Catalogue(document, *np.array(truths).T)
