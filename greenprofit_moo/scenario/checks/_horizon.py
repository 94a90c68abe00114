"""Rules of the periods and the returns. What a period's values break is found in scenario/_periods.py."""

import math
from collections import defaultdict
from collections.abc import Iterator

from greenprofit_moo.errors import Fault
from greenprofit_moo.formats import _limits
from greenprofit_moo.formats._entry import BROKEN, Entry
from greenprofit_moo.formats._numbers import BadValueError
from greenprofit_moo.formats._text import fold_key
from greenprofit_moo.scenario._fields import PRICE_SENSITIVITY
from greenprofit_moo.scenario._offers import offers_of
from greenprofit_moo.scenario._schema import Return, Scenario
from greenprofit_moo.scenario.checks._offers import offer_names
from greenprofit_moo.scenario.checks._references import Resolver
from greenprofit_moo.scenario.checks._validate import validate
from greenprofit_moo.scenario.document._paths import Paths, split_factor

_LEAST_DISCOUNT = 1e-100
"""The solvers divide by a period's discount, so it must stay well clear of 0."""
_FOR_ALL_PERIODS = (
    "periods",
    "returns",
    "discount_rate",
    "initial_stock",
    "used_stock",
    "observed",
    "uncertain",
    PRICE_SENSITIVITY.name,
)


def resolve_paths(document: Entry, faults: list[Fault]) -> None:
    """Rewrite the periods' paths in the scenario's own spelling. A bad one is reported at its first use."""
    spellings, paths = dict[str, str](), Paths(document)
    for values in (period.child("set") for period in document.entries("periods")):
        for path in [path for path in values if path not in spellings]:
            try:
                spellings[path] = _resolved(paths, path)
            except BadValueError as error:
                spellings[path] = path
                if values[path] is not BROKEN:
                    faults.append(values.fault(path, error.problem, error.mend))
        typed = dict(values)
        values.clear()
        for path, value in typed.items():
            if spellings[path] in values:
                faults.append(values.fault(path, "is given twice, in two spellings.", "Keep one of them."))
            values.put(spellings[path], value, values.place_of(path))


def _resolved(paths: Paths, path: str) -> str:
    bare, multiplies = split_factor(path)
    targets = paths.targets(bare)
    for target in targets:
        section, field = target.section.name, target.field
        if section in _FOR_ALL_PERIODS or field.name in _FOR_ALL_PERIODS:
            raise BadValueError("cannot vary by period.", "Give it once, outside the periods.")
        if field.kind == "amounts" and not target.key:
            raise BadValueError("is not one number.", f"Name one amount: {path}.NAME.")
        if field.kind not in ("number", "amounts"):
            raise BadValueError("is not a number.", "A period can change only numbers.")
        if section == "product" and not paths.document.get("product"):
            raise BadValueError("the scenario has no product.", "Write offers.NAME.FIELD.")
    spelled = targets[0].path + "*" * multiplies
    return spelled if fold_key(spelled) == fold_key(path) else path


def validate_returns(document: Entry, faults: list[Fault]) -> list[Return | None]:
    rows = document.entries("returns")
    grades, offers = Resolver(document, "grades", faults), offer_names(document, faults)
    for row in rows:
        grades.value(row, "grade")
        offers.value(row, "offer")
    returns = [validate(row, Return, faults) for row in rows]
    shares: dict[str, list[float]] = defaultdict(list)
    last_rows = {}
    for row, one in zip(rows, returns, strict=True):
        if one:
            shares[one.offer].append(one.share)
            last_rows[one.offer] = row
    for offer, row in last_rows.items():
        if (total := math.fsum(shares[offer])) > 1 + 1e-9:
            problem = f"the returns of '{offer}' sum to {total:.10g}: more would come back than was sold."
            mend = "Lower the shares until they sum to 1 or less, over all grades and delays."
            faults.append(row.fault("share", problem, mend))
    return returns


def horizon_faults(document: Entry, scenario: Scenario) -> Iterator[Fault]:
    count = len(scenario.periods)
    named = (offers_of(scenario), scenario.grades, scenario.items, scenario.operations)
    size = sum(map(len, (*named, scenario.segments, scenario.competitors, scenario.resources)))
    if count > (most := min(_limits.PERIODS, _limits.PERIODS_TIMES_SIZE // max(size, 1))):
        problem = (
            f"has {count:,} periods of {size:,} entries (offers, grades, items, operations and so on). "
            f"The limits are {_limits.PERIODS:,} periods, and {_limits.PERIODS_TIMES_SIZE:,} for periods "
            "times entries."
        )
        yield document.fault("periods", problem, f"Merge periods into {most:,} or fewer, or merge items.")
    elif (1 + scenario.discount_rate) ** -count < _LEAST_DISCOUNT:
        problem = f"is {100 * scenario.discount_rate:g}% for each period, which leaves nothing of the last."
        yield document.fault(
            "discount_rate", problem, "Give the rate of one period as a share, such as 0.02."
        )
    elif any("@" in period.name for period in scenario.periods):
        for entries in named:
            yield from _alike_columns([entry.name for entry in entries], document.entries("periods"))


def _alike_columns(names: list[str], periods: list[Entry]) -> Iterator[Fault]:
    """A plan's columns are GROUP:NAME@PERIOD, so two can be alike only where a period holds an @ too."""
    owners: dict[str, tuple[str, Entry]] = {}
    for period in sorted(periods, key=lambda period: period["name"].count("@")):
        for name in names:
            ending = f"{name}@{period['name']}"
            other, when = owners.setdefault(ending, (name, period))
            if when is not period:
                problem = (
                    f"'{name}' in this period and '{other}' in '{when['name']}' would both have columns "
                    f"that end in '{ending}'."
                )
                yield period.fault("name", problem, "Rename the period, without an @.")
                return
