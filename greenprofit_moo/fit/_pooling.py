"""The elasticities and the seasons of a family, each drawn towards the family's as far as its data is thin.

A panel's coefficients are the family's plus a deviation of its own. All are normal, with spreads that the
data decide, and each panel's counts enter through their Poisson fit: a random-effects model in two stages.
The first coefficient is the elasticity, and the others are the seasons.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.optimize import minimize
from scipy.special import softmax, stdtrit

from greenprofit_moo.fit._counts import Linearised, Panel, own_estimate, poisson_fit
from greenprofit_moo.fit._regression import Estimate
from greenprofit_moo.model._types import Floats

_UNKNOWN = 100.0
"""The spread of a family's elasticity before any data. One that is still near it has had none."""
_KIN_SPREADS = np.linspace(0.02, 1.7, 15) ** 2
"""By how much the elasticities of a family may differ."""
_SEASONS_SHOWN = 4.0
"""The gain in log-likelihood from which a history has seasons."""
_MOST_ROUNDS, _SETTLED = 12, 0.05
_MOST_ALIKE = 0.95


class Fit(NamedTuple):
    """Of one panel."""

    elasticity: Estimate | None
    seasons: Floats
    """Added to the logarithm of the odds in each season. All 0 without seasons."""
    own_error: float = np.inf
    """The standard error of the elasticity, had only the panel's own prices moved."""


class _Evidence(NamedTuple):
    """Each panel's log-likelihood of its coefficients c is score @ c - c @ information @ c / 2."""

    information: Floats
    score: Floats


class _Spreads(NamedTuple):
    elasticity: float
    own_season: float
    family_season: float


class _Posterior(NamedTuple):
    log_likelihood: float
    means: Floats
    covariances: Floats


class _Noise(NamedTuple):
    dispersions: list[Floats]
    """Of each name in each panel, as a multiple of Poisson's."""
    correlation: float
    """Between the names of a panel at one moment: a good month lifts them all."""


def fit_family(panels: Sequence[Panel], seasons: Floats) -> list[Fit]:
    """`seasons` is moments by seasons, with a 1 for each moment's own. It may have no columns."""
    none = np.zeros(seasons.shape[1])
    if seasons.size:
        fits, gain = _pooled(panels, seasons)
        if gain > _SEASONS_SHOWN:
            return fits
    if len(panels) > 1:
        return [fit._replace(seasons=none) for fit in _pooled(panels, seasons[:, :0])[0]]
    estimate = own_estimate(panels[0])
    return [Fit(estimate, none, (estimate and estimate.standard_error) or np.inf)]


def _pooled(panels: Sequence[Panel], seasons: Floats) -> tuple[list[Fit], float]:
    """The fits, and what the seasons add to their log-likelihood."""
    lines = [poisson_fit(panel) for panel in panels]
    noise = _noise(panels, lines, seasons, None)
    spreads = _Spreads(0.3 * (len(panels) > 1), 0.05 * (len(panels) > 1), 0.1)
    for count in range(_MOST_ROUNDS):
        evidence = _evidence(panels, lines, seasons, noise)
        spreads = _likeliest(evidence, spreads)
        posterior = _posterior(evidence, spreads)
        if count == 0 and seasons.size:
            by_moment = posterior.means[:, 1:] @ seasons.T
            lines = [poisson_fit(panel, own[:, None]) for panel, own in zip(panels, by_moment, strict=True)]
        before, noise = noise, _noise(panels, lines, seasons, (evidence, posterior))
        changes = np.log(np.concatenate(noise.dispersions) / np.concatenate(before.dispersions))
        if count and np.abs(changes).mean() < _SETTLED:
            break
    plain = _posterior(evidence, spreads._replace(own_season=0, family_season=0))
    free = sum(panel.has_row.sum() - panel.has_row.any(axis=0).sum() for panel in panels)
    free -= np.einsum("mij,mji->", evidence.information, posterior.covariances)
    return _fits(evidence, spreads, max(free, 1)), posterior.log_likelihood - plain.log_likelihood


def _design(panel: Panel, line: Linearised, seasons: Floats) -> Floats:
    """Moments by names by columns: response, price and seasons; weighted, about each name's mean."""
    each = np.broadcast_to(seasons[:, None, :], (*panel.x.shape, seasons.shape[1]))
    columns = np.dstack([np.nan_to_num(line.response), panel.x * bool(panel.variation), each])
    weights = line.weights[..., None]
    means = (weights * columns).sum(axis=0) / np.maximum(weights.sum(axis=0), 1e-300)
    return np.sqrt(weights) * (columns - means)


def _evidence(panels: Sequence[Panel], lines: list[Linearised], seasons: Floats, noise: _Noise) -> _Evidence:
    products, alike = [], noise.correlation
    for panel, line, dispersions in zip(panels, lines, noise.dispersions, strict=True):
        design = _design(panel, line, seasons) / np.sqrt(dispersions)[:, None]
        # The inverse of a matrix with one correlation throughout takes a share of the sum off.
        shares, sums = alike / (1 + (panel.has_row.sum(axis=1) - 1) * alike), design.sum(axis=1)
        rows = design.reshape(-1, design.shape[-1])
        products.append((rows.T @ rows - sums.T @ (shares[:, None] * sums)) / (1 - alike))
    return _Evidence(np.array(products)[:, 1:, 1:], np.array(products)[:, 1:, 0])


