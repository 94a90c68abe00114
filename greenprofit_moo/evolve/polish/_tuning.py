"""Every constant of the polish. Profit and saving are measured in shares of their sizes on the front."""

from typing import NamedTuple


class Tuning(NamedTuple):
    # When to stop
    least_gain: float = 2e-5
    """A place that has gained no more than this ..."""
    patience: int = 4
    """... in so many attempts in a row is settled, ..."""
    more_patience: int = 70
    """... or in up to so many more, in a rugged scenario."""
    most_hills: float = 20.0
    """So many causes of separate hills make a scenario fully rugged."""
    grainy_volume: float = 2000.0
    """This few used units in a period count as one cause, and half as many as two."""
    profit_sizes: tuple[float, float] = (0.05, 4.0)
    """Profit's size is the best profit, but at least the first times its range on the front, and at most the
    second times what can be gained."""

    # Rounds
    attempts_in_a_round: int = 4
    """At least so many. Places learn from each other between rounds, and threads share a round."""
    places_in_a_round: int = 64
    """At most so many, those that have had least."""
    least_allowance: int = 128
    """The evaluations below which no attempt is begun."""
    runners_up: int = 5
    """How many other results a place keeps to start from, ..."""
    distinct: float = 1e-4
    """... each this much worse than the last."""

    # Starts
    from_the_best: float = 0.6
    """The share of attempts that build on a place's best plan, and not on a runner-up."""
    refining: float = 0.15
    """The share of attempts that start from that plan as it is, ..."""
    crossing: float = 0.15
    """... from its mixtures with another, ..."""
    borrowing: float = 0.15
    """... from a plan nearby on the front, ..."""
    rerouting: float = 0.2
    """... and from routes chosen by value. The others start with one decision changed."""
    set_up_odds: float = 5.0
    """That decision is so many times more often one with a fixed cost."""
    rerouting_everywhere: float = 0.3
    """The share of those routes that are taken in every period."""
    nearby: float = 0.5
    """About the farthest that a plan is borrowed from, as a share of the front."""
    window: int = 3
    """The most periods that one population works on."""

    # Cycles of a scan and a short evolution
    cycles: int = 12
    cycle_generations: int = 30
    short_steps: tuple[float, float] = (-3.5, -1.8)
    long_steps: tuple[float, float] = (-1.6, -0.9)
    """The ranges of a scan's steps, as powers of ten."""
    opened: float = 0.7
    """The chance that a scan turns an idle operation on."""
    kept: float = 0.6
    """The share of a population that lives on into the next cycle."""
    settled: float = 1e-4
    """Cycles end when one changes the merit by less than this, ..."""
    unit_settled: float = 0.03
    """... plus this share of a unit, which is one used unit's share of all that there are."""
    promising: float = 1e-3
    """An attempt is given up when it lacks more than this of the best plan known, ..."""
    hope: float = 4.0
    """... plus so many times its last cycle's gain."""
    reserve: float = 3.0
    """So many cycles' worth of evaluations are kept for the finish."""

    # Over all periods, where there are more than a window's
    ascent_evaluations: int = 30
    """A cycle begins with an ascent of so many for each gene."""
    set_up_evaluations: int = 500
    """Rescheduling gets so many times the square of the number of set-ups, ..."""
    horizon_share: float = 0.85
    """... but both together at most this share of what an attempt has left."""
    shifts: float = 0.4
    """The share of changes that shift a stretch of periods. The others turn a few set-ups on or off."""
    reach: int = 4
    """So many periods to either side adapt to a change, ..."""
    adapting_batches: int = 6
    """... in so many batches."""
    set_up_heat: float = 0.3
    """A change that loses about this share of a mean set-up's cost may still pass."""

    # Populations
    members: int = 32
    least_shake: float = 1e-4
    most_shake: float = 5e-3
    """A gene of a new population is shaken by as much as costs about so much merit, ..."""
    unit_shake: float = 0.1
    """... and at least this share of a unit, ..."""
    widest_step: float = 0.2
    """... but by no more than this."""
    loose_ends: float = 3.0
    """The mean number of shares at 0 or 1 that are shaken too."""
    leaders: float = 0.2
    """The share of a population that the others are drawn towards."""
    least_mutants: float = 0.2
    most_mutants: float = 0.7
    """The share of trials that change a few genes at random lies between these."""
    least_generations: int = 12
    converged: float = 2e-6
    """After those, a population stops when its better half differs by less than this, ..."""
    hopeless: float = 0.03
    """... or than this share of what its leader lacks of the best plan known."""

    # The finish
    gaussians: float = 0.7
    """The share of attempts that follow their valley with a normal distribution."""
    gaussian_generations: int = 120
    haste: float = 1.5
    """That learns so many times faster than is usual."""
    strict_generations: int = 120
    strict_scale: float = 0.3
    """The shake before the strict rule, as a share of that in the last cycle."""
    first_hardness: float = 1.3
    """Under the strict rule an excess costs so many times its price, ..."""
    hardening: float = 1.02
    """... which rises by this factor in each generation."""

    # The crowd
    crowd_evaluations: int = 50_000
    """For each gene, in a fully rugged scenario with at most ..."""
    crowd_volume: float = 250.0
    """... so many used units in a period; with more, fewer in proportion."""
    more_tries: int = 3
    """In the same proportion, a sweep is polished so many more times."""
    crowd_share: float = 0.5
    """The most that it takes of a place's budget."""
    least_crowd_evaluations: int = 16_000
    """With fewer, there is none."""
    crowd_batch: int = 2048
    crowd_generations: int = 100
    """At least so many; batches shrink to fit."""
    crowd_sizes: tuple[float, float] = (4.0, 0.125)
    """At first and in the end, in batches."""
    crowd_elite: int = 32
    crowd_patience: int = 100
    """It ends when so many of the best have stood for so many generations."""
    crowd_hardness: float = 2.0
    """Missing saving costs so many times its price."""
    crowd_kinds: tuple[float, float] = (0.4, 0.3)
    """The shares of trials that move by a difference, and that take a mate's genes. Others only mutate."""
    crowd_periods: float = 0.4
    """The share of the periods that a trial changes."""
    crowd_mutations: float = 2.0
    crowd_steps: tuple[float, float] = (0.005, 0.1)
    crowd_ends: float = 0.15
    """The share of mutations that go to 0 or 1."""

    # Prices on saving and loads
    first_give: float = 0.4
    last_give: float = 0.04
    """The give is the excess at which a marginal price has doubled. It starts between these two, ..."""
    tightening: float = 0.65
    """... and shrinks by this factor in each cycle."""
    scan_give: float = 2.0
    """In a scan it is so many times as much, so that a large change can pass."""
    adaptation: float = 0.1
    """How far a price moves towards the marginal price in one generation."""
    least_price: float = 0.02
    """Added to a price where that sets a scale, so that one at 0 can rise."""
    first_load_price: float = 0.05
    price_rise: float = 3.0
    """About the most that one attempt multiplies a price by, where a limit cannot be met."""
    highest_price: float = 1e3
    profit_at_green_end: float = 1e-6
    """Its weight there, to break ties."""


TUNING = Tuning()
