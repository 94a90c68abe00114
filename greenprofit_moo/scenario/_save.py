"""Writing a scenario."""

from pathlib import Path

from greenprofit_moo.scenario._document import to_document
from greenprofit_moo.scenario._errors import Fault, InputError
from greenprofit_moo.scenario._schema import Scenario
from greenprofit_moo.scenario._yaml import write_yaml


def save(scenario: Scenario, target: str | Path, *, force: bool = False) -> None:
    """Write a scenario as YAML."""
    target = Path(target)
    if target.exists() and not force:
        raise InputError(Fault(str(target), "is already there.", "Choose another name, or give --force."))
    write_yaml(target, to_document(scenario))