def _noise(
    panels: Sequence[Panel],
    lines: list[Linearised],
    seasons: Floats,
    fitted: tuple[_Evidence, _Posterior] | None,
) -> _Noise:
    """From what the fit leaves over, and what its own doubt adds to that. At first nothing is fitted."""
    products, free = [], []
    for at, (panel, line) in enumerate(zip(panels, lines, strict=True)):
        design = _design(panel, line, seasons)
        errors, columns = design[..., 0], design[..., 1:]
        used = 0.0
        if fitted:
            errors = errors - columns @ fitted[1].means[at]
            used = np.sum(fitted[0].information[at] * fitted[1].covariances[at])
        own = np.maximum(panel.has_row.sum(axis=0) - 1, 0)
        products.append(errors.T @ errors)
        free.append(own * max(1 - used / max(own.sum(), 1), 0))
    family = sum(map(np.trace, products)) / max(sum(map(np.sum, free)), 1)
    # Two rows' worth of the family's scatter keeps a short history from seeming exact.
    dispersions = [
        np.maximum((np.diag(one) + 2 * family) / np.maximum(own, 2), 1.0 if panel.is_counted else 1e-9)
        for panel, one, own in zip(panels, products, free, strict=True)
    ]
    pairs = []
    for one, own in zip(products, free, strict=True):
        scales = np.sqrt(np.diag(one))
        first, second = np.nonzero(np.triu(np.outer(*[(own > 2) & (scales > 0)] * 2), 1))
        pairs += list(one[first, second] / (scales[first] * scales[second]))
    return _Noise(dispersions, float(np.clip(np.mean(pairs or [0]), 0, _MOST_ALIKE)))


def _posterior(evidence: _Evidence, spreads: _Spreads) -> _Posterior:
    information, score = evidence
    count = score.shape[1] - 1
    own = np.array([spreads.elasticity, *[spreads.own_season] * count]) ** 2
    shared = np.array([_UNKNOWN, *[spreads.family_season] * count]) ** 2
    # Each panel's deviation is integrated out, which leaves what the panel tells of the family.
    widened = np.eye(count + 1) + information * own
    kept = np.linalg.inv(widened)
    told = np.einsum("mij,mj->mi", kept, score)
    whole = np.eye(count + 1) + (kept @ information).sum(axis=0) * shared
    family_covariance = shared[:, None] * np.linalg.inv(whole)
    family = family_covariance @ told.sum(axis=0)
    explained = np.sum(score * own * told) + family @ told.sum(axis=0)
    spent = np.linalg.slogdet(widened)[1].sum() + np.linalg.slogdet(whole)[1]
    follows = kept.swapaxes(1, 2)
    means = np.einsum("mij,mj->mi", follows, family + own * score)
    return _Posterior((explained - spent) / 2, means, follows * own + follows @ family_covariance @ kept)


def _likeliest(evidence: _Evidence, start: _Spreads) -> _Spreads:
    """A spread that starts at 0 stays there: a panel that stands alone is its own family."""
    is_free = np.array(start) > 0
    is_free[1:] &= evidence.score.shape[1] > 1

    def spreads(logarithms: Floats) -> _Spreads:
        values = np.zeros(len(start))
        values[is_free] = np.exp(logarithms)
        return _Spreads(*values)

    best = minimize(
        lambda logarithms: -_posterior(evidence, spreads(logarithms)).log_likelihood,
        np.log(np.maximum(np.array(start)[is_free], 0.02)),
        method="L-BFGS-B",
        bounds=[(-6, 1)] * is_free.sum(),
        options={"eps": 1e-4, "gtol": 0.02},
    )
    return spreads(best.x)


def _fits(evidence: _Evidence, spreads: _Spreads, free: float) -> list[Fit]:
    """Averaged over how much the elasticities may differ: the likeliest spread is often 0, and too sure."""
    kin = _KIN_SPREADS if spreads.elasticity else np.zeros(1)
    posteriors = [_posterior(evidence, spreads._replace(elasticity=spread)) for spread in kin]
    # No two products are quite alike: a gamma prior of shape 2 (Chung et al. 2013), here with a mean of 1.
    # The grid's steps, which grow with the root of the spread, add a half to the power.
    prior = 1.5 * np.log(np.maximum(kin, 1e-300)) - 2 * kin
    weights = softmax(prior + [one.log_likelihood for one in posteriors])
    means = np.tensordot(weights, [one.means for one in posteriors], 1)
    variances = weights @ [
        one.covariances[:, 0, 0] + (one.means[:, 0] - means[:, 0]) ** 2 for one in posteriors
    ]
    alone = _posterior(evidence, spreads._replace(elasticity=_UNKNOWN)).covariances[:, 0, 0]
    fits = []
    for (value, *seasons), error, own_error in zip(means, np.sqrt(variances), np.sqrt(alone), strict=True):
        reach = stdtrit(free, 0.975) * error
        estimate = Estimate(*map(float, (value, error, value - reach, value + reach)))
        fits.append(Fit(estimate if error < _UNKNOWN / 2 else None, np.array(seasons), float(own_error)))
    return fits
