"""What a history tells: each market's reaction to price, its seasons, and what a usual month sells."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from greenprofit_moo.fit._counts import Panel
from greenprofit_moo.fit._panels import Families, families_of
from greenprofit_moo.fit._pooling import fit_family
from greenprofit_moo.fit._regression import Estimate
from greenprofit_moo.formats._dates import MONTHS_IN, Span, Unit
from greenprofit_moo.model._types import Floats
from greenprofit_moo.scenario._observed import moments_of
from greenprofit_moo.scenario._schema import Scenario
from greenprofit_moo.scenario._timeline import timeline_of

_YEARS_ALONE, _YEARS_IN_A_FAMILY = 1.5, 1.0
"""A season must be seen twice to be told from chance: in another year, or in another product."""
_OWN_EVIDENCE = 0.25
"""The standard error, as a share of the elasticity, at which a history has it to within half."""
_RECENT = 12


class Calendar(NamedTuple):
    """The moments of a history. Today may follow them without a date."""

    spans: Sequence[Span]
    length: int

    @property
    def unit(self) -> Unit | None:
        return self.spans[0].unit if self.spans else None

    @property
    def per_year(self) -> int:
        if self.unit in MONTHS_IN:
            return 12 // MONTHS_IN[self.unit]
        return {"week": 52, "day": 364}.get(self.unit or "", 0)

    @property
    def season_unit(self) -> Unit:
        return self.unit if self.unit in MONTHS_IN else "month"

    def season_of(self, span: Span) -> int:
        return (span.start.month - 1) // MONTHS_IN[self.season_unit]

    @property
    def seasons(self) -> Floats:
        """Moments by seasons, with a 1 for each moment's own."""
        seasons = np.zeros((self.length, min(self.per_year, 12) if self.per_year > 1 else 0))
        for at, span in enumerate(self.spans if seasons.size else ()):
            seasons[at, self.season_of(span)] = 1
        return seasons


@dataclass(frozen=True, eq=False)
class Fitted:
    """One panel, fitted to the moments before `end`."""

    panel: Panel
    calendar: Calendar
    end: int
    family: str
    """Empty if it stands alone."""
    variation: float
    """Of the prices that the elasticity rests on."""
    elasticity: Estimate | None
    seasons: Floats
    own_error: float

    @property
    def is_borrowed(self) -> bool:
        return bool(
            self.family and self.elasticity and self.own_error > _OWN_EVIDENCE * abs(self.elasticity.value)
        )

    @cached_property
    def expected(self) -> Floats:
        """The units at each moment's prices, also from `end` on. 0 where nothing was on sale."""
        return self._units(self._odds * np.exp(self.calendar.seasons @ self.seasons)[:, None])

    @cached_property
    def by_season(self) -> Floats:
        """Seasons by names, at today's prices. One row if there are no seasons."""
        return self._units(self._odds[-1] * np.exp(self.seasons if self.seasons.any() else [0.0])[:, None])

    @cached_property
    def factors(self) -> Floats:
        """Each season's units as a multiple of the usual ones."""
        totals = self.by_season.sum(axis=1)
        return totals / totals.mean() if self.seasons.any() and totals.any() else np.ones(len(self.seasons))

    @cached_property
    def _odds(self) -> Floats:
        """Without the seasons. Each name's level is that of its last year, which says most of today."""
        panel, past = self.panel, self.panel.before(self.end)
        centre = (panel.x * past.has_row).sum(axis=0) / past.has_row.sum(axis=0).clip(1)
        pull = np.clip((self.elasticity.value if self.elasticity else 0.0) * (panel.x - centre), -50, 50)
        is_recent = past.has_row & (
            past.has_row[::-1].cumsum(axis=0)[::-1] <= (self.calendar.per_year or _RECENT)
        )
        chances = np.exp(panel.exposure + pull + (self.calendar.seasons @ self.seasons)[:, None])
        levels = np.sum(panel.units, 0, where=is_recent) / np.sum(chances, 0, where=is_recent).clip(1e-300)
        return np.where(panel.has_row, levels * np.exp(panel.known + pull), 0.0)

    def _units(self, odds: Floats) -> Floats:
        size = self.panel.size
        return odds if size is None else size * odds / (1 + odds.sum(axis=1, keepdims=True))


class History:
    """Without panels if only today was observed."""

    def __init__(self, scenario: Scenario) -> None:
        self.moments = moments_of(scenario)
        self.calendar = Calendar(timeline_of(scenario.observed).spans, len(self.moments))
        self._families: Families = families_of(scenario, self.moments) if len(self.moments) > 1 else []
        self.fits = self.fitted_before(len(self.moments))
        self.markets = {fit.panel.label: fit for fit in self.fits if fit.panel.size is not None}
        self.by_name = {name: fit for fit in self.fits for name in fit.panel.names}

    def fitted_before(self, end: int, markets_only: bool = False) -> list[Fitted]:
        calendar, fitted = self.calendar, []
        for family, panels in self._families:
            if markets_only and panels[0].size is None:
                continue
            past = [panel.before(end) for panel in panels]
            count = np.any([panel.has_row.any(axis=1) for panel in past], axis=0).sum()
            has_years = count >= calendar.per_year * (_YEARS_IN_A_FAMILY if family else _YEARS_ALONE)
            seasons, variation = calendar.seasons, max(panel.variation for panel in past)
            for panel, fit in zip(
                panels, fit_family(past, seasons if has_years else seasons[:, :0]), strict=True
            ):
                fit = fit if has_years else fit._replace(seasons=np.zeros(seasons.shape[1]))
                fitted.append(Fitted(panel, calendar, end, family, variation, *fit))
        return fitted

    def season_factors(self, name: str) -> Floats:
        """For each moment, its units as a multiple of a usual one's."""
        fit = self.by_name.get(name)
        return 1 + self.calendar.seasons @ (fit.factors - 1) if fit else np.ones(len(self.moments))
