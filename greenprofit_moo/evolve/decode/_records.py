"""The production side of a block, as the repair reads it.

Each period is a list of steps. A step is an operation, a sale or a stock that is carried out; one variable of
the network may have several. Steps that serve a demand come first, then those that take what is left over.

What passes between periods goes through a ledger, which has a row for each offer's sales, each takeback, each
stock and each product's spare cores, period by period.
"""

from typing import NamedTuple

from greenprofit_moo.evolve.decode._tables import NONE, Records

SLACK = 1e-7
"""Sums of fractional yields may miss a whole number by rounding."""


class Period(NamedTuple):
    """Where its records lie in the other tables. Within it, steps are counted from its first."""

    steps: int
    steps_end: int
    arrivals: int
    arrivals_end: int
    guards: int
    guards_end: int
    uses: int
    uses_end: int
    purchases: int
    purchases_end: int
    aheads: int
    aheads_end: int
    outlets: int
    """The operations come before this step, ..."""
    leftovers: int
    """... and the outlets before this one."""
    loads: int


class Step(NamedTuple):
    variable: int
    gene: int
    inputs: int
    """Its flows begin here, turn to outputs at `outputs`, and stop at `end`."""
    outputs: int
    end: int
    earlier: int
    """The step before it that has the same variable. Together they run at most `upper` times."""
    upper: float
    limit: float
    profit: float
    saving: float
    fixed_cost: float
    row: int = NONE
    """The ledger's row to which its runs are added."""
    demand: int = NONE
    """The row that says how much is wanted of it."""
    rations: bool = False
    """Whether its gene's share is of the runs that are also possible."""
    contested: bool = False
    """Whether its outputs have other sources."""


class Flow(NamedTuple):
    item: int
    amount: float
    per_amount: float
    leeway: float
    """Of an input, how far its stock may fall below 0; of an output, how much may be left over."""


class Arrival(NamedTuple):
    """What is in hand at a period's start: a row of the ledger, or else `amount`."""

    item: int
    row: int
    amount: float


class Guard(NamedTuple):
    """A step that must run less if an item ends beyond a bound."""

    step: int
    item: int
    amount: float
    """What one run adds to the item."""
    bound: float


class Use(NamedTuple):
    load: int
    """The resources are numbered period by period."""
    step: int
    share: float


class Purchase(NamedTuple):
    variable: int
    item: int
    gene: int
    limit: float
    profit: float
    saving: float


class Ahead(NamedTuple):
    """Stock that the period before is asked for."""

    item: int
    row: int
    demand: int
    gene: int
    limit: float
    earlier: int = NONE
    """The same item's record one period back."""
    most_left: float = 0.0


class Factory(NamedTuple):
    periods: Records
    steps: Records
    flows: Records
    arrivals: Records
    guards: Records
    uses: Records
    purchases: Records
    aheads: Records
    items: int
    rows: int
    """Of the ledger."""
    most_steps: int
    resources: int
    repairs: bool
    """If not, the guards and the resources only measure how far a genome is from a feasible plan."""
    profit_offset: float
    saving_offset: float
