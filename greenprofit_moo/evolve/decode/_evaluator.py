"""From genomes to objectives, and to whole audited plans."""

import os
from concurrent.futures import ThreadPoolExecutor
from itertools import pairwise

import numpy as np

from greenprofit_moo.evolve.decode._genome import PRICE_GENE, factory_of
from greenprofit_moo.evolve.decode._pricing import MARGIN, PRICE_NEW, PRICE_REMAN, UNITS_NEW, buyers_of, price
from greenprofit_moo.evolve.decode._repair import COST, FIRST_LOAD, SAVING, UNITS, repair
from greenprofit_moo.model._accounts import complete_plans
from greenprofit_moo.model._arrays import arrays_of
from greenprofit_moo.model._audit import audited
from greenprofit_moo.model._market import Market
from greenprofit_moo.model._plan import PlanTable
from greenprofit_moo.model._types import Floats
from greenprofit_moo.scenario._schema import Scenario

# Below this many genomes, starting a thread costs more than it gains.
_LEAST_FOR_A_THREAD = 8192
_NO_COUNTS = np.empty((0, 0))


class Evaluator:
    """It keeps no state between calls, so threads may share one."""

    _every_count = False

    def __init__(self, scenario: Scenario, workers: int | None = None) -> None:
        self.scenario, self.arrays = scenario, arrays_of(scenario)
        market = Market(scenario)
        self.factory = factory_of(scenario, self.arrays, market, every_count=self._every_count)
        self.buyers = buyers_of(market, scenario.product.new_cost)
        self.genes = len(self.factory.genes)
        self._workers = workers or os.cpu_count() or 1

    def losses(self, genomes: Floats) -> Floats:
        """Minus profit and minus saving, one genome a row: the form that optimisers minimise."""
        totals, sales = self._run(genomes, True, _NO_COUNTS)
        losses = np.empty((len(genomes), 2))
        np.subtract(totals[COST], sales[MARGIN], out=losses[:, 0])
        np.negative(totals[SAVING], out=losses[:, 1])
        return losses

    def outcomes(self, genomes: Floats) -> tuple[Floats, Floats, Floats]:
        """Profit, saving, and each resource's load (a row each), with overdrawn resources left unrepaired."""
        totals, sales = self._run(genomes, False, _NO_COUNTS)
        return sales[MARGIN] - totals[COST], totals[SAVING], totals[FIRST_LOAD:]

    def units_sold(self, genomes: Floats) -> Floats:
        return self._run(genomes, True, _NO_COUNTS)[0][UNITS]

    def plans(self, genomes: Floats) -> PlanTable:
        grades, steps = len(self.factory.grades), len(self.factory.steps)
        counts = np.empty((len(genomes), grades + steps + len(self.factory.items)))
        totals, sales = self._run(genomes, True, counts)
        plans = complete_plans(
            self.scenario,
            prices=sales[[PRICE_NEW, PRICE_REMAN]].T,
            units=np.column_stack([sales[UNITS_NEW], totals[UNITS]]),
            takeback=counts[:, :grades],
            run=counts[:, grades : grades + steps],
            buy=counts[:, grades + steps + self.arrays.buyable],
        )
        return audited(plans)

    def _run(self, genomes: Floats, limit_resources: bool, counts: Floats) -> tuple[Floats, Floats]:
        genomes = np.ascontiguousarray(genomes, dtype=np.float64)
        if genomes.shape[1:] != (self.genes,):  # the kernels do not check their indices
            raise ValueError(f"Genomes must have the shape (n, {self.genes}), not {genomes.shape}.")
        count = len(genomes)
        totals, sales = np.empty((FIRST_LOAD + len(self.scenario.resources), count)), np.empty((4, count))

        def fill(first: int, last: int) -> None:
            self._produce(genomes, limit_resources, totals, first, last, counts)
            price(genomes, PRICE_GENE, totals[UNITS], self.buyers, sales, first, last)

        threads = min(self._workers, count // _LEAST_FOR_A_THREAD)
        if threads < 2:
            fill(0, count)
        else:
            # More pieces than threads, so that a core that is held up does not keep the others waiting.
            cuts = (
                np.linspace(0, count, max(threads, count // (2 * _LEAST_FOR_A_THREAD)) + 1)
                .astype(int)
                .tolist()
            )
            with ThreadPoolExecutor(threads) as pool:
                list(pool.map(lambda piece: fill(*piece), pairwise(cuts)))
        return totals, sales

    def _produce(
        self, genomes: Floats, limit_resources: bool, totals: Floats, first: int, last: int, counts: Floats
    ) -> None:
        repair(genomes, self.factory, limit_resources, totals, first, last, counts)
