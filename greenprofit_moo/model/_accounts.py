"""From the decisions of a plan to the whole plan: what is left to recycle, profit and saving."""

import numpy as np

from greenprofit_moo.model import _ledger
from greenprofit_moo.model._compiled import model_of
from greenprofit_moo.model._plan import PlanTable
from greenprofit_moo.model._types import Floats
from greenprofit_moo.scenario._schema import Scenario


def complete_plans(
    scenario: Scenario, prices: Floats, units: Floats, takeback: Floats, run: Floats, buy: Floats
) -> PlanTable:
    """Each argument has one plan a row. Prices and units have two columns: new and remanufactured.

    `buy` has a column for each item that can be bought. The result still has to pass the audit.
    """
    quantities = np.hstack([units, takeback, run, buy])
    return _ledger.complete_plans(model_of(scenario), quantities, prices[:, np.newaxis])
