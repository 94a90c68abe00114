"""What a calibration has to own up to."""

from dataclasses import dataclass, field

from greenprofit_moo.fit._regression import Estimate
from greenprofit_moo.scenario._schema import Uncertainty

Range = tuple[float, float]

STATED: Range = (0.75, 1.25)
"""The factors by which a reaction to price may be off, if the user stated it. They are a convention."""
GUESSED: Range = (0.5, 1.5)
"""The same, if it rests on an assumption."""
_LEAST_FACTOR = 0.1
"""With no reaction to price at all, no price would be too high."""


@dataclass(frozen=True)
class Notes:
    assumptions: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    uncertain: list[Uncertainty] = field(default_factory=list)

    def doubt(self, name: str, path: str, factors: Range) -> None:
        low, high = (float(f"{factor:.6g}") for factor in sorted(factors))
        self.uncertain.append(Uncertainty(name=name, path=path, low=low, high=high))


def range_of(estimate: Estimate) -> Range:
    """Its interval, as factors on its value."""
    relative = estimate.times(1 / estimate.value)
    if relative.low is None or relative.high is None:
        return GUESSED
    return max(relative.low, _LEAST_FACTOR), relative.high
