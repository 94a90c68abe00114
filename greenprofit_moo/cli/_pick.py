"""The `pick` command, and its rules as flags."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from greenprofit_moo.cli._progress import shown_progress

Folder = Annotated[Path, typer.Argument(metavar="DIR", help="The result folder of run, front or sweep.")]
MinSaving = Annotated[
    str | None,
    typer.Option("--min-saving", metavar="AMOUNT", help="Save at least this, in the scenario's impact unit."),
]
MaxProfitLoss = Annotated[
    str | None,
    typer.Option(
        "--max-profit-loss",
        metavar="AMOUNT|N%",
        help="The greenest plan within this loss of the best profit: money, or a share as in 5%.",
    ),
]
CarbonPrice = Annotated[
    str | None,
    typer.Option(
        "--carbon-price",
        metavar="PRICE[/t]",
        help="The most profit + PRICE x saving. PRICE is money per impact unit of the scenario "
        "(0.08 for USD per kg CO2e), or per tonne if written as 80/t.",
    ),
]
Knee = Annotated[bool, typer.Option("--knee", help="The plan where the front bends most.")]
Greenest = Annotated[bool, typer.Option("--greenest", help="The greenest plan that still beats new-only.")]
PriceStep = Annotated[
    str | None,
    typer.Option(
        "--price-step",
        metavar="AMOUNT",
        help="Give the plan with selling and buyback prices in whole steps, such as 0.01.",
    ),
]


def pick(
    folder: Folder,
    min_saving: MinSaving = None,
    max_profit_loss: MaxProfitLoss = None,
    carbon_price: CarbonPrice = None,
    knee: Knee = False,
    greenest: Greenest = False,
    price_step: PriceStep = None,
    out: Annotated[
        list[Path] | None,
        typer.Option("--out", metavar="FILE", help="Also write the plan, as .json or .xlsx. Repeatable."),
    ] = None,
    force: Annotated[bool, typer.Option("--force", help="Replace a FILE that is already there.")] = False,
) -> None:
    """Choose one plan from a result folder. With no rule, the most profitable one."""
    from greenprofit_moo.analysis._pick import Rule, candidates_for, choose
    from greenprofit_moo.report._chosen import check_target, choice_text, save_choice
    from greenprofit_moo.report._sentences import notices
    from greenprofit_moo.results._read import read_results

    for path in out or ():
        check_target(path, force)
    results = read_results(folder)
    for caution in notices(results):
        print(f"Warning: {caution}", file=sys.stderr)
    rule = Rule(min_saving, max_profit_loss, carbon_price, knee, greenest, price_step)
    pool = candidates_for(rule, results)
    with shown_progress(quiet=False) as progress:
        choice = choose(pool, rule, progress)
    # The files come first: a reader such as `head` may close the output, which ends the program.
    for path in out or ():
        save_choice(pool, choice, path, notices(results))
    print(choice_text(results, pool, choice), *(f"\nWrote {path}" for path in out or ()), sep="\n")
