"""Saving targets, and the gap by which a profit is judged."""

import numpy as np

DEFAULT_GAP = 1e-5
DEFAULT_STEPS = 11


def relative_gap(bound: float, profit: float, baseline_profit: float) -> float:
    """The new-only profit in the denominator keeps the gap meaningful where profit crosses zero."""
    return (bound - profit) / max(abs(profit), abs(baseline_profit), 1.0)


def lowest_accepted(delta: float) -> float:
    """The least saving that counts as reaching `delta`: two sums of the same terms differ by rounding."""
    return delta - 1e-12 * abs(delta)


def spread_targets(most_profitable: float, greenest: float, steps: int) -> list[float]:
    """Evenly spaced savings from the most profitable plan's to the greenest plan's, without repeats."""
    if most_profitable >= lowest_accepted(greenest):
        return [most_profitable]
    return list(dict.fromkeys(np.linspace(most_profitable, greenest, steps).tolist()))
