"""A study's config file. One format serves `experiment` and `tune`."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import Any

from greenprofit_moo.errors import Fault, InputError, suggest
from greenprofit_moo.evolve._settings import SearchSettings
from greenprofit_moo.formats._entry import Entry
from greenprofit_moo.formats._numbers import BadValueError, is_blank, parse_number, shown
from greenprofit_moo.formats._text import fold_key
from greenprofit_moo.formats._yaml import read_yaml
from greenprofit_moo.model._targets import DEFAULT_GAP, DEFAULT_STEPS
from greenprofit_moo.study.design._values import (
    Range,
    distinct_values,
    scenario_value,
    setting_range,
    setting_value,
    whole_number,
)
from greenprofit_moo.study.measures._metrics import QUALITY

MOST_RUNS = 100_000
_MOST_TRIALS = 2_000
_MOST_TARGETS = 1_000


@dataclass(frozen=True)
class Config:
    """The fields are the file's keys, except that `grid` is split into `settings` and `changes`."""

    path: Path
    settings: Mapping[str, tuple[Any, ...] | Range] = field(default_factory=dict)
    changes: Mapping[str, tuple[Any, ...]] = field(default_factory=dict)
    """Values by `--set` path."""
    scenarios: tuple[str, ...] = ()
    seeds: tuple[int, ...] = tuple(range(1, 11))
    deltas: tuple[float, ...] | None = None
    steps: int = DEFAULT_STEPS - 1
    gap: float = DEFAULT_GAP
    exact_time_limit: float | None = None
    trials: int = 30
    test_seeds: int | tuple[int, ...] = 10
    objective: str = "hypervolume_ratio"
    format: int = 1


def read_config(path: Path) -> Config:
    """An InputError lists every fault in the file."""
    document = read_yaml(path)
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
                found[name] = _read_grid(value, faults) if name == "grid" else _READERS[name](value)
    if "scenarios" not in found and not faults:
        faults.append(Fault(str(path), "names no scenario.", "Add a line such as scenarios: [smartphone]."))
    if "deltas" in found and "steps" in found:
        faults.append(Fault(str(path), "has both deltas and steps.", "Keep one of them."))
    if faults:
        raise InputError(*faults)
    if isinstance(found.get("seeds"), int):
        found["seeds"] = tuple(range(1, found["seeds"] + 1))
    return Config(path, *found.pop("grid", ()), **found)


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


def _read_grid(grid: Any, faults: list[Fault]) -> tuple[dict[str, Any], dict[str, Any]]:
    settings: dict[str, Any] = {}
    changes: dict[str, Any] = {}
    if not isinstance(grid, Entry):
        raise BadValueError("is not a mapping.", "Give lines such as population: [100, 200] below it.")
    for key, given in grid.items():
        with _noting(faults, f"{grid.place_of(key)}: {key}"):
            if fold_key(key) in ("seed", "seeds"):
                raise BadValueError("does not belong in the grid.", "Give seeds beside the grid.")
            if "." in key:
                if isinstance(given, dict):
                    raise BadValueError("is a scenario value, which takes no range.", "List its values.")
                changes[key.strip()] = distinct_values(given, scenario_value)
                continue
            name = _new_name(key, list(SearchSettings.model_fields), settings, "a setting or a scenario path")
            if isinstance(given, dict):
                settings[name] = setting_range(name, given)
            else:
                settings[name] = distinct_values(given, partial(setting_value, name))
    return settings, changes


def _source(value: Any) -> str:
    if is_blank(value) or isinstance(value, list | dict):
        raise BadValueError(f"{shown(value)} is not a scenario.", "Give a built-in name or a path.")
    return str(value).strip()


def _seeds(value: Any) -> int | tuple[int, ...]:
    if isinstance(value, list):
        return distinct_values(value, lambda seed: whole_number(seed, 0, 2**32))
    return whole_number(value, 1, MOST_RUNS)


def _deltas(value: Any) -> tuple[float, ...]:
    if isinstance(value, list) and len(value) > _MOST_TARGETS:
        raise BadValueError(f"has more than {_MOST_TARGETS:,} targets.", "Give fewer.")
    return distinct_values(value, parse_number)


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
    "scenarios": lambda value: distinct_values(value, _source),
    "seeds": _seeds,
    "deltas": _deltas,
    "steps": lambda value: whole_number(value, 1, _MOST_TARGETS),
    "gap": _gap,
    "exact_time_limit": _seconds,
    "trials": lambda value: whole_number(value, 1, _MOST_TRIALS),
    "test_seeds": _seeds,
    "objective": lambda value: _new_name(str(value), list(QUALITY), {}, "a measure of quality"),
    "format": _format,
}
