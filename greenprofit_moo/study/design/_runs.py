"""From a config to runs: cases x configurations x seeds."""

import hashlib
import importlib.metadata
import itertools
import json
import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import asdict
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from greenprofit_moo.errors import Fault, InputError
from greenprofit_moo.evolve._settings import SearchSettings, search_settings
from greenprofit_moo.model._columns import columns_of
from greenprofit_moo.results._old_bounds import rests_on_old_rule
from greenprofit_moo.scenario._load import load
from greenprofit_moo.scenario._observed import require_calibrated
from greenprofit_moo.scenario._schema import Scenario, Units
from greenprofit_moo.scenario._sources import locate
from greenprofit_moo.scenario.document._plain import to_document
from greenprofit_moo.study.design._code import Code
from greenprofit_moo.study.design._config import MOST_RUNS, Config, Range

MOST_CASES = 1_000


class Case(NamedTuple):
    """A scenario with one choice of the grid's scenario values."""

    name: str
    changes: Mapping[str, Any]
    units: Units
    headline: list[str]
    """The columns of a plan that say what is sold at which price."""
    document: str
    """The resolved scenario, as JSON."""
    key: str
    """Cases with the same key share their exact reference and their runs."""

    @property
    def label(self) -> str:
        return ", ".join([self.name, *_assignments(self.changes)])


class Configuration(NamedTuple):
    label: str
    settings: SearchSettings
    code: Code | None = None
    """Of an algorithm that is the user's."""


class Run(NamedTuple):
    case: Case
    configuration: Configuration
    seed: int

    @property
    def key(self) -> str:
        _, settings, code = self.configuration
        return (
            f"run {digest([self.case.key, _identity(settings), self.seed, *([code.digest] if code else [])])}"
        )


def _identity(settings: SearchSettings) -> dict[str, Any]:
    """A setting that earlier versions lacked counts only if changed, so that their studies resume."""
    usual = _usual_first_population(settings.algorithm) == settings.first_population
    return settings.model_dump(exclude={"first_population"} if usual else None)


@cache
def _usual_first_population(algorithm: str) -> str:
    return search_settings(algorithm=algorithm).first_population


def digest(value: Any) -> str:
    return hashlib.sha256(json.dumps(value, default=asdict).encode()).hexdigest()[:32]


def check_size(config: Config, runs_for_each_case: int) -> None:
    """Before anything is expanded, so that a huge grid is refused at once."""
    cases = len(config.scenarios) * math.prod(map(len, config.changes.values()))
    for count, most, what in (
        (cases, MOST_CASES, "scenarios"),
        (cases * runs_for_each_case, MOST_RUNS, "runs"),
    ):
        if count > most:
            problem = f"makes {count:,} {what}, and the limit is {most:,}."
            raise InputError(Fault(str(config.path), problem, "List fewer values, or split the study."))


def cases_of(config: Config) -> list[Case]:
    """Every case is loaded and checked here, before any run starts."""
    options = [config.deltas, config.steps, config.gap, config.exact_time_limit]
    cases, faults = [], []
    for name, source in zip(_names(config.scenarios), config.scenarios, strict=True):
        try:
            base = (
                load(locate(source, config.path.parent, "scenarios")) if isinstance(source, str) else source
            )
            for changes in _combinations(config.changes):
                scenario = load(base, changes) if changes else base
                require_calibrated(scenario)
                document = json.dumps(to_document(scenario))
                key = f"reference {digest([document, options])}"
                if rests_on_old_rule(scenario):
                    key += " rounded down"  # so that a format 1 journal's bounds, and its runs, are not used
                cases.append(
                    Case(name, changes, scenario.units, columns_of(scenario).headline, document, key)
                )
        except InputError as error:
            faults += [fault._replace(place=f"{config.path}: {fault.place}") for fault in error.faults]
    if faults:
        raise InputError(*faults)
    return cases


def _names(sources: Sequence[str | Scenario]) -> list[str]:
    """The shortest that tell them apart."""
    stems = [Path(one).stem if isinstance(one, str) else one.name for one in sources]
    if len(set(stems)) == len(stems):
        return stems
    return [one if isinstance(one, str) else f"{one.name} {at}" for at, one in enumerate(sources, 1)]


def varied(grid: Mapping[str, Sequence[Any]]) -> list[str]:
    """The names that have a range, or more than one value."""
    return [name for name, values in grid.items() if isinstance(values, Range) or len(values) > 1]


def settings_of(config: Config, values: Mapping[str, Any]) -> SearchSettings:
    """Algorithms differ in their default budgets. Where the config gives none, all get the smallest."""
    settings = search_settings(**values)
    algorithms = config.settings.get("algorithm", (None,))
    least = min(search_settings(algorithm=algorithm).budget for algorithm in algorithms)
    if settings.evaluations is None and settings.budget > least:
        return settings.model_copy(update={"evaluations": least})
    return settings


def configurations_of(config: Config) -> list[Configuration]:
    """Each is labelled by the settings that vary."""
    configurations = []
    for values in _combinations(config.settings):
        settings = settings_of(config, values)
        label = ", ".join(_assignments({name: values[name] for name in varied(config.settings)}))
        configurations.append(
            Configuration(label or settings.algorithm, settings, config.codes.get(settings.algorithm))
        )
    return configurations


def runs_of(
    cases: Iterable[Case], configurations: Iterable[Configuration], seeds: Iterable[int]
) -> list[Run]:
    return list(itertools.starmap(Run, itertools.product(cases, configurations, seeds)))


def manifest_of(command: str, config: Config, cases: list[Case], **more: Any) -> dict[str, Any]:
    """All that decides the results, and its fingerprint. The config's layout and place do not count."""
    version = importlib.metadata.version("greenprofit-moo")
    facts = {
        "command": command,
        "version": version,
        "scenarios": {case.label: case.key.split()[1] for case in cases},
        "grid": {
            name: values._asdict() if isinstance(values, Range) else values
            for name, values in {**config.settings, **config.changes}.items()
        },
        "defaults": _identity(search_settings()),
        "seeds": config.seeds,
        **{name: getattr(config, name) for name in ("deltas", "steps", "gap", "exact_time_limit")},
        **more,
    }
    libraries = ("numpy", "numba", "pymoo", "highspy", "moocore", "scipy")
    versions = {name: importlib.metadata.version(name) for name in libraries}
    return {"name": config.path.stem, "fingerprint": digest(facts), **facts, "libraries": versions}


def _combinations(grid: Mapping[str, Sequence[Any]]) -> Iterator[dict[str, Any]]:
    return (dict(zip(grid, values, strict=True)) for values in itertools.product(*grid.values()))


def _assignments(values: Mapping[str, Any]) -> list[str]:
    return [f"{name}={shown_value(value)}" for name, value in values.items()]


def shown_value(value: Any) -> str:
    """As in a config."""
    return value if isinstance(value, str) else json.dumps(value).removesuffix(".0")
