"""A study's config file. One format serves `experiment` and `tune`."""

import os
import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple, get_args

from greenprofit_moo.errors import Fault, InputError, suggest
from greenprofit_moo.evolve._settings import SearchSettings, search_settings
from greenprofit_moo.formats._entry import Entry
from greenprofit_moo.formats._numbers import BadValueError, is_blank, parse_number, parse_yes_no, shown
from greenprofit_moo.formats._text import fold_key
from greenprofit_moo.formats._yaml import read_yaml
from greenprofit_moo.model._targets import DEFAULT_GAP, DEFAULT_STEPS
from greenprofit_moo.scenario._fields import fields_of
from greenprofit_moo.scenario._schema import Scenario
from greenprofit_moo.study.design._code import Code, code_named, code_of
from greenprofit_moo.study.measures._metrics import QUALITY

MOST_RUNS = 100_000
_MOST_TRIALS = 2_000
_MOST_TARGETS = 1_000


class Range(NamedTuple):
    """Where `tune` looks for a setting's value."""

    low: float
    high: float
    log: bool


@dataclass(frozen=True)
class Config:
    """The fields are the file's keys, except that `grid` is split into the three after `path`."""

    path: Path
    settings: Mapping[str, tuple[Any, ...] | Range] = field(default_factory=dict)
    changes: Mapping[str, tuple[Any, ...]] = field(default_factory=dict)
    """Values by `--set` path."""
    codes: Mapping[str, Code] = field(default_factory=dict)
    """Of the algorithms that are the user's, by name."""
    scenarios: tuple[str | Scenario, ...] = ()
    seeds: tuple[int, ...] = tuple(range(1, 11))
    deltas: tuple[float, ...] | None = None
    steps: int = DEFAULT_STEPS - 1
    gap: float = DEFAULT_GAP
    exact_time_limit: float | None = None
    hang_seconds: float = 60.0
    trials: int = 30
    test_seeds: int | tuple[int, ...] = 10
    objective: str = "hypervolume_ratio"
    format: int = 1


def read_config(source: Path | Mapping[str, Any]) -> Config:
    """An InputError lists every fault. A mapping's paths and modules are found from the working folder."""
    path = source if isinstance(source, Path) else Path("study")
    document = read_yaml(source) if isinstance(source, Path) else _as_read(source)
    if not isinstance(document, Entry):
        raise InputError(
            Fault(str(path), "is not a study.", "It needs keys such as scenarios, seeds and grid.")
        )
    faults: list[Fault] = []
    found: dict[str, Any] = {}
    for key, value in document.items():
        with _noting(faults, f"{document.place_of(key)}: {key}"):
            name = _new_name(key, [*_READERS, "grid"], found, "a key of a study")
            if not is_blank(value):
                found[name] = (
                    _read_grid(value, path.parent, faults) if name == "grid" else _READERS[name](value)
                )
    if "scenarios" not in found and not faults:
        faults.append(Fault(str(path), "names no scenario.", "Add a line such as scenarios: [smartphone]."))
    if "deltas" in found and "steps" in found:
        faults.append(Fault(str(path), "has both deltas and steps.", "Keep one of them."))
    if faults:
        raise InputError(*faults)
    if isinstance(found.get("seeds"), int):
        found["seeds"] = tuple(range(1, found["seeds"] + 1))
    return Config(path, *found.pop("grid", ()), **found)


def _as_read(value: Any) -> Any:
    """Python's data in the types that a file gives."""
    if isinstance(value, Mapping):
        entry = Entry("study")
        entry.update((str(key), _as_read(part)) for key, part in value.items())
        return entry
    if isinstance(value, list | tuple | range):
        return list(map(_as_read, value[: MOST_RUNS + 1]))
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    return value.tolist() if hasattr(value, "tolist") else value


def with_trials(config: Config, trials: int | None) -> Config:
    if trials and trials > _MOST_TRIALS:
        raise InputError(
            Fault(f"--trials {trials}", f"is past the limit of {_MOST_TRIALS:,}.", "Give fewer.")
        )
    return replace(config, trials=trials or config.trials)


@contextmanager
def _noting(faults: list[Fault], place: str) -> Iterator[None]:
    try:
        yield
    except BadValueError as error:
        faults.append(Fault(place, error.problem, error.mend))


def _new_name(key: str, known: list[str], taken: Mapping[str, Any], what: str) -> str:
    name = {fold_key(name): name for name in known}.get(fold_key(key))
    if name is None:
        raise BadValueError(f"is not {what}.", suggest(key, known))
    if name in taken:
        raise BadValueError("is given twice.", "Keep one.")
    return name


def _is_scenario_path(key: str) -> bool:
    """Settings have no dot, and nor has a number at the top of a scenario, such as discount_rate."""
    numbers = [fold_key(name) for name, declared in fields_of(Scenario).items() if declared.kind == "number"]
    return "." in key or fold_key(key.strip().removesuffix("*")) in numbers


