"""Every constant of the search by blocks."""

from typing import NamedTuple


class Tuning(NamedTuple):
    # The budget
    evaluations: int = 1_200_000
    """The default, for each block; ..."""
    few_blocks: int = 5
    """... with fewer blocks than this, more in proportion."""
    stages: tuple[float, ...] = (0.01, 0.02, 0.1, 0.42, 0.4)
    """The shares of NSGA-II without prices and with them, of the two ends, of the main places, and of those
    between. The rest is for plans that need further rounds."""
    sweep_share: float = 0.1
    """What each target of a sweep gets, unless the caller says."""

    # NSGA-II
    population: int = 128
    """At most."""
    starts: int = 15
    """So many plans of each block's front are kept."""

    # Places
    main_places: int = 7
    places: int = 199
    places_at_once: int = 32
    green_price: float = 100.0
    """The price of saving at the green end, as a multiple of its mean price."""

    # Rounds
    first_rounds: int = 30
    """In which a main place only chooses among NSGA-II's plans, to find its first prices."""
    rounds: int = 70
    rounds_between: int = 4
    tightening_rounds: int = 6
    """These follow, and make the plans keep their limits; ..."""
    further_rounds: int = 4
    """... up to so many more, if they do not yet."""
    least_batches: int = 4
    """A small budget goes to fewer rounds and places, so that each block gets so many in a round."""

    # Prices
    give: float = 0.5
    """The excess, as a share of a row's size, at which its price doubles; ..."""
    last_give: float = 0.001
    """... and the same after tightening."""
    margin: float = 0.003
    """By then the blocks aim so far below each limit, as a share of its use."""
    saving_stiffness: float = 5.0
    """Saving answers less to its price than other rows do, so that price moves so many times as fast."""
    softness: float = 3.0
    """Not all blocks move the same way, so each may take so many times its share of a row's give."""
    least_price: float = 0.02
    """A price moves as if it were higher by this share of what the row might be worth."""
    haste: tuple[float, float, float] = (1.5, 0.7, 20.0)
    """A row's give shrinks by the first factor in a round in which its excess persists, and by the second
    in any other; in all by at most the third."""

    # Fitting
    fitting_give: float = 0.02
    hardening: float = 1.3
    """The price of a row that is over rises by this factor ..."""
    fitting_passes: int = 25
    """... in each of up to so many passes."""


TUNING = Tuning()
