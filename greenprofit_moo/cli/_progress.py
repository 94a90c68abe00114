"""Progress on standard error."""

import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from greenprofit_moo.model._types import Progress


@contextmanager
def shown_progress(quiet: bool) -> Iterator["Progress"]:
    """A bar for each stage on a terminal; in a log, a line for each stage and each quarter of it."""
    if quiet:
        yield lambda stage, done, total: None
    elif sys.stderr.isatty():
        yield from _bars()
    else:
        yield _lines()


def _bars() -> Iterator["Progress"]:
    from rich import progress as bars
    from rich.console import Console

    columns = (
        bars.SpinnerColumn(),
        bars.TextColumn("{task.description}", markup=False),
        bars.BarColumn(),
        bars.TaskProgressColumn(),
        bars.TimeElapsedColumn(),
    )
    tasks: dict[str, bars.TaskID] = {}
    lock = threading.Lock()
    with bars.Progress(
        *columns, console=Console(stderr=True), transient=True, redirect_stdout=False
    ) as display:

        def show(stage: str, done: float, total: float) -> None:
            with lock:
                if stage not in tasks:
                    tasks[stage] = display.add_task(stage, total=None)
                display.update(tasks[stage], completed=done, total=total or None)

        yield show


def _lines() -> "Progress":
    quarters: dict[str, int] = {}

    def show(stage: str, done: float, total: float) -> None:
        quarter = int(4 * done / total) if total else 0
        if quarter > quarters.get(stage, -1):
            quarters[stage] = quarter
            print(f"{stage}: {done / total:.0%}" if quarter else f"{stage} ...", file=sys.stderr, flush=True)

    return show
