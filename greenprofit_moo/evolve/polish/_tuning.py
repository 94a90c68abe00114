"""Every constant of the polish. Profits and savings are in shares of their sizes on the front."""

from typing import NamedTuple


class Tuning(NamedTuple):
    least_gain: float = 1e-5
    """An attempt that gains less counts as idle."""
    patience: int = 4
    """A goal is settled after so many idle attempts in a row, ..."""
    patience_by_switch: float = 2.0
    """... and so many more for each fixed cost, resource, price list, batch and bend in a response curve."""
    most_patience: int = 60
    attempts_in_a_round: int = 4
    """At least so many; goals learn from each other between rounds, and threads share a round."""

    refining: float = 0.3
    """The share of attempts that start from a goal's best plan, ..."""
    borrowing: float = 0.2
    """... from a plan nearby on the front, ..."""
    rerouting: float = 0.2
    """... and from routes chosen by value. The others start with one decision changed."""

    members: int = 32
    """Of a population."""
    shaken_genes: int = 24
    """The most genes in which a new population differs; evolution is slow in more."""
    least_spread: float = 0.01
    most_spread: float = 0.3
    """A population's shares lie about so far from its start."""
    strict_spread: float = 0.01
    moved_ends: float = 1.0
    """The mean number of a new member's shares that leave 0 or 1."""
    opened: float = 0.7
    """The chance that a scan turns an idle operation on."""
    promising: float = 1e-3
    """An attempt that is further than this from the best plan known, under prices, is given up."""
    window: int = 3
    """The most periods that one population works on."""

    generations: int = 150
    """The most that a population evolves for, under prices and again under the strict rule."""
    least_generations: int = 12
    converged: float = 2e-6
    """It stops when its better half differs by less than this, ..."""
    hopeless: float = 0.03
    """... or than this share of what its leader lacks of the best plan known."""
    leaders: float = 0.2
    """The share of a population that the others are drawn towards."""
    mutants: float = 0.25
    """The share of trials that change a gene or two at random."""

    give: float = 0.03
    """The excess over a limit at which its marginal price has doubled."""
    scan_give: float = 0.15
    """The same, in a scan."""
    least_price: float = 0.02
    """Added to a limit's price where that sets a scale, so that one at 0 can rise."""
    first_load_price: float = 0.05
    adaptation: float = 0.1
    """How far a price moves towards the marginal price in one generation."""
    highest_price: float = 1e3
    hardening: float = 1.05
    """Under the strict rule, the price of missing the target rises by this factor in each generation."""
    profit_at_green_end: float = 1e-6
    """Its weight there, to break ties."""


TUNING = Tuning()
