"""The search of a catalogue: NSGA-II in each block, then rounds of better plans and new prices."""

import math
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from greenprofit_moo.evolve._settings import SearchSettings
from greenprofit_moo.evolve.catalogue._crew import Crew
from greenprofit_moo.evolve.catalogue._place import Anchor, Place, Whole
from greenprofit_moo.evolve.catalogue._plans import Plans
from greenprofit_moo.evolve.catalogue._scales import Scales
from greenprofit_moo.evolve.catalogue._tuning import TUNING
from greenprofit_moo.evolve.decode._lanes import LANES
from greenprofit_moo.model._types import Floats

_LEAST_ROUND = TUNING.least_batches * LANES


class Means(NamedTuple):
    evaluations: float
    seconds: float

    def part(self, share: float) -> "Means":
        return Means(self.evaluations * share, self.seconds * share)


class CatalogueSearch:
    """`found` holds the plans so far. After an interruption, `fit` adds those of the places in hand."""

    _scales: Scales
    _starts: list[Plans]
    """The baseline, and plans from along the blocks' fronts."""

    def __init__(self, crew: Crew) -> None:
        self._crew, self._catalogue = crew, crew.catalogue
        self.found: list[Whole] = []
        self._open: list[Place] = []
        self.was_cut = False
        """Whether the clock took any work away."""
        self._seconds_each = 0.0
        """What an evaluation took in the last round."""

    def front(self, settings: SearchSettings, means: Means) -> Iterator[None]:
        """It yields whenever there are new plans."""
        free, priced, ends, main, between = map(means.part, TUNING.stages)
        with self._timed():  # A whole batch, to learn the speed.
            self._start_from(self._crew.judged(np.tile(self._catalogue.baseline, (LANES, 1)))[:1])
        self._evolve(np.zeros(len(self._scales.size)), free, settings)
        self._evolve(self._new_place(None, 0.0).anchor.prices, priced, settings)

        first, last = (
            self._new_place(None, price * self._scales.saving_price) for price in (0, TUNING.green_price)
        )
        self._settle([first, last], ends, TUNING.rounds)
        # Closer together towards the green end, where the front bends most.
        along = 1 - np.linspace(1, 0, TUNING.main_places)[1:-1] ** 1.5
        targets = first.anchor.saving + along * (last.anchor.saving - first.anchor.saving)
        places = [first, *(self._new_place(target, 0.0, first.plans, last.plans) for target in targets), last]
        self._settle(places, main.part(0.5), TUNING.rounds // 2)
        # Any saving will do on a front, and the other prices come to rest sooner if that of saving stands.
        for place in places:
            place.target = None
        self._settle(places, main.part(0.4), TUNING.rounds // 2)
        anchors = sorted((place.anchor for place in places), key=lambda anchor: anchor.saving)
        self._tighten(places, main.part(0.1), means.evaluations)
        yield

        rounds = TUNING.rounds_between + TUNING.tightening_rounds
        count = min(
            min(TUNING.places, settings.front_size) - len(places), between.evaluations / _LEAST_ROUND / rounds
        )
        each, count = between.part(1 / (len(anchors) - 1)), int(count / (len(anchors) - 1))
        for one, other in pairwise(anchors) if count > 0 else ():
            places = self._places_at(np.linspace(one.saving, other.saving, count + 2)[1:-1], anchors)
            self._settle(places, each.part(TUNING.rounds_between / rounds), TUNING.rounds_between)
            for place in places:
                place.target = None
            self._tighten(places, each.part(TUNING.tightening_rounds / rounds), means.evaluations)
            yield

    def sweep(
        self, shares: Floats, prices: Floats, savings: Floats, targets: list[float], each: Means
    ) -> None:
        """From the rows of a front, in order of saving."""
        nearest = np.clip(np.searchsorted(savings, targets)[:, np.newaxis] - [0, 1], 0, len(savings) - 1)
        rows = np.union1d(nearest, np.linspace(0, len(savings) - 1, TUNING.starts).astype(int))
        with self._timed():
            self._start_from(self._crew.judged(np.vstack([self._catalogue.baseline, shares[rows]])))
        anchors = list(map(Anchor, savings[rows], self._starts[1:], prices[rows]))
        for some in np.array_split(sorted(targets), math.ceil(len(targets) / TUNING.places_at_once)):
            means, places = each.part(len(some)), self._places_at(some, anchors)
            most = self._crew.evaluations + means.evaluations
            self._settle(places, means.part(0.7), TUNING.rounds)
            self._tighten(places, means.part(0.15), most)

    def fit(self) -> None:
        """Make whole plans of the open places, where their blocks have proposed what it takes."""
        wholes = []
        for at, place in enumerate(self._open):
            nearby = [plans for one in self._open[max(at - 1, 0) : at + 2] for plans in one.proposals]
            wholes.append(place.fitted([place.plans, *nearby, place.anchor.plans, self._starts[0]]))
        self.found += filter(None, wholes)
        self._open = [place for place, whole in zip(self._open, wholes, strict=True) if whole is None]

    def _start_from(self, plans: list[Plans]) -> None:
        self._starts, self._scales = plans, Scales(self._catalogue, plans)

    def _evolve(self, prices: Floats, means: Means, settings: SearchSettings) -> None:
        with self._timed():
            self._start_from(self._starts + self._crew.evolved(prices, self._affordable(means), settings))

    def _new_place(self, target: float | None, saving_price: float, *others: Plans) -> Place:
        prices = np.append(np.zeros(len(self._scales.size) - 1), saving_price)
        place = Place(self._catalogue, self._scales, target, self._starts[0], prices)
        for _ in range(TUNING.first_rounds):
            place.tighten(0.0)
            place.advance([*self._starts, *others], step=0.5)
            if time.perf_counter() > self._crew.deadline:
                break
        return place

    def _places_at(self, targets: Floats, anchors: Sequence[Anchor]) -> list[Place]:
        """Each starts between the anchors on either side."""
        savings = [anchor.saving for anchor in anchors]
        below, along = np.divmod(np.interp(targets, savings, range(len(anchors))), 1)
        pairs = [(anchors[at], anchors[min(at + 1, len(anchors) - 1)]) for at in below.astype(int)]
        ends = np.array([[end.plans.shares for end in pair] for pair in pairs])
        blends = self._crew.judged(ends[:, 0] + along[:, np.newaxis] * (ends[:, 1] - ends[:, 0]))
        places = []
        for target, share, pair, blend in zip(targets, along, pairs, blends, strict=True):
            # Towards the green end prices soar, so they are blended as weights on profit and saving.
            weights = np.array([1 - share, share]) / [
                end.prices[-1] + self._scales.saving_price for end in pair
            ]
            prices = weights @ [end.prices for end in pair] / weights.sum()
            places.append(Place(self._catalogue, self._scales, target, blend, prices))
            places[-1].advance([end.plans for end in pair], step=0.0)
        return places

    def _settle(self, places: list[Place], means: Means, rounds: int) -> None:
        self._open = places
        for _, batches in self._schedule(len(places), means, rounds):
            self._round(places, batches, 0.0)

    def _tighten(self, places: list[Place], means: Means, most_evaluations: float) -> None:
        """The blocks propose ever more cautious plans, until a choice among them keeps every row."""
        self._open, batches = places, TUNING.least_batches
        for done, batches in self._schedule(len(places), means, TUNING.tightening_rounds):
            self._round(places, batches, done)
        self.fit()
        for further in range(1, TUNING.further_rounds + 1):
            cost = len(self._open) * (batches * LANES + 1)
            if not cost or self._crew.evaluations + cost > most_evaluations:
                return
            self._round(self._open, batches, 1 + further / 3)
            self.fit()

    def _schedule(self, places: int, means: Means, rounds: int) -> Iterator[tuple[float, int]]:
        """For each round, the share of the work that is done after it, and its batches.

        Short of means, rounds get smaller, and then fewer.
        """
        rounds, done = min(rounds, int(means.evaluations / places / _LEAST_ROUND)), 0.0
        while rounds and done < 1 - 1e-9:
            affordable = self._affordable(means) / places / LANES
            batches = max(int(affordable / rounds), TUNING.least_batches)
            done = min(done + max(1 / rounds, batches / max(affordable, 1)), 1.0)
            with self._timed():
                yield done, batches
        self.was_cut |= bool(rounds) and self._affordable(means) < 0.9 * means.evaluations

    @contextmanager
    def _timed(self) -> Iterator[None]:
        started, before = time.perf_counter(), self._crew.evaluations
        yield
        self._seconds_each = (time.perf_counter() - started) / max(self._crew.evaluations - before, LANES)

    def _affordable(self, means: Means) -> float:
        return min(means.evaluations, means.seconds / self._seconds_each if self._seconds_each else math.inf)

    def _round(self, places: list[Place], batches: int, tightness: float) -> None:
        """Each block improves its plan at each place. Then each place takes the proposals that suit it."""
        for place in places:
            place.tighten(tightness)
        plans, rng = [place.plans for place in (places[0], *places, places[-1])], self._crew.rng
        mates = [
            [
                place.plans,
                before,
                after,
                place.proposals[-3:][0],
                self._starts[rng.integers(len(self._starts))],
            ]
            for before, place, after in zip(plans, places, plans[2:], strict=False)
        ]
        shares = np.array([[mate.shares for mate in own] for own in mates])
        proposals = self._crew.ascended(shares, np.array([place.charges() for place in places]), batches)
        for place, own, proposal in zip(places, mates, proposals, strict=True):
            place.proposals = [*place.proposals[-TUNING.tightening_rounds - 2 :], proposal]
            place.advance([*place.proposals[-2:], *own[1:]])
