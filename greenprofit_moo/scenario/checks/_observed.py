"""Rules of what was observed, and of what is uncertain."""

from collections.abc import Callable, Iterable, Iterator

from greenprofit_moo.errors import Fault, suggest
from greenprofit_moo.formats._entry import BROKEN, Entry
from greenprofit_moo.formats._limits import SUGGESTIONS
from greenprofit_moo.formats._text import Names
from greenprofit_moo.scenario._observed import excesses, today_label
from greenprofit_moo.scenario._schema import Observation, Scenario, Uncertainty
from greenprofit_moo.scenario.checks._offers import offer_entries
from greenprofit_moo.scenario.checks._validate import validate
from greenprofit_moo.scenario.tables._stray_rows import is_summary

_KINDS = {"offers": "an offer", "competitors": "a competitor", "grades": "a grade"}


def validate_observed(document: Entry, faults: list[Fault]) -> list[Observation | None]:
    """Also spells each name as its owner does."""
    owners: dict[str, list[str]] = {}
    for section in _KINDS:
        for entry in offer_entries(document) if section == "offers" else document.entries(section):
            owners.setdefault(entry.text("name"), []).append(section)
    names = Names(filter(None, owners))
    # Where a list or a name is lost, each row about it would be a fault too.
    is_silent = "" in owners or any(document.get(section) is BROKEN for section in (*_KINDS, "product"))
    rows, spellings, told = document.entries("observed"), dict[str, str](), set[str]()
    for row in rows:
        if when := row.text("when"):
            if is_summary(when):
                faults.append(
                    row.fault("when", f"'{when}' looks like a summary of other rows.", "Remove the row.")
                )
            row["when"] = spellings.setdefault(when.casefold(), when)
        name = names.find(written := row.text("name"))
        sections = list(dict.fromkeys(owners[name])) if name else []
        if len(sections) == 1:
            row["name"] = name
            faults.extend(_row_faults(row, sections[0]))
        elif written:
            if written not in told and not is_silent:
                faults.append(_name_fault(row, sections, names.known if len(told) < SUGGESTIONS else ()))
            told.add(written)
            row["name"] = BROKEN
    return [validate(row, Observation, faults) for row in rows]


def _name_fault(row: Entry, sections: list[str], known: Iterable[str]) -> Fault:
    name = row["name"]
    if sections:
        problem = f"'{name}' is ambiguous: it names {' and '.join(_KINDS[one] for one in sections)}."
        return row.fault("name", problem, "Rename one of them.")
    problem = f"no offer, competitor or grade is named '{name}'."
    return row.fault("name", problem, suggest(name, known))


def _row_faults(row: Entry, section: str) -> Iterator[Fault]:
    name, elasticity = row["name"], row.get("elasticity")
    if "units" not in row and section != "competitors":
        yield row.fault(
            "units", "is missing.", f"Give the units of '{name}'. Only a competitor's may be blank."
        )
    if not isinstance(elasticity, float):
        return
    if section == "grades" and elasticity < 0:
        problem = f"is {elasticity:g} for the grade '{name}', but a higher price cannot bring fewer units."
        yield row.fault("elasticity", problem, "Check the sign.")
    elif section != "grades" and elasticity >= 0:
        problem = f"is {elasticity:g} for '{name}', but must be negative: a higher price sells less."
        yield row.fault(
            "elasticity", problem, "Check the sign. If 1% more in price loses 2% of sales, write -2."
        )
    elif row.get("price") == 0 or row.get("units") == 0:
        problem = f"has no meaning for '{name}' where the price or the units are 0."
        yield row.fault("elasticity", problem, "Leave it blank.")


def observed_among(document: Entry, section: str) -> Callable[[Entry], bool]:
    """Tells whether `calibrate` has something to go on for a segment, or for a grade."""
    observed = {row.get("name") for row in document.entries("observed")}
    if BROKEN in observed or document.get("observed") is BROKEN:
        return lambda entry: True
    if section == "grades":
        return lambda entry: entry.get("name") in observed
    sellers = (*offer_entries(document), *document.entries("competitors"))
    markets = {one.get("market") for one in sellers if one.get("name") in observed}
    return lambda entry: entry.get("market") in markets


def observed_faults(document: Entry, scenario: Scenario) -> Iterator[Fault]:
    """Once calibrated, a market may be made smaller than today's sales: that is a what-if."""
    entries = dict(zip(map(id, scenario.observed), document.entries("observed"), strict=True))
    today, seen = today_label(scenario.observed), set()
    for row in scenario.observed:
        if (key := (row.name, row.when or today)) in seen:
            problem = f"'{row.name}' has a second row for {repr(key[1]) if row.when else 'today'}."
            yield entries[id(row)].fault("", problem, "Give each row its when, or make them one row.")
        seen.add(key)
    for row, problem, mend in excesses(scenario, only_uncalibrated=True):
        yield entries[id(row)].fault("units", problem, mend)


def validate_uncertain(document: Entry, faults: list[Fault]) -> list[Uncertainty | None]:
    rows = document.entries("uncertain")
    records = [validate(row, Uncertainty, faults) for row in rows]
    for row, one in zip(rows, records, strict=True):
        if one and one.low > one.high:
            faults.append(row.fault("low", f"is {one.low:g}, above the high of {one.high:g}.", "Swap them."))
    return records
