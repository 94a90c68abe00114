"""The solving commands: run, front and sweep."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal, NamedTuple

import typer

from greenprofit_moo.cli import _options as flags
from greenprofit_moo.cli._progress import shown_progress
from greenprofit_moo.errors import Fault, InputError

if TYPE_CHECKING:
    from greenprofit_moo.model._plan import Plan
    from greenprofit_moo.model._types import Progress
    from greenprofit_moo.results._results import Results
    from greenprofit_moo.scenario._schema import Scenario

Method = Annotated[Literal["exact", "nsga2"], typer.Option("--method", help="The MILP, or the heuristic.")]


def run(
    source: flags.ScenarioSource = flags.DEFAULT_SCENARIO,
    changes: flags.Changes = None,
    out: flags.Out = None,
    force: flags.Force = False,
    quiet: flags.Quiet = False,
    seed: flags.Seed = 1,
    algorithm: flags.AlgorithmName = None,
    population: flags.Population = None,
    evaluations: flags.Evaluations = None,
    time_limit: flags.TimeLimit = None,
    delta: flags.Deltas = None,
    steps: flags.Steps = None,
    gap: flags.Gap = None,
    workers: flags.Workers = None,
    scheduler: flags.Scheduler = None,
) -> None:
    """Find the front, solve both sweeps, and compare them."""
    from greenprofit_moo.analysis._compare import compare_run
    from greenprofit_moo.analysis._known import with_known
    from greenprofit_moo.solve import solve_run

    scenario, deltas = flags.load_scenario(source, changes), flags.parse_deltas(delta)
    search: dict[str, Any] = {"algorithm": algorithm, "population": population, "evaluations": evaluations}
    sweep: dict[str, Any] = {
        "steps": steps,
        "gap": gap,
        "time_limit": time_limit,
        "workers": workers,
        "scheduler": scheduler,
    }
    _check(scenario, deltas, seed, search, sweep)
    with _job("run", scenario, out, force, quiet, time_limit) as (found, known, progress):
        solved = solve_run(
            scenario,
            deltas,
            seed=seed,
            progress=progress,
            keep=lambda part: found.update({_role(part): part}),
            _known=known,
            **search,
            **sweep,
        )
        # The heuristic's rows stay its own here, as they are what is being judged.
        solved = replace(solved, exact=with_known(solved.exact, known))
        found.update(
            exact=solved.exact, comparison=compare_run(solved), period_by_period=solved.period_by_period
        )


def front(
    source: flags.ScenarioSource = flags.DEFAULT_SCENARIO,
    changes: flags.Changes = None,
    out: flags.Out = None,
    force: flags.Force = False,
    quiet: flags.Quiet = False,
    seed: flags.Seed = 1,
    algorithm: flags.AlgorithmName = None,
    population: flags.Population = None,
    evaluations: flags.Evaluations = None,
    time_limit: flags.TimeLimit = None,
    workers: flags.Workers = None,
    scheduler: flags.Scheduler = None,
) -> None:
    """Find the Pareto front of profit and saving by NSGA-II."""
    from greenprofit_moo.solve import solve_front

    scenario = flags.load_scenario(source, changes)
    search: dict[str, Any] = {"algorithm": algorithm, "population": population, "evaluations": evaluations}
    limits: dict[str, Any] = {"time_limit": time_limit, "workers": workers, "scheduler": scheduler}
    _check(scenario, None, seed, search, limits)
    with _job("front", scenario, out, force, quiet, time_limit) as (found, _, progress):
        found["front"] = solve_front(scenario, seed=seed, progress=progress, **search, **limits)


def sweep(
    source: flags.ScenarioSource = flags.DEFAULT_SCENARIO,
    method: Method = "exact",
    changes: flags.Changes = None,
    out: flags.Out = None,
    force: flags.Force = False,
    quiet: flags.Quiet = False,
    seed: flags.Seed = 1,
    algorithm: flags.AlgorithmName = None,
    population: flags.Population = None,
    evaluations: flags.Evaluations = None,
    time_limit: flags.TimeLimit = None,
    delta: flags.Deltas = None,
    steps: flags.Steps = None,
    gap: flags.Gap = None,
    workers: flags.Workers = None,
    scheduler: flags.Scheduler = None,
) -> None:
    """Find the most profitable plan at each saving target."""
    from greenprofit_moo.analysis._known import with_known
    from greenprofit_moo.solve import solve_sweep

    scenario, deltas = flags.load_scenario(source, changes), flags.parse_deltas(delta)
    search: dict[str, Any] = {"algorithm": algorithm, "population": population, "evaluations": evaluations}
    limits: dict[str, Any] = {
        "steps": steps,
        "gap": gap,
        "time_limit": time_limit,
        "workers": workers,
        "scheduler": scheduler,
    }
    _check(scenario, deltas, seed, search, limits)
    if method == "exact" and any(value is not None for value in search.values()):
        print("Warning: the heuristic's flags have no effect without --method nsga2.", file=sys.stderr)
    with _job("sweep", scenario, out, force, quiet, time_limit) as (found, known, progress):
        result = solve_sweep(
            scenario, deltas, method=method, seed=seed, progress=progress, _known=known, **search, **limits
        )
        if deltas is None:
            result = replace(result, settings={"steps": len(result), **result.settings})
        found[_role(result)] = with_known(result, known)


def _check(
    scenario: "Scenario",
    deltas: list[float] | None,
    seed: int,
    search: dict[str, Any],
    limits: dict[str, Any],
) -> None:
    """Refuse bad flags now, not after the stages that come before the one that uses them."""
    from greenprofit_moo.evolve._settings import search_settings
    from greenprofit_moo.solve import check_arguments

    check_arguments(scenario, deltas, seed=seed, **limits)
    search_settings(**search)


def _role(result: Any) -> str:
    """The field of Results that holds a front or a sweep."""
    return {"exact": "exact", "nsga2": "heuristic"}.get(getattr(result, "method", ""), "front")


class _Job(NamedTuple):
    found: dict[str, Any]
    """The command fills it with fields of Results."""
    known: list["Plan"]
    """Feasible plans that no answer may fall short of."""
    progress: "Progress"


@contextmanager
def _job(
    command: str, scenario: "Scenario", out: Path | None, force: bool, quiet: bool, time_limit: float | None
) -> Iterator[_Job]:
    """Check the folder, then write and print what the command finds, even after Ctrl-C."""
    from greenprofit_moo.analysis._known import starts_from
    from greenprofit_moo.fit._today import solve_today
    from greenprofit_moo.model._baseline import baseline_of
    from greenprofit_moo.model._outcomes import Interrupted
    from greenprofit_moo.report._summary import summary
    from greenprofit_moo.results._names import RUN
    from greenprofit_moo.results._output import claimed_output
    from greenprofit_moo.results._results import Results
    from greenprofit_moo.results._write import write_results
    from greenprofit_moo.scenario.advice._warnings import warnings_of

    with claimed_output(out, command, force) as folder:
        for warning in warnings_of(scenario):
            print(f"Warning: {warning}", file=sys.stderr)
        found: dict[str, Any] = {}
        interrupted = False
        with shown_progress(quiet) as progress:
            today = solve_today(scenario, time_limit, progress)
            try:
                yield _Job(found, starts_from(today.plan, scenario), progress)
            except KeyboardInterrupt as stop:
                interrupted = True
                if isinstance(stop, Interrupted) and len(stop.partial):
                    found[_role(stop.partial)] = stop.partial
                if not found:
                    raise
            progress("Writing the results", 0, 0)
            found.update(today=today.plan, today_notes=today.notes, today_could_save=today.could_save)
            results = Results(
                scenario, baseline_of(scenario), command=command, interrupted=interrupted, **found
            )
            if interrupted and (folder / RUN).exists():
                # Ctrl-C may mean "wrong folder", so a part never replaces earlier results.
                folder /= "interrupted"
            with _undisturbed():
                placed = write_results(results, folder)
            folder = placed.folder
            if not interrupted:
                _draw(results, folder, progress)
            text = summary(results)
    print(text)
    if placed.kept_scenario:
        print(f"\nYour edited scenario.yaml was kept as {placed.kept_scenario}")
    print(f"\n{'Interrupted; what was finished is' if interrupted else 'Results are'} in {folder}")
    if interrupted:
        raise KeyboardInterrupt
    if command == "run":
        print(f"Open {folder / 'report.html'} in a browser.")
    if placed.problem:
        raise InputError(Fault("--out", placed.problem, f"The new ones are in {folder}."))
    if results.comparison and results.comparison.conflicts:
        raise typer.Exit(1)


@contextmanager
def _undisturbed() -> Iterator[None]:
    """Hold back one Ctrl-C until the block is done, so that solved plans are not lost while being written."""
    import signal
    import threading

    if threading.current_thread() is not threading.main_thread():
        yield
        return
    held: list[int] = []

    def hold(number: int, frame: object) -> None:
        held.append(number)
        signal.signal(signal.SIGINT, before)

    before = signal.signal(signal.SIGINT, hold)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, before)
    if held:
        raise KeyboardInterrupt


def _draw(results: "Results", folder: Path, progress: "Progress") -> None:
    if results.front is not None:
        from greenprofit_moo.report._figures import save_front_figure

        progress("Drawing the front", 0, 0)
        save_front_figure(results, folder / "front.png")
    if results.command == "run":
        from greenprofit_moo.report._page import write_report

        progress("Writing the page", 0, 0)
        write_report(results, folder)
