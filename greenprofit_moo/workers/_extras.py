"""Libraries that only some commands need."""

import importlib
from types import ModuleType

from greenprofit_moo.errors import Fault, InputError

# The extra's own package, since that line works however greenprofit-moo was installed.
_EXTRAS = {"distributed": ("cluster", "dask[distributed]>=2025.1"), "optuna": ("tune", "optuna>=4.7")}


def import_extra(module: str, needed_by: str) -> ModuleType:
    try:
        return importlib.import_module(module)
    except ImportError:
        extra, requirement = _EXTRAS[module]
        raise InputError(
            Fault(needed_by, f"needs the extra '{extra}'.", f'Install it with: pip install "{requirement}"')
        ) from None
