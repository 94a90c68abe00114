"""The genome. Every gene lies in [0, 1], and stands for a share from 0 to 1."""

from collections.abc import Hashable
from enum import IntEnum
from typing import NamedTuple

import numpy as np

from greenprofit_moo.evolve.decode._tables import Records, records
from greenprofit_moo.model._types import Floats


class Role(IntEnum):
    PRICE = 0
    """An offer's price, within its range."""
    SERVED = 1
    """How much of the demand at that price is served."""
    UNITS = 2
    """The units to sell of a remanufactured offer whose price is free."""
    TAKEBACK = 3
    ROUTE = 4
    """An operation's share of the runs that could be of use."""
    SPARE = 5
    """What is made to be sold as a spare part."""
    AHEAD = 6
    """What is made or bought for the next period, as a share of what that could use."""
    LEFTOVER = 7
    """The share of what is left over that is processed, sold or stored."""


MARKET_ROLES = (Role.PRICE, Role.UNITS, Role.TAKEBACK)

# Most best shares are exactly 0 or 1, so a stretch of each gene's range stands for each of the two.
_SPANS = {
    Role.PRICE: (0.0, 0.98),
    Role.SERVED: (0.05, 0.5),
    Role.UNITS: (0.02, 0.98),
    Role.TAKEBACK: (0.02, 0.98),
    Role.ROUTE: (0.1, 0.7),
    Role.SPARE: (0.2, 0.8),
    Role.AHEAD: (0.3, 0.9),
    Role.LEFTOVER: (0.3, 0.8),
}


class Gene(NamedTuple):
    role: Role
    period: int
    family: int
    zero: float
    """The value up to which its share is 0."""
    per_span: float


class GeneList:
    """Hands out genes while a scenario is laid out."""

    def __init__(self) -> None:
        self._genes: list[Gene] = []
        self._families: dict[Hashable, int] = {}

    def new(self, role: Role, period: int, decision: Hashable) -> int:
        """Genes that stand for the same decision in different periods form a family."""
        zero, one = _SPANS[role]
        family = self._families.setdefault((role, decision), len(self._families))
        self._genes.append(Gene(role, period, family, zero, 1 / (one - zero)))
        return len(self._genes) - 1

    def table(self) -> Records:
        if not self._genes:  # Optimisers need a variable, even where there is nothing to decide.
            self.new(Role.LEFTOVER, 0, None)
        return records(Gene, self._genes)


def shares_of(genomes: Floats, genes: Records) -> Floats:
    return np.clip((genomes - genes["zero"]) * genes["per_span"], 0, 1)


def genomes_of(shares: Floats, genes: Records) -> Floats:
    """The inverse of `shares_of`. Shares of 0 and 1 go to the very ends, where small mutations keep them."""
    inside = genes["zero"] + shares / genes["per_span"]
    return np.where(shares <= 0, 0.0, np.where(shares >= 1, 1.0, inside))
