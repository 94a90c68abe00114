"""Good whole-number plans near an LP optimum. They only save the search time: no bound rests on them.

What rounding wastes is a matter of luck, so many values of the leading variables are tried at once.
"""

from collections.abc import Callable

import numpy as np
from scipy import sparse

from greenprofit_moo.exact._clock import Clock
from greenprofit_moo.exact._problem import Problem
from greenprofit_moo.exact.search._completion import Completion
from greenprofit_moo.exact.search._relaxation import Relaxed
from greenprofit_moo.exact.terms._cover import Cover, Term
from greenprofit_moo.model._types import Floats

_BATCH_ENTRIES = 100_000
_LARGEST_BATCH = 2048
_KEPT = 128
_PATIENCE = 8
_TABLE_REACH = 256

_Estimate = Callable[[Floats], Floats]


def rounded(
    problem: Problem, relaxed: Relaxed, least_saving: float, enough: float, clock: Clock
) -> Floats | None:
    """The best feasible point found before one earns `enough` or progress ends. The seed is fixed."""
    completion = Completion(problem, relaxed.node.box, relaxed.point)
    estimates = [_estimate(cover, np.round(relaxed.point)) for cover in relaxed.node.covers]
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
        merit, feasible = _merits(problem, relaxed, estimates, least_saving, points)
        top = int(np.argmax(np.where(feasible, merit, -np.inf)))
        idle = 0 if merit.max() > kept_merit[-1] else idle + 1
        if feasible[top] and merit[top] > best_merit:
            best, best_merit, idle = points[:, top].copy(), merit[top], 0
        merit, distinct = np.unique(np.append(merit, kept_merit), return_index=True)
        kept, kept_merit = np.hstack([points[completion.leaders], kept])[:, distinct[-_KEPT:]], merit[-_KEPT:]
        if not clock.left:
            break
    return best


class _Remembered:
    """The same few sales come up in every batch, and their prices are dear to work out."""

    def __init__(self, term: Term, near: Cover) -> None:
        self._term, self._near, self._keys, self._values = term, near, np.array([np.inf]), np.zeros(1)
        self._factors = np.random.default_rng(0).uniform(1, 2, (len(term.variables), 1))

    def __call__(self, points: Floats) -> Floats:
        units = points[self._term.variables]
        keys = (units * self._factors).sum(axis=0)
        new, first = np.unique(keys, return_index=True)
        places = np.searchsorted(self._keys, new)
        if (is_new := self._keys[places] != new).any():
            values = self._term.estimate(units[:, first[is_new]], self._near)
            self._keys = np.insert(self._keys, places[is_new], new[is_new])
            self._values = np.insert(self._values, places[is_new], values)
        return self._values[np.searchsorted(self._keys, keys)]


def _estimate(cover: Cover, centre: Floats) -> _Estimate:
    """One quantity is tabulated around the centre, once for all batches."""
    term, middle = cover.term, cover.term.quantities(centre)
    near = cover.cell_near(middle)
    if not len(middle):
        return lambda points: near.intercept
    if not term.is_direct:
        return lambda points: term.estimate(term.quantities(points), near)
    if len(middle) > 1:
        return _Remembered(term, near)
    (least,), (most,) = cover.extent
    units = np.arange(max(least, middle[0] - _TABLE_REACH), min(most, middle[0] + _TABLE_REACH) + 1)
    values = np.concatenate([[-np.inf], term.estimate(units[np.newaxis], near), [-np.inf]])
    return lambda points: values.take(
        (points[term.variables[0]] - units[0] + 1).astype(np.int64), mode="clip"
    )


def _merits(
    problem: Problem, relaxed: Relaxed, estimates: list[_Estimate], least_saving: float, points: Floats
) -> tuple[Floats, np.ndarray]:
    """Estimated worth less a penalty for what is broken, and whether nothing is."""
    charged = np.flatnonzero(problem.fixed_cost)
    # A sparse product keeps BLAS, with its threads and its varying order of sums, out of it.
    worth, saving = sparse.csr_array([problem.gain, problem.network.saving]) @ points
    worth += problem.offset
    saving += problem.network.saving_offset
    worth -= (problem.fixed_cost[charged, np.newaxis] * (points[charged] > 0)).sum(axis=0)
    for estimate in estimates:
        worth += estimate(points)
    used = problem.rows @ points
    used -= np.clip(used, problem.row_lower[:, np.newaxis], problem.row_upper[:, np.newaxis])
    broken, short = np.abs(used).sum(axis=0), np.maximum(least_saving - saving, 0)
    saving_penalty = 2 * relaxed.duals.saving_price + problem.unit / problem.impact_unit
    merit = worth - 1024 * problem.unit * broken - saving_penalty * short
    return merit, (broken < 1e-9) & (worth > -np.inf) & (short == 0)
