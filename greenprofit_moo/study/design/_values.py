"""The values in a study's config, as people write them. Each reader raises a BadValueError."""

import re
from collections.abc import Callable
from contextlib import suppress
from typing import Any, NamedTuple, get_args

from greenprofit_moo.errors import InputError, suggest
from greenprofit_moo.evolve._settings import SearchSettings, search_settings
from greenprofit_moo.formats._numbers import BadValueError, is_blank, parse_number, parse_yes_no, shown
from greenprofit_moo.formats._text import fold_key


class Range(NamedTuple):
    """Where `tune` looks for a setting's value."""

    low: float
    high: float
    log: bool


def whole_number(value: Any, least: int, most: int) -> int:
    number = value if type(value) is int else parse_number(value)
    if number != int(number) or not least <= number <= most:
        raise BadValueError(
            f"{shown(value)} is not allowed.", f"Give a whole number from {least} to {most:,}."
        )
    return int(number)


def distinct_values(given: Any, read: Callable[[Any], Any]) -> tuple[Any, ...]:
    """A list, or one value that stands for a list of one."""
    values = given if isinstance(given, list) else [given]
    if given is None or not values:
        raise BadValueError("has no value.", "Give a value or a list, as in [100, 200].")
    for value in values[1:]:
        if isinstance(value, str) and re.fullmatch(r"0\d+(\.\d+)?", value):
            raise BadValueError(
                f"{value} looks like the rest of a number.", "Inside [ ] a comma ends a value: write 50000."
            )
    found: dict[str, Any] = {}
    for value in map(read, values):
        if repr(value) in found:
            raise BadValueError(f"{shown(value)} is listed twice.", "Keep one.")
        found[repr(value)] = value
    return tuple(found.values())


def setting_type(name: str) -> type:
    """bool, int, float or str."""
    annotation = SearchSettings.model_fields[name].annotation
    return next((kind for kind in (bool, int, float) if kind in (annotation, *get_args(annotation))), str)


def setting_value(name: str, value: Any) -> Any:
    """Blank gives None, which stands for the default of whichever algorithm runs."""
    if is_blank(value):
        return None
    kind = setting_type(name)
    if kind is str:
        value = str(value).strip().casefold()
    else:
        value = parse_yes_no(value) if kind is bool else parse_number(value)
        value = int(value) if kind is int and value.is_integer() else value
    try:
        return getattr(search_settings(**{name: value}), name)
    except InputError as error:
        raise BadValueError(error.faults[0].problem, error.faults[0].mend) from None


def setting_range(name: str, given: dict[str, Any]) -> Range:
    parts = {fold_key(key): value for key, value in given.items()}
    for key in parts.keys() - set(Range._fields):
        raise BadValueError(f"'{key}' is not part of a range.", suggest(key, Range._fields))
    if setting_type(name) not in (int, float):
        raise BadValueError("cannot take a range.", "List its values.")
    if is_blank(parts.get("low")) or is_blank(parts.get("high")):
        raise BadValueError("is a range without its two ends.", "Write {low: 1, high: 50}.")
    low, high = setting_value(name, parts["low"]), setting_value(name, parts["high"])
    log = parse_yes_no(parts.get("log", False))
    if low >= high or (log and low <= 0):
        raise BadValueError("is not a usable range.", "Give low below high, and above 0 with log.")
    return Range(low, high, log)


def scenario_value(value: Any) -> Any:
    """A number if it is one, so that it can lie on an axis. The scenario's own checks judge the rest."""
    with suppress(BadValueError):
        number = parse_number(value)
        return int(number) if number.is_integer() and abs(number) < 2**53 else number
    return None if is_blank(value) else value
