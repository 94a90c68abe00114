"""Tiny random businesses joined into one. They share the labour, the quota, and the cases that all of them
yield and use."""

from tests.tiny_business import tiny_business

_SHARED = ("case", "labour")
_NAMES = ("name", "item", "below", "grade", "offer")


def tiny_catalogue(seed, products=2, periods=0):
    first, *others = [_own(tiny_business(100 * seed + n, periods), "ABCDEFGHIJ"[n]) for n in range(products)]
    for other in others:
        for section in ("offers", "grades", "segments", "competitors", "items", "operations", "returns"):
            if section in other:
                first[section] += [entry for entry in other[section] if entry.get("name") not in _SHARED]
        for ours, theirs in zip(first.get("periods", ()), other.get("periods", ()), strict=True):
            ours["set"] = theirs["set"] | ours["set"]
    labels = {offer.get("product") for offer in first["offers"]}
    for grade in first["grades"]:
        if grade["product"] not in labels:
            del grade["product"]
    for operation in first["operations"]:
        if operation["name"].endswith("assemble"):
            operation["uses"] = {"labour": 1}
    first["resources"] = [{"name": "labour", "capacity": 1 + products + seed % 3}]
    if periods:
        first["takeback"].pop("minimum_rate", None)
    return first


def _own(document, line):
    """With names and labels that no other line has."""

    def renamed(name):
        return name if name in _SHARED else f"{line} {name}"

    for section in ("offers", "grades", "segments", "competitors", "items", "operations", "returns"):
        for entry in document.get(section, ()):
            entry |= {field: renamed(entry[field]) for field in _NAMES if field in entry}
            for side in entry.keys() & {"inputs", "outputs"}:
                entry[side] = {renamed(item): amount for item, amount in entry[side].items()}
            if section in ("offers", "segments", "competitors"):
                entry["market"] = renamed(entry.get("market", "home"))
            if section == "grades" or (section == "offers" and "item" in entry):
                entry["product"] = renamed(entry.get("product", "line"))
    for period in document.get("periods", ()):
        paths = ((path.split("."), value) for path, value in period["set"].items())
        period["set"] = {
            f"{section}.{renamed(name)}.{field}": value for (section, name, field), value in paths
        }
    return document