def _read_grid(grid: Any, folder: Path, faults: list[Fault]) -> tuple[dict[str, Any], ...]:
    settings: dict[str, Any] = {}
    changes: dict[str, Any] = {}
    codes: dict[str, Code] = {}
    if not isinstance(grid, Entry):
        raise BadValueError("is not a mapping.", "Give lines such as population: [100, 200] below it.")
    for key, given in grid.items():
        with _noting(faults, f"{grid.place_of(key)}: {key}"):
            if fold_key(key) in ("seed", "seeds"):
                raise BadValueError("does not belong in the grid.", "Give seeds beside the grid.")
            if _is_scenario_path(key):
                if isinstance(given, dict):
                    raise BadValueError("is a scenario value, which takes no range.", "List its values.")
                changes[key.strip()] = _distinct_values(given, _scenario_value)
                continue
            name = _new_name(key, list(SearchSettings.model_fields), settings, "a setting or a scenario path")
            if isinstance(given, dict):
                settings[name] = _setting_range(name, given)
            elif name == "algorithm":
                settings[name] = _distinct_values(given, partial(_algorithm, folder, codes))
            else:
                settings[name] = _distinct_values(given, partial(setting_value, name))
    return settings, changes, codes


def _algorithm(folder: Path, codes: dict[str, Code], value: Any) -> str | None:
    """Its name. One that is the user's is added to `codes`."""
    if callable(value):
        code = code_of(value, codes)
    elif isinstance(value, str) and ":" in value:
        code = code_named(value.strip(), folder)
    elif isinstance(value, str | int | float | list | None):
        return setting_value("algorithm", value)
    else:
        mend = "Give a name, module:function, or a function of (problem, seed) that returns the algorithm."
        raise BadValueError(f"has a {type(value).__name__}.", mend)
    codes[code.name] = code
    return code.name


def _whole_number(value: Any, least: int, most: int) -> int:
    number = value if type(value) is int else parse_number(value)
    if number != int(number) or not least <= number <= most:
        raise BadValueError(
            f"{shown(value)} is not allowed.", f"Give a whole number from {least} to {most:,}."
        )
    return int(number)


def _distinct_values(given: Any, read: Callable[[Any], Any]) -> tuple[Any, ...]:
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


def _setting_range(name: str, given: dict[str, Any]) -> Range:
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


def _scenario_value(value: Any) -> Any:
    """A number if it is one, so that it can lie on an axis. The scenario's own checks judge the rest."""
    with suppress(BadValueError):
        number = parse_number(value)
        return int(number) if number.is_integer() and abs(number) < 2**53 else number
    return None if is_blank(value) else value


def _source(value: Any) -> str | Scenario:
    if isinstance(value, Scenario):
        return value
    if is_blank(value) or isinstance(value, list | dict):
        raise BadValueError(f"{shown(value)} is not a scenario.", "Give a built-in name or a path.")
    return str(value).strip()


def _seeds(value: Any) -> int | tuple[int, ...]:
    if isinstance(value, list):
        return _distinct_values(value, lambda seed: _whole_number(seed, 0, 2**32))
    return _whole_number(value, 1, MOST_RUNS)


def _deltas(value: Any) -> tuple[float, ...]:
    if isinstance(value, list) and len(value) > _MOST_TARGETS:
        raise BadValueError(f"has more than {_MOST_TARGETS:,} targets.", "Give fewer.")
    return _distinct_values(value, parse_number)


def _gap(value: Any) -> float:
    if not 0 <= (gap := parse_number(value)) < 1:
        raise BadValueError(f"{shown(value)} is not allowed.", "Give a fraction from 0 to below 1, as 1e-5.")
    return gap


def _seconds(value: Any) -> float:
    if (seconds := parse_number(value)) <= 0:
        raise BadValueError(f"{shown(value)} is not allowed.", "Give seconds above 0.")
    return seconds


def _format(value: Any) -> int:
    if parse_number(value) != 1:
        raise BadValueError(f"is {shown(value)}, and this version reads format 1.", "Use a newer version.")
    return 1


_READERS: dict[str, Callable[[Any], Any]] = {
    "scenarios": lambda value: _distinct_values(value, _source),
    "seeds": _seeds,
    "deltas": _deltas,
    "steps": lambda value: _whole_number(value, 1, _MOST_TARGETS),
    "gap": _gap,
    "exact_time_limit": _seconds,
    "hang_seconds": _seconds,
    "trials": lambda value: _whole_number(value, 1, _MOST_TRIALS),
    "test_seeds": _seeds,
    "objective": lambda value: _new_name(str(value), list(QUALITY), {}, "a measure of quality"),
    "format": _format,
}
