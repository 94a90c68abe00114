"""Everything that one solving command found."""

import platform
from collections.abc import Mapping
from dataclasses import dataclass, field
from importlib import metadata

from greenprofit_moo.analysis._compare import Comparison
from greenprofit_moo.model._outcomes import Front, PeriodByPeriod, Sweep
from greenprofit_moo.model._plan import Plan
from greenprofit_moo.scenario._schema import Scenario

_PACKAGES = ("greenprofit-moo", "numpy", "scipy", "numba", "pymoo", "highspy", "moocore")


def installed_versions() -> dict[str, str]:
    """The versions of Python and of the packages that can change a result."""
    versions = {"python": platform.python_version()}
    for package in _PACKAGES:
        try:
            versions[package] = metadata.version(package)
        except metadata.PackageNotFoundError:
            versions[package] = "unknown"
    return versions


@dataclass(frozen=True, eq=False, repr=False)
class Results:
    """The content of a result folder. What the command did not solve is None."""

    scenario: Scenario
    baseline: Plan
    front: Front | None = None
    exact: Sweep | None = None
    heuristic: Sweep | None = None
    """The sweep by NSGA-II and local search."""
    comparison: Comparison | None = None
    command: str = ""
    interrupted: bool = False
    versions: Mapping[str, str] = field(default_factory=installed_versions)
    period_by_period: PeriodByPeriod | None = None
    """What planning each period alone gives. Only `run` works it out, for a scenario with periods."""
    notices: tuple[str, ...] = ()
    """What a reader must know of these results, such as that their bounds no longer hold."""
    today: Plan | None = None
    """The observed prices and volumes, with the cheapest production that makes them."""
    today_notes: tuple[str, ...] = ()
    """Why `today` is None though it was observed, or why comparing with it is not quite fair."""
    today_could_save: float = 0.0
    """Today's production might cost this much less; 0 unless time ran out."""

    def _contents(self) -> dict[str, object]:
        names = ("baseline", "today", "front", "exact", "heuristic", "comparison", "period_by_period")
        return {name: part for name in names if (part := getattr(self, name)) is not None}

    def __repr__(self) -> str:
        state = " (interrupted)" if self.interrupted else ""
        return f"<Results of {self.scenario.name!r}{state}: {', '.join(self._contents())}>"

    def _repr_html_(self) -> str:
        import pandas as pd

        table = pd.DataFrame({"holds": {name: repr(part) for name, part in self._contents().items()}})
        return str(table.to_html())
