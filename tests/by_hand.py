"""Plans that are written down and not solved for, so that tests of the reports know every figure."""

from pathlib import Path

import numpy as np

from greenprofit_moo.model._audit import audited
from greenprofit_moo.model._baseline import baseline_of
from greenprofit_moo.model._compiled import model_of
from greenprofit_moo.model._ledger import complete_plans
from greenprofit_moo.model._outcomes import Front
from greenprofit_moo.results._results import Results
from greenprofit_moo.scenario._load import load


def plans_of(scenario, *plans):
    """Each plan gives counts by group and name: one for every period, or a list with one for each."""
    model = model_of(scenario)
    quantities = np.zeros((len(plans), len(model.network.upper)))
    for row, plan in zip(quantities, plans, strict=True):
        for group, counts in plan.items():
            for name, count in counts.items():
                row[model.network.variables[group][:, model.columns.names[group].index(name)]] = count
    return audited(complete_plans(model, quantities))


def results_of(scenario, *plans):
    front = Front(plans_of(scenario, *plans), baseline_of(scenario), {}, seed=1, evaluations=0, seconds=0.0)
    return Results(scenario, front.baseline, front, command="front")


def espresso(*changes):
    """With rework, an upgrade and spares. The second plan is greener, and earns less than new-only."""
    plan = {
        "takeback": {"good": 100, "scaled": 10},
        "run": {"Service good core": 100, "Test": 111, "Rework": 14, "Upgrade": 96}
        | {"Strip scaled core": 10, "Reseal pump": 7},
        "buy": {"Touch panel": 96},
        "sell": {"Pump": 7},
        "units": {"New": 400, "Upgraded": 96},
    }
    greener = plan | {
        "takeback": {"good": 100, "scaled": 80},
        "run": plan["run"] | {"Strip scaled core": 80, "Reseal pump": 56},
        "sell": {"Pump": 56},
        "units": plan["units"] | {"New": 100},
    }
    return results_of(load("espresso", changes), plan, greener)


def espresso_year():
    """26 machines are rebuilt in the first quarter, and 10 of them wait for the second."""
    first_only = np.array([1, 0, 0, 0])
    plan = {
        "takeback": {"good": 30 * first_only},
        "run": {"Service good core": 30 * first_only, "Test": 30 * first_only},
        "stock": {"Rebuilt machine": 10 * first_only},
        "units": {"New": [30, 80, 130, 200], "Rebuilt": [16, 10, 0, 0]},
    }
    return results_of(load("espresso-year"), plan)


def harvest():
    plan = {
        "takeback": {"worn": 70, "dead": 10},
        "run": {"strip worn": 70, "strip dead": 10},
        "sell": {"motor": 65, "chuck": 79},
    }
    return results_of(load(Path(__file__).parent / "cases" / "harvest.yaml"), plan)
