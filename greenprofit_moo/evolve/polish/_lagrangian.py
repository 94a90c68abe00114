"""Prices on constraints, as in an augmented Lagrangian. Arrays have a row for each constraint.

A constraint's marginal price rises with its excess, from 0 where it has slack to double where it is broken.
`scale` is the size of profit.
"""

import numpy as np

from greenprofit_moo.evolve.polish._trials import Scores
from greenprofit_moo.model._types import Floats

# The excess at which the marginal price has doubled, and rises no further.
_GIVE = 0.025
# How far a price moves towards the marginal price in one generation.
_ADAPTATION = 0.1
# A target out of reach would raise its price without end. Resources must still be able to outbid it.
_HIGHEST_SAVING_PRICE, _HIGHEST_PRICE = 1e4, 1e9


def marginal_prices(prices: Floats, excess: Floats, scale: float) -> Floats:
    return np.maximum(prices + _stiffness(prices, scale) * np.minimum(excess, _GIVE), 0)


def augmented_profit(scores: Scores, prices: Floats, scale: float) -> Floats:
    """Profit, less the integral of each marginal price over the excess."""
    marginal = marginal_prices(prices, scores.excess, scale)
    penalty = marginal * (marginal / (2 * _stiffness(prices, scale)) + np.maximum(scores.excess - _GIVE, 0))
    return scores.profit - penalty.sum(axis=0)


def adapted_prices(prices: Floats, excess: Floats, scale: float) -> Floats:
    adapted = prices + _ADAPTATION * (marginal_prices(prices, excess, scale) - prices)
    adapted[0] = np.minimum(adapted[0], _HIGHEST_SAVING_PRICE * scale)
    # While the target is far off its price rises at full pace, and resources alone could never catch up.
    adapted[1:] *= np.where(
        excess[0] > _GIVE, _stiffness(adapted[0], scale) / _stiffness(prices[0], scale), 1
    )
    return np.minimum(adapted, _HIGHEST_PRICE * scale)


def _stiffness(prices: Floats, scale: float) -> Floats:
    return (prices + 0.01 * scale) / _GIVE
