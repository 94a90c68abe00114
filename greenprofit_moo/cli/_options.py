"""Arguments and flags that several commands share."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from greenprofit_moo.errors import Fault, InputError
from greenprofit_moo.formats._numbers import BadValueError, parse_number

if TYPE_CHECKING:
    from greenprofit_moo.scenario._schema import Scenario

DEFAULT_SCENARIO = "smartphone"
_MOST_TARGETS = 10_000


def _number(text: str) -> float:
    """As in a scenario: 1e5 and 1% are numbers, and 60,000 is refused as ambiguous."""
    try:
        return parse_number(text)
    except BadValueError as error:
        raise typer.BadParameter(str(error)) from None


def _whole_number(text: str) -> int:
    if (number := _number(text)) != round(number):
        raise typer.BadParameter(f"'{text}' is not a whole number.")
    return round(number)


ScenarioSource = Annotated[
    str,
    typer.Argument(metavar="SCENARIO", help="A built-in name, a .yaml or .xlsx file, or a folder of CSV."),
]
Changes = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="PATH=VALUE", help="Change one value, as in grades.good.available=1500."),
]
Out = Annotated[
    Path | None,
    typer.Option("--out", metavar="DIR", help="Result folder. Default: a new one in results/runs."),
]
Force = Annotated[bool, typer.Option("--force", help="Replace results that are already there.")]
Quiet = Annotated[bool, typer.Option("--quiet", help="Show no progress.")]
Seed = Annotated[int, typer.Option("--seed", min=0, help="The same seed gives the same plans.")]
AlgorithmName = Annotated[
    str | None,
    typer.Option("--algorithm", help="nsga2 (default), pymoo-nsga2, pymoo-smsemoa, pymoo-nsga3 or random."),
]
Population = Annotated[int | None, typer.Option("--population", help="Plans in each generation.")]
Evaluations = Annotated[
    int | None,
    typer.Option(
        "--evaluations", parser=_whole_number, metavar="N", help="The search's budget of plans to try."
    ),
]
TimeLimit = Annotated[
    float | None, typer.Option("--time-limit", help="Seconds for the search, and for each target of a sweep.")
]
Deltas = Annotated[
    list[str] | None,
    typer.Option(
        "--delta", metavar="X|FROM:TO:STEP", help="A saving target, or a range of them. Repeatable."
    ),
]
Steps = Annotated[
    int | None,
    typer.Option("--steps", help="Without --delta: how many targets, from most profit to most saving."),
]
Gap = Annotated[
    float | None,
    typer.Option(
        "--gap",
        parser=_number,
        metavar="SHARE",
        help="Relative gap that counts as optimal. Default: 1e-5, or 1% in a catalogue's what-ifs.",
    ),
]
WideGap = Annotated[
    float | None,
    typer.Option(
        "--gap",
        parser=_number,
        metavar="SHARE",
        help="Relative gap that counts as optimal. Default: 1e-3, or 1% for a catalogue.",
    ),
]
Workers = Annotated[int | None, typer.Option("--workers", min=1, help="How many jobs run at once.")]
Scheduler = Annotated[
    str | None,
    typer.Option("--scheduler", metavar="ADDRESS", help="Run on the workers of this Dask scheduler."),
]


def load_scenario(source: str, changes: list[str] | None) -> "Scenario":
    from greenprofit_moo.scenario._load import load

    return load(source, changes or ())


def parse_deltas(texts: list[str] | None) -> list[float] | None:
    """None if no target was given."""
    return [delta for text in texts for delta in _parse_delta(text)] if texts else None


def _parse_delta(text: str) -> list[float]:
    # Decimal steps land on 0.3, not on 0.30000000000000004.
    from decimal import Decimal, InvalidOperation

    def refuse(problem: str, mend: str) -> InputError:
        return InputError(Fault(f"--delta {text}", problem, mend))

    try:
        numbers = [Decimal(part) for part in text.split(":")]
    except InvalidOperation:
        numbers = []
    if len(numbers) not in (1, 3) or not all(n.is_finite() and abs(n) < 1e300 for n in numbers):
        raise refuse("is not a number or a range.", "Write 60000, or FROM:TO:STEP as in 60000:100000:10000.")
    if len(numbers) == 1:
        return [float(numbers[0])]
    start, stop, step = numbers
    if step <= 0 or stop < start:
        raise refuse("is an empty range.", "Give FROM <= TO and a STEP above 0.")
    if stop - start >= step * _MOST_TARGETS:
        raise refuse(f"has more than {_MOST_TARGETS:,} targets.", "Give a larger STEP.")
    return [float(start + step * index) for index in range(int((stop - start) / step) + 1)]
