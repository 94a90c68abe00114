"""The commands that test an answer: sensitivity, stress and equilibrium."""

import hashlib
import json
import sys
import textwrap
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, NamedTuple, TypeVar

import typer

from greenprofit_moo.cli import _options as flags
from greenprofit_moo.cli import _pick as rules
from greenprofit_moo.cli._progress import shown_progress
from greenprofit_moo.errors import Fault, InputError

if TYPE_CHECKING:
    from greenprofit_moo.report._table_page import Table
    from greenprofit_moo.results._whatif import Found
    from greenprofit_moo.scenario._schema import Scenario

F = TypeVar("F", bound="Found")
_WIDTH, _MOST_ROWS = 100, 40

Delta = Annotated[
    list[str] | None, typer.Option("--delta", metavar="X", help="A saving target. Default: the most profit.")
]
Out = Annotated[
    Path | None,
    typer.Option(
        "--out",
        metavar="DIR",
        help="A new folder, or the results of the same scenario, whose page then shows this too. "
        "Default: one in results/runs.",
    ),
]
TimeLimit = Annotated[float | None, typer.Option("--time-limit", help="Seconds for each solve.")]


class _Where(NamedTuple):
    """None of this changes the results."""

    out: Path | None
    force: bool
    quiet: bool
    workers: int | None
    scheduler: str | None


def sensitivity(
    source: flags.ScenarioSource = flags.DEFAULT_SCENARIO,
    delta: Delta = None,
    changes: flags.Changes = None,
    out: Out = None,
    force: flags.Force = False,
    quiet: flags.Quiet = False,
    gap: flags.Gap = None,
    time_limit: TimeLimit = None,
    workers: flags.Workers = None,
    scheduler: flags.Scheduler = None,
) -> None:
    """Find which inputs matter most, where the verdict flips, and what each limit costs."""
    from greenprofit_moo.analysis.whatif._sensitivity import solves_of
    from greenprofit_moo.report import _whatif as words
    from greenprofit_moo.report._tornado import save_tornado
    from greenprofit_moo.results._names import TORNADO
    from greenprofit_moo.study import _whatif

    scenario, where = _scenario(source, changes), _Where(out, force, quiet, workers, scheduler)
    request = {"delta": _one_target(delta), "gap": gap, "time_limit": time_limit}
    find = partial(_whatif.sensitivity, scenario)
    with _found("sensitivity", find, scenario, request, where) as (found, folder):
        save_tornado(found, scenario, folder / TORNADO)
        limits = words.limit_table(found, scenario) if found.limits else words.no_limits(found)
        varied = words.only_varied(swing.name for swing in found.swings)
        notes = [*words.sensitivity_notes(found), varied, words.gap_note(found.gap, scenario)]
        tables: list[Table | str] = [words.swing_table(found, scenario), limits]
        _print(scenario, words.sensitivity_sentences(found, scenario), tables, notes)
        _end("sensitivity", folder, any(one.status == "failed" for one in solves_of(found)))


def stress(
    folder: rules.Folder,
    min_saving: rules.MinSaving = None,
    max_profit_loss: rules.MaxProfitLoss = None,
    carbon_price: rules.CarbonPrice = None,
    knee: rules.Knee = False,
    greenest: rules.Greenest = False,
    price_step: rules.PriceStep = None,
    uncertain: Annotated[
        str | None,
        typer.Option("--uncertain", metavar="SCENARIO", help="Take the table uncertain from this scenario."),
    ] = None,
    draws: Annotated[
        int | None, typer.Option("--draws", help="How many. Default: 100; 20 for a catalogue.")
    ] = None,
    along: Annotated[
        int | None,
        typer.Option(
            "--along", help="Plans along the front, beside the picked one. Default: 4; 0 for a catalogue."
        ),
    ] = None,
    seed: Annotated[int, typer.Option("--seed", min=0, help="The same seed gives the same draws.")] = 1,
    out: Annotated[
        Path | None, typer.Option("--out", metavar="DIR", help="Write here, and not beside the results.")
    ] = None,
    force: flags.Force = False,
    quiet: flags.Quiet = False,
    gap: flags.WideGap = None,
    time_limit: TimeLimit = None,
    workers: flags.Workers = None,
    scheduler: flags.Scheduler = None,
) -> None:
    """Set a plan's prices now, and see how it fares if the inputs are wrong."""
    from greenprofit_moo.report import _whatif as words
    from greenprofit_moo.report._sentences import cautions
    from greenprofit_moo.results._read import read_results
    from greenprofit_moo.study import _whatif

    results, where = read_results(folder), _Where(out or folder, force, quiet, workers, scheduler)
    for caution in cautions(results):
        print(f"Warning: {caution}", file=sys.stderr)
    request: dict[str, Any] = {"min_saving": min_saving, "max_profit_loss": max_profit_loss, "knee": knee}
    request |= {"carbon_price": carbon_price, "greenest": greenest, "price_step": price_step}
    request |= {"draws": draws, "along": along, "seed": seed, "gap": gap, "time_limit": time_limit}
    if uncertain is not None:
        if not (rows := flags.load_scenario(uncertain, None).uncertain):
            raise InputError(Fault(f"--uncertain {uncertain}", "has no rows in uncertain.", "Add some."))
        request["uncertain"] = [row.model_dump() for row in rows]
    scenario = results.scenario
    with _found("stress", partial(_whatif.stress, results), scenario, request, where) as (found, folder):
        tables = [words.stress_table(found, scenario)] if len(found.plans) > 1 else []
        notes = [*words.stress_notes(found), words.how_drawn(found), words.gap_note(found.gap, scenario)]
        _print(scenario, words.stress_sentences(found, scenario), tables, notes)
        _end("stress", folder, any(one.status == "failed" for one in found.plans[0].outcomes))


