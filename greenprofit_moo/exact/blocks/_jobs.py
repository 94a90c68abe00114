"""What a worker does for one block. A job keeps nothing, so any worker gives the same answer."""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from greenprofit_moo.exact._box import Box
from greenprofit_moo.exact._clock import Clock
from greenprofit_moo.exact._problem import Found, Problem
from greenprofit_moo.exact.blocks._master import Proposal
from greenprofit_moo.exact.blocks._share import Share
from greenprofit_moo.exact.outline._dive import MARGINS, dive
from greenprofit_moo.exact.outline._outline import Outline
from greenprofit_moo.exact.outline._set_up_bound import bound_with_set_ups
from greenprofit_moo.exact.outline._set_ups import with_set_ups_chosen
from greenprofit_moo.exact.outline._sketchers import Sketcher, sketchers_of
from greenprofit_moo.exact.outline._trials import Trial, Trials
from greenprofit_moo.exact.search._search import Search
from greenprofit_moo.model._blocks import Part
from greenprofit_moo.model._types import Floats, Mask

PRECISION = 4e-4
"""Of prices and bounds, as a share of the profit. Rounding loses more."""
NEXT_TO_NOTHING = 1e-9
"""What profit counts where only the shared rows matter."""


class Job(NamedTuple):
    block: int
    prices: Floats
    clock: Clock
    """Of the whole round."""
    seconds: float
    """For those of its steps that can end early."""
    outline: Outline | None = None
    tolerance: float = 0.0
    """In money."""
    share: Share | None = None
    closed: Mask | None = None
    """The variables whose set-up is not to be paid."""
    start: Found | None = None


class Answer(NamedTuple):
    proposal: Proposal | None = None
    bound: float = math.inf
    """On the block's profit, less its use of the shared rows at the prices."""
    outline: Outline | None = None
    closed: Mask | None = None


Work = Callable[[Part, Outline, Job], Answer]


def done(work: Work, parts: Sequence[Part], job: Job) -> Answer:
    """A job that starts after its round's end is left undone."""
    assert job.outline
    return work(parts[job.block], job.outline, job) if job.clock.left else Answer()


def outlined(parts: Sequence[Part], job: Job) -> Answer:
    """The block's first outline, with a rough bound. It is done however late it is."""
    part = parts[job.block]
    sketchers = sketchers_of(problem := _problem(part))
    outline = Outline.of(problem, sketchers)
    return _bounded(part, outline, job, sketchers, 25 * PRECISION)


def refined(part: Part, outline: Outline, job: Job) -> Answer:
    """An outline that is finer near the prices, and a bound at them."""
    sketchers = sketchers_of(_problem(part))
    if (duals := outline.solve(job.prices @ part.use).row_duals) is not None:
        outline = outline.refined(sketchers, duals)
    return _bounded(part, outline, job, sketchers, PRECISION / 2)


def least_use(part: Part, outline: Outline, job: Job) -> Answer:
    """A bound in which the block's profit counts next to nothing."""
    sketchers = sketchers_of(_problem(part))
    return Answer(bound=_bounded(part, outline, job, sketchers, PRECISION / 4, NEXT_TO_NOTHING).bound)


def _bounded(
    part: Part, outline: Outline, job: Job, sketchers: list[Sketcher], precision: float, weight: float = 1.0
) -> Answer:
    charge = job.prices @ part.use
    mixed = outline.solve(charge, weight)
    leeway = precision * max(abs(weight * mixed.profit), abs(charge @ mixed.point))
    bound = outline.bound(sketchers, charge, mixed, leeway, job.clock.within(job.seconds), weight)
    return Answer(Proposal.of(part, job.block, mixed.point, mixed.profit), bound, outline)


def replied(part: Part, outline: Outline, job: Job) -> Answer:
    """What the outline does at the prices."""
    mixed = outline.solve(job.prices @ part.use)
    return Answer(Proposal.of(part, job.block, mixed.point, mixed.profit))


def set_ups_chosen(part: Part, outline: Outline, job: Job) -> Answer:
    return Answer(closed=_start(_trials(part, _problem(part, job.prices), outline, job), job).box.upper == 0)


def made_whole(part: Part, outline: Outline, job: Job) -> Answer:
    """A plan near the block's share of the shared rows."""
    assert job.share
    problem, found = _problem(part, job.prices), None
    for margin in MARGINS:
        trials = _trials(part, problem, outline, job, margin)
        found = dive(trials, _start(trials, job), job.tolerance, job.clock) or found
        if not job.clock.left or (found and job.share.is_kept(part.use @ found.point)):
            break
    return Answer(_proposed(part, job, found))


def with_set_ups(part: Part, outline: Outline, job: Job) -> Answer:
    """A bound that counts set-ups in full."""
    clock, problem = job.clock.within(job.seconds), _problem(part, job.prices)
    if (duals := outline.solve(job.prices @ part.use).row_duals) is None:
        return Answer()
    cutoff = _start(_trials(part, problem, outline, job), job).worth
    return Answer(bound=bound_with_set_ups(problem, outline, duals, cutoff, job.tolerance, clock))


def searched(part: Part, outline: Outline, job: Job) -> Answer:
    """The best plan and the bound that the exact search reaches in its time. It sees whole units."""
    problem = _problem(part, job.prices)
    if outline.solve(job.prices @ part.use).row_duals is None:
        return Answer()
    assert job.start
    start = problem.found(job.start.quantities, job.start.prices)
    problem.least_scale = max(abs(start.profit), 2 * job.tolerance)
    search = Search(problem, -math.inf, job.tolerance / problem.least_scale, job.clock.within(job.seconds))
    search.incumbent.offer(start)
    search.run()
    return Answer(_proposed(part, job, search.incumbent.best), search.bound)


def _problem(part: Part, prices: Floats | None = None) -> Problem:
    is_shared = np.bincount(part.use.indices, minlength=len(part.variables)) > 0
    problem = Problem(part.block if prices is None else part.priced(prices), shared=is_shared)
    # Near the greenest plan, the price of saving dwarfs all others.
    problem.unit = max(problem.unit, np.abs(problem.gain).max() / 512)
    return problem


def _trials(part: Part, problem: Problem, outline: Outline, job: Job, margin: float = 0.0) -> Trials:
    return Trials(problem, outline, job.share and job.share.fines(part.use, job.prices, problem.unit, margin))


def _start(trials: Trials, job: Job) -> Trial:
    if job.closed is None:
        return with_set_ups_chosen(trials, job.tolerance, job.clock.within(job.seconds / 3))
    lower, upper = trials.problem.box
    return trials.solve(Box(lower, np.where(job.closed, 0.0, upper)))


def _proposed(part: Part, job: Job, found: Found | None) -> Proposal | None:
    """With its profit as it is before any charge."""
    if found is None:
        return None
    profit = found.profit + float(job.prices @ (part.use @ found.point))
    return Proposal.of(part, job.block, found.point, profit, found)
