"""Prices and production plans for remanufacturing: profit against environmental saving.

The names in `__all__` are the public API. Everything in the subpackages is private, and may change.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from greenprofit_moo.analysis._compare import Comparison, compare
    from greenprofit_moo.analysis._pick import pick
    from greenprofit_moo.analysis.whatif._equilibrium import Equilibrium
    from greenprofit_moo.analysis.whatif._sensitivity import Sensitivity
    from greenprofit_moo.analysis.whatif._stress import Stress
    from greenprofit_moo.errors import InputError
    from greenprofit_moo.evolve.nsga2._nsga2 import NSGA2
    from greenprofit_moo.evolve.nsga2._problem import GreenProfitProblem
    from greenprofit_moo.fit._calibrate import Calibration, calibrate
    from greenprofit_moo.model._outcomes import Front, Interrupted, Sweep, SweepPoint
    from greenprofit_moo.model._plan import Plan
    from greenprofit_moo.report._figures import plot
    from greenprofit_moo.results._results import Results
    from greenprofit_moo.scenario._load import load
    from greenprofit_moo.scenario._save import save
    from greenprofit_moo.scenario._schema import Scenario
    from greenprofit_moo.solve import solve_front, solve_sweep
    from greenprofit_moo.study._experiment import experiment
    from greenprofit_moo.study._study import Study, load_results
    from greenprofit_moo.study._whatif import equilibrium, sensitivity, stress

__all__ = [
    "NSGA2",
    "Calibration",
    "Comparison",
    "Equilibrium",
    "Front",
    "GreenProfitProblem",
    "InputError",
    "Interrupted",
    "Plan",
    "Results",
    "Scenario",
    "Sensitivity",
    "Stress",
    "Study",
    "Sweep",
    "SweepPoint",
    "calibrate",
    "compare",
    "equilibrium",
    "experiment",
    "load",
    "load_results",
    "pick",
    "plot",
    "save",
    "sensitivity",
    "solve_front",
    "solve_sweep",
    "stress",
]

# Names are imported on first use: the command line must start without numba, pandas or Matplotlib.
_MODULES = {
    "analysis._compare": ("Comparison", "compare"),
    "analysis._pick": ("pick",),
    "analysis.whatif._equilibrium": ("Equilibrium",),
    "analysis.whatif._sensitivity": ("Sensitivity",),
    "analysis.whatif._stress": ("Stress",),
    "study._whatif": ("equilibrium", "sensitivity", "stress"),
    "fit._calibrate": ("Calibration", "calibrate"),
    "solve": ("solve_front", "solve_sweep"),
    "evolve.nsga2._nsga2": ("NSGA2",),
    "evolve.nsga2._problem": ("GreenProfitProblem",),
    "model._outcomes": ("Front", "Interrupted", "Sweep", "SweepPoint"),
    "model._plan": ("Plan",),
    "report._figures": ("plot",),
    "study._experiment": ("experiment",),
    "study._study": ("Study", "load_results"),
    "results._results": ("Results",),
    "errors": ("InputError",),
    "scenario._load": ("load",),
    "scenario._save": ("save",),
    "scenario._schema": ("Scenario",),
}


def __getattr__(name: str) -> Any:
    if name == "__version__":
        return import_module("importlib.metadata").version("greenprofit-moo")
    for module, names in _MODULES.items():
        if name in names:
            return getattr(import_module(f"{__name__}.{module}"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
