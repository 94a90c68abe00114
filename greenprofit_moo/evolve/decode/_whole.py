"""The evaluator of a whole scenario, whose genomes stand for audited plans."""

from functools import cached_property

import numpy as np

from greenprofit_moo.evolve.decode._evaluator import Decisions, Evaluator
from greenprofit_moo.evolve.decode._genes import genomes_of
from greenprofit_moo.evolve.decode._sampling import market_shares
from greenprofit_moo.model._audit import audited
from greenprofit_moo.model._baseline import baseline_table, fallback_table
from greenprofit_moo.model._compiled import model_of
from greenprofit_moo.model._ledger import complete_plans, quantities_of
from greenprofit_moo.model._plan import PlanTable
from greenprofit_moo.model._types import Floats
from greenprofit_moo.scenario._schema import Scenario


class WholeEvaluator(Evaluator):
    def __init__(self, scenario: Scenario, workers: int | None = None, repair: bool = True) -> None:
        self.scenario = scenario
        super().__init__(model_of(scenario), -fallback_table(scenario).objectives[0], workers, repair)

    def plans(self, genomes: Floats) -> PlanTable:
        decisions, failed = self.decisions(genomes, self.gene_table)
        plans = complete_plans(model_of(self.scenario), *decisions)
        plans.values[failed] = fallback_table(self.scenario).values
        return audited(plans)

    @cached_property
    def baseline_genome(self) -> Floats:
        """A fixed cost cuts this plan off from those that remanufacture, so a search could miss it."""
        return genomes_of(market_shares(self, decisions_of(baseline_table(self.scenario))), self.gene_table)


def decisions_of(plans: PlanTable) -> Decisions:
    return Decisions(quantities_of(plans), np.nan_to_num(plans.group("price"), nan=np.inf))
