"""From a name, a path or a mapping to a Scenario."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import yaml

from greenprofit_moo.scenario._schema import Scenario


def load(source: str | Path | Mapping[str, Any]) -> Scenario:
    """Read a scenario."""
    if isinstance(source, Mapping):
        return Scenario.model_validate(source)
    built_in = Path(__file__).parent.parent / "examples" / f"{source}.yaml"
    return Scenario.model_validate(
        yaml.safe_load((built_in if built_in.exists() else Path(source)).read_text())
    )
