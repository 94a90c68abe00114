"""A scenario with other numbers, in every period: those that a period sets itself move too."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from typing import NamedTuple

from greenprofit_moo.errors import Findings, InputError
from greenprofit_moo.formats._entry import Entry, copied
from greenprofit_moo.formats._numbers import BadValueError
from greenprofit_moo.scenario._changes import apply_changes, numbers_at, put_values, times
from greenprofit_moo.scenario._load import document_of, load, scenario_of
from greenprofit_moo.scenario._periods import periods_of
from greenprofit_moo.scenario._schema import Scenario
from greenprofit_moo.scenario._yields import with_luck, within_reach, worth_of_items
from greenprofit_moo.scenario.document._paths import Target, split_factor, targets_of

QUOTA = "takeback.minimum_rate"
_JUST_UNDER = 1e-6
_SHARES_OF_A_RISE = (1.0, 0.5, 0.25, 0.0)
"""Higher yields can close a loop that makes items from nothing. Then they rise by less."""

Values = dict[str, float]
"""By path."""


class Lever(NamedTuple):
    path: str
    is_inverse: bool = False
    """Its numbers are divided by the factor."""
    is_luck: bool = False
    """Only yields move that are not certain, and what no longer works is faulty."""


Move = tuple[Lever, float]


class Scaled(NamedTuple):
    scenario: Scenario
    """Without its quota, if no price can meet that."""
    quotas: tuple[float, ...]
    """The quota in each period."""
    is_held_back: bool
    """Some value is not its factor times what it was, since that is not possible."""

    @property
    def can_meet_quota(self) -> bool:
        return self.quotas == tuple(period.takeback.minimum_rate for period in periods_of(self.scenario))


def scaled(scenario: Scenario, moves: Sequence[Move]) -> Scaled:
    """An InputError says why these values make no scenario."""
    refusals = []
    for rise in _SHARES_OF_A_RISE:
        mover = _Mover(scenario, rise)
        try:
            return mover.scaled(moves)
        except InputError as error:
            refusals.append(error)
            if not mover.has_raised_a_share:
                break
    raise refusals[0]


def numbers_moved(scenario: Scenario, lever_sets: Sequence[Sequence[Lever]]) -> list[list[float]]:
    """For each set of levers, the distinct numbers that it moves in any period."""
    document = document_of(scenario)
    documents = [period for period, _ in _periods(document)] or [document]
    return [
        sorted({number for one in documents for lever in levers for _, number in _movable(one, lever)})
        for levers in lever_sets
    ]


def with_values(scenario: Scenario, by_period: Sequence[Mapping[str, float]]) -> Scenario:
    """The values hold whatever the periods set themselves. Without periods, there is one mapping."""
    if not scenario.periods:
        return load(scenario, by_period[0])
    document = document_of(scenario)
    _set_periods(
        document, [own | dict(new) for (_, own), new in zip(_periods(document), by_period, strict=True)]
    )
    return scenario_of(document, Findings([], []))


def is_quota_out_of_reach(error: InputError) -> bool:
    return all("the quota of" in fault.problem for fault in error.faults)


class _Mover:
    def __init__(self, scenario: Scenario, rise: float) -> None:
        self._scenario, self._rise = scenario, rise
        self._is_held_back = self.has_raised_a_share = False

    def scaled(self, moves: Sequence[Move]) -> Scaled:
        document, general = document_of(self._scenario), list[Move]()
        for lever, factor in moves:
            if _is_of_a_period(document, lever):
                apply_changes(document, {f"{lever.path}*": factor}, [])
            else:
                general.append((lever, factor))
        periods = _periods(document)
        shared = self._move(document, general, keep_chances=bool(periods))
        sets = []
        for period, own in periods:
            moved = self._move(period, general)
            sets.append(own | {path: x for path, x in moved.items() if path in own or x != shared.get(path)})
        quotas = tuple(numbers_at(one, QUOTA)[0][1] for one in [one for one, _ in periods] or [document])
        _set_periods(document, sets)
        try:
            return Scaled(scenario_of(copied(document), Findings([], [])), quotas, self._is_held_back)
        except InputError as error:
            if not is_quota_out_of_reach(error):
                raise
        apply_changes(document, {QUOTA: 0}, [])
        _set_periods(document, [values | {QUOTA: 0} for values in sets])
        return Scaled(scenario_of(document, Findings([], [])), quotas, self._is_held_back)

    def _move(self, document: Entry, moves: Sequence[Move], keep_chances: bool = False) -> Values:
        """`keep_chances` leaves a part's chance that would become certain: its periods may still need the
        faulty item, and can have only the items of the whole scenario."""
        moved: Values = {}
        for lever, factor in moves:
            if factor == 1 or not (numbers := _movable(document, lever)):
                continue
            factor, first = 1 / factor if lever.is_inverse else factor, numbers[0][0]
            if factor > 1 and (first.field.name == "outputs" or first.field.limits.keys() & {"le", "lt"}):
                self.has_raised_a_share = True
                self._is_held_back |= self._rise < 1
                factor = factor if self._rise == 1 else 1 + self._rise * (factor - 1)
            if first.field.name == "outputs":
                values = list(self._outputs(numbers, factor, lever.is_luck))
            else:
                values = [(target, self._capped(target, times(x, factor))) for target, x in numbers]
            if keep_chances and first.field.name.startswith("works"):
                values = [(target, value) for target, value in values if 0 < value < 1]
            put_values(document, values, lever.path)
            moved |= {target.own_path: value for target, value in values}
        return moved

    def _capped(self, target: Target, value: float) -> float:
        limits = target.field.limits
        most = limits.get("le", limits["lt"] - _JUST_UNDER if "lt" in limits else value)
        self._is_held_back |= value > most
        return min(value, most)

    def _outputs(
        self, numbers: list[tuple[Target, float]], factor: float, is_luck: bool
    ) -> Iterator[tuple[Target, float]]:
        by_operation = defaultdict(list)
        for target, amount in numbers:
            by_operation[target.rows[0].label].append((target, amount))
        worth = worth_of_items(self._scenario) if is_luck else {}
        for named in by_operation.values():
            first = named[0][0]
            outputs = first.rows[0].numbers("outputs")
            if is_luck:
                amounts = with_luck(outputs, factor, worth)
            else:
                wanted = {target.key: times(amount, factor) for target, amount in named}
                amounts = within_reach(outputs, wanted)
                self._is_held_back |= any(x != (outputs | wanted)[name] for name, x in amounts.items())
            yield from ((first._replace(key=name), amount) for name, amount in amounts.items())


def _is_of_a_period(document: Entry, lever: Lever) -> bool:
    with suppress(BadValueError):
        return targets_of(document, lever.path)[0].section.name == "periods"
    return False


def _movable(document: Entry, lever: Lever) -> list[tuple[Target, float]]:
    """A path may match nothing here and something in another period."""
    try:
        numbers = numbers_at(document, lever.path)
    except BadValueError:
        return []
    return [(target, x) for target, x in numbers if (x % 1 if lever.is_luck else x)]


def _periods(document: Entry) -> list[tuple[Entry, Values]]:
    """Each period's document, and the values that it sets, with no * left in their paths."""
    periods = []
    for row in document.entries("periods"):
        period = copied(document)
        apply_changes(period, row.child("set"), [])
        paths = (split_factor(path)[0] for path in row.child("set"))
        periods.append((period, {one.own_path: x for one, x in numbers_at(period, *paths)}))
    return periods


def _set_periods(document: Entry, sets: Sequence[Values]) -> None:
    if sets:
        put_values(document, list(zip(targets_of(document, "periods.*.set"), sets, strict=True)), "periods")