def equilibrium(
    source: flags.ScenarioSource = flags.DEFAULT_SCENARIO,
    delta: Delta = None,
    changes: flags.Changes = None,
    out: Out = None,
    force: flags.Force = False,
    quiet: flags.Quiet = False,
    gap: flags.Gap = None,
    time_limit: TimeLimit = None,
    workers: flags.Workers = None,
    scheduler: flags.Scheduler = None,
) -> None:
    """Let competitors with a cost answer our prices, and us theirs, until nobody gains."""
    from greenprofit_moo.analysis.whatif._equilibrium import require_rivals_that_react
    from greenprofit_moo.report import _whatif as words
    from greenprofit_moo.study import _whatif

    scenario, where = _scenario(source, changes), _Where(out, force, quiet, workers, scheduler)
    require_rivals_that_react(scenario)
    request = {"delta": _one_target(delta), "gap": gap, "time_limit": time_limit}
    find = partial(_whatif.equilibrium, scenario)
    with _found("equilibrium", find, scenario, request, where) as (found, folder):
        sentences, table = words.equilibrium_sentences(found, scenario), words.seller_table(found, scenario)
        _print(scenario, sentences, [table], [words.gap_note(found.gap, scenario)])
        _end("equilibrium", folder, failed=False)


def _scenario(source: str, changes: list[str] | None) -> "Scenario":
    from greenprofit_moo.scenario._observed import require_calibrated
    from greenprofit_moo.scenario.advice._warnings import warnings_of

    require_calibrated(scenario := flags.load_scenario(source, changes))
    for warning in warnings_of(scenario):
        print(f"Warning: {warning}", file=sys.stderr)
    return scenario


def _one_target(texts: list[str] | None) -> float | None:
    deltas = flags.parse_deltas(texts)
    if deltas and len(deltas) > 1:
        raise InputError(Fault("--delta", f"gives {len(deltas):,} targets.", "Give one."))
    return deltas[0] if deltas else None


@contextmanager
def _found(
    command: str, find: Callable[..., F], scenario: "Scenario", request: dict[str, Any], where: _Where
) -> Iterator[tuple[F, Path]]:
    """Hold the folder, solve, and write. The default folder follows from the request, so that it resumes."""
    from greenprofit_moo.results._lock import held
    from greenprofit_moo.results._record import content_digest
    from greenprofit_moo.results._whatif import journal_in, prepare_what_if, write_what_if

    request = {name: value for name, value in request.items() if value is not None}
    name = hashlib.sha256(json.dumps([content_digest(scenario), request]).encode()).hexdigest()[:6]
    folder = where.out or Path("results", "runs", f"{command}-{name}")
    is_new, journal = not folder.exists(), journal_in(folder, command)
    try:
        with held(folder):
            prepare_what_if(folder, command, scenario, request, where.force)
            with _resumable(journal), shown_progress(where.quiet) as progress:
                places = {"workers": where.workers, "scheduler": where.scheduler}
                found = find(**request, **places, journal=journal, progress=progress)
                write_what_if(folder, command, scenario, request, found)
            yield found, folder
    except InputError:
        if is_new:
            with suppress(OSError):
                folder.rmdir()
        raise


@contextmanager
def _resumable(journal: Path) -> Iterator[None]:
    try:
        yield
    except KeyboardInterrupt:
        print(
            f"Interrupted. The finished solves are kept in {journal.parent}; the same command resumes.",
            file=sys.stderr,
        )
        raise typer.Exit(130) from None
    except InputError:
        with suppress(OSError):
            if journal.exists() and not journal.stat().st_size:
                journal.unlink()
        raise


def _print(
    scenario: "Scenario", sentences: Sequence[str], blocks: "Sequence[Table | str]", notes: Sequence[str]
) -> None:
    from greenprofit_moo.report._summary import aligned

    def wrapped(paragraphs: Sequence[str]) -> str:
        return "\n".join(textwrap.fill(one, _WIDTH, break_on_hyphens=False) for one in paragraphs)

    def lines(table: "Table") -> str:
        more = [f"... and {len(table.rows) - _MOST_ROWS:,} more in the file."] * (
            len(table.rows) > _MOST_ROWS
        )
        return "\n".join(
            [table.caption, *aligned([table.header, *table.rows[:_MOST_ROWS]], text_column=0), *more]
        )

    shown = [block if isinstance(block, str) else lines(block) for block in blocks]
    print(wrapped([f"{scenario.name}: {sentences[0]}", *sentences[1:]]), *shown, wrapped(notes), sep="\n\n")


def _end(command: str, folder: Path, failed: bool) -> None:
    """After a failed solve the journal stays, so that the same command tries only that one again."""
    from greenprofit_moo.results._names import REPORT, RUN
    from greenprofit_moo.results._whatif import journal_in

    if not failed:
        journal_in(folder, command).unlink(missing_ok=True)
    print(f"\nResults are in {folder}")
    if (folder / RUN).exists():
        from greenprofit_moo.report._page import write_report
        from greenprofit_moo.results._read import read_results

        write_report(read_results(folder), folder)
        print(f'Open {folder / REPORT} in a browser: see "How sure is this?"')
    if failed:
        raise typer.Exit(1)
