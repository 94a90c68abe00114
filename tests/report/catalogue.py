"""Results for a catalogue of any size, with plans that are drawn at random and not solved for."""

import numpy as np

from experiments.generators.catalogues import catalogue
from greenprofit_moo.model._audit import audited
from greenprofit_moo.model._baseline import baseline_of
from greenprofit_moo.model._compiled import model_of
from greenprofit_moo.model._ledger import complete_plans, quantities_of
from greenprofit_moo.model._outcomes import Front
from greenprofit_moo.model._plan import PlanTable
from greenprofit_moo.results._results import Results
from greenprofit_moo.scenario._load import load

_PARTS = ("housing", "rotor", "control")


def catalogue_results(products, periods, plans=3):
    """Each plan rebuilds more from good cores than the one before, and sells fewer new units."""
    document = catalogue(products, periods, seed=1, plain=True)
    document["items"][2]["part_number"] = "HX-0042"
    scenario = load(document)
    model, baseline, rng = model_of(scenario), baseline_of(scenario), np.random.default_rng(0)
    quantities = np.repeat(quantities_of(PlanTable.from_plans(scenario, [baseline])), plans + 1, axis=0)
    variables = {
        (group, name): numbers
        for group, block in model.network.variables.items()
        for name, numbers in zip(model.columns.names[group], block.T, strict=True)
    }
    operations = {operation.name: operation for operation in scenario.operations}

    def add(group, name, counts):
        quantities[:, variables[group, name]] += counts

    for name in (offer.product for offer in scenario.offers if offer.item):
        shares = np.linspace(0.05, 0.3, plans + 1)[:, np.newaxis] * rng.uniform(0.7, 1, (plans + 1, periods))
        new, cores = quantities[:, variables["units", f"{name} new"]], variables["takeback", f"{name} good"]
        units = np.minimum(np.floor(shares * new), model.network.upper[cores])
        add("units", f"{name} new", -np.floor(2 * shares * new))
        add("units", f"{name} rebuilt", units)
        add("takeback", f"{name} good", units)
        for step in (f"Open {name} good", f"Assemble {name}"):
            add("run", step, units)
        add("buy", list(operations[f"Assemble {name}"].inputs)[-1], units)
        for part in (f"{name} {part}" for part in _PARTS):
            found = np.floor(units * operations[f"Open {name} good"].outputs[f"{part} used"])
            add("run", f"Recondition {part}", found)
            add("buy", part, units - np.floor(found * operations[f"Recondition {part}"].outputs[part]))
    table = audited(complete_plans(model, quantities))
    front = Front(table.only(slice(1, None)), baseline, {}, seed=1, evaluations=0, seconds=0.0)
    return Results(scenario, baseline, front, command="front", today=table[0])
