"""`greenprofit export`."""

from pathlib import Path
from typing import Annotated

import typer

from greenprofit_moo.cli import _options
from greenprofit_moo.errors import Fault, InputError


def export(
    places: Annotated[
        list[str],
        typer.Argument(
            metavar="[SCENARIO] TARGET",
            help="A built-in name or a path (default: smartphone), then an .mps or .lp file.",
        ),
    ],
    delta: Annotated[float, typer.Option("--delta", metavar="X", help="The saving target.")] = 0.0,
    changes: _options.Changes = None,
    force: Annotated[bool, typer.Option("--force", help="Replace TARGET if it is there.")] = False,
) -> None:
    """Write the MILP for one saving target, to check it with another solver."""
    from greenprofit_moo.exact.export._export import export_milp

    if len(places) > 2:
        raise InputError(Fault(places[2], "is one argument too many.", "Give a SCENARIO and one TARGET."))
    source, target = [_options.DEFAULT_SCENARIO, *places][-2:]
    coverage = export_milp(_options.load_scenario(source, changes), delta, Path(target), force=force)
    print(f"Wrote {target}", *coverage, sep="\n")
