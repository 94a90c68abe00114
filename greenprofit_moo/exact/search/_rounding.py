"""Good whole-number plans near an LP optimum. They only save the search time: no bound rests on them.

What rounding wastes is a matter of luck, so many values of the leading variables are tried at once.
"""

import numpy as np
from scipy import sparse

from greenprofit_moo.exact._clock import Clock
from greenprofit_moo.exact.search._completion import Completion
from greenprofit_moo.exact.search._relaxation import Relaxation, Relaxed
from greenprofit_moo.model._types import Floats

_BATCH_ENTRIES = 100_000
_LARGEST_BATCH = 2048
_KEPT = 128
_PATIENCE = 8


def rounded(
    relaxation: Relaxation, relaxed: Relaxed, least_saving: float, enough: float, clock: Clock
) -> Floats | None:
    """The best feasible point found before one earns `enough` or progress ends. The seed is fixed."""
    completion = Completion(relaxation.problem.program, relaxed.box, relaxed.point)
    random, size = (
        np.random.default_rng(0),
        np.clip(_BATCH_ENTRIES // len(relaxed.point), 4 * _KEPT, _LARGEST_BATCH),
    )
    kept, kept_merit = np.round(relaxed.point[completion.leaders, np.newaxis]), np.array([-np.inf])
    best, best_merit, idle = None, -np.inf, 0
    while idle < _PATIENCE and best_merit < enough:
        # A difference of two good points keeps the tight rows tight, and tends to keep their luck.
        base, plus, minus = kept[:, random.integers(kept.shape[1], size=(3, size))].swapaxes(0, 1)
        spread = np.exp(random.uniform(-2.5, 1 if kept.shape[1] > 1 else 3.5, size))
        noise = np.round(random.standard_normal(base.shape) * spread)
        points = completion.points(base + (plus - minus) * random.integers(2, size=size) + noise)
        merit, feasible = _merits(relaxation, relaxed, least_saving, points)
        top = int(np.argmax(np.where(feasible, merit, -np.inf)))
        idle = 0 if merit.max() > kept_merit[-1] else idle + 1
        if feasible[top] and merit[top] > best_merit:
            best, best_merit, idle = points[:, top].copy(), merit[top], 0
        merit, distinct = np.unique(np.append(merit, kept_merit), return_index=True)
        kept, kept_merit = np.hstack([points[completion.leaders], kept])[:, distinct[-_KEPT:]], merit[-_KEPT:]
        if not clock.left:
            break
    return best


def _merits(
    relaxation: Relaxation, relaxed: Relaxed, least_saving: float, points: Floats
) -> tuple[Floats, np.ndarray]:
    """Estimated profit less a penalty for what is broken, and whether nothing is."""
    problem, program = relaxation.problem, relaxation.problem.program
    charged = np.flatnonzero(program.fixed_cost)
    # A sparse product keeps BLAS, with its threads and its varying order of sums, out of it.
    profit, saving = sparse.csr_array([program.profit, program.saving]) @ points
    profit -= (program.fixed_cost[charged, np.newaxis] * (points[charged] > 0)).sum(axis=0)
    for ceiling, units in zip(relaxation.ceilings, points, strict=False):
        profit += ceiling.chords.at(units)
    used = program.rows @ points
    used -= np.clip(used, program.row_lower[:, np.newaxis], program.row_upper[:, np.newaxis])
    broken, short = np.abs(used).sum(axis=0), np.maximum(least_saving - saving, 0)
    saving_penalty = 2 * relaxed.saving_price + problem.money_unit / problem.impact_unit
    merit = profit - 1024 * problem.money_unit * broken - saving_penalty * short
    return merit, (broken < 1e-7) & (short == 0)
