"""The plan that `pick` chose: as text, as JSON and as a workbook."""

import json
from dataclasses import asdict
from pathlib import Path

from greenprofit_moo.analysis._answers import answers_of
from greenprofit_moo.analysis._pick import Choice
from greenprofit_moo.analysis._pool import PlanPool
from greenprofit_moo.analysis._wording import counted, number
from greenprofit_moo.errors import Fault, InputError
from greenprofit_moo.formats._files import whole_file
from greenprofit_moo.model._plan import HEADLINE
from greenprofit_moo.report import _sentences as sentences
from greenprofit_moo.report._plan_tables import Cell, PlanSheet, all_sheets, order_sheets
from greenprofit_moo.report._summary import aligned, labelled, plan_lines
from greenprofit_moo.results._names import PLAN_FILES

PLAN_FORMAT = 1
_MOST_ROWS = 40


def choice_text(pool: PlanPool, choice: Choice) -> str:
    plan, answers = pool[choice.plan], answers_of(pool)
    lines = [
        *labelled("Rule", choice.reason),
        *plan_lines("Plan", plan, answers),
        *labelled("Source", sentences.provenance(pool, choice.plan)),
    ]
    for sheet in order_sheets(plan, pool.scenario):
        rows = [[_text(cell, answers.money.decimals) for cell in row] for row in sheet.rows[:_MOST_ROWS]]
        if rows:
            lines += ["", *aligned([[sheet.title, *sheet.header[1:]], *rows], text_column=0)]
        if len(sheet.rows) > len(rows):
            lines.append(
                f"... and {counted(len(sheet.rows) - len(rows), 'more row')}; --out plan.xlsx writes all."
            )
    return "\n".join(lines)


def _text(cell: Cell, decimals: int) -> str:
    if isinstance(cell, int | float):
        return number(cell, decimals if isinstance(cell, float) else 0)
    return cell or ""


def check_target(path: Path, force: bool) -> None:
    def refuse(problem: str, mend: str) -> InputError:
        return InputError(Fault(f"--out {path}", problem, mend))

    if path.suffix.lower() not in (".json", ".xlsx") or path.is_dir():
        raise refuse("is not a .json or .xlsx file.", "Name one, such as plan.xlsx.")
    if path.exists() and not force:
        raise refuse("exists.", "Name a new file, or add --force to replace it.")


def save_choice(pool: PlanPool, choice: Choice, path: Path) -> None:
    """As JSON or as a workbook, by the path's suffix."""
    path.parent.mkdir(parents=True, exist_ok=True)
    with whole_file(path) as scratch:
        (_write_json if path.suffix.lower() == ".json" else _write_workbook)(pool, choice, scratch)


def _write_json(pool: PlanPool, choice: Choice, path: Path) -> None:
    source, row = pool.origins[choice.plan]
    document = {
        "format": PLAN_FORMAT,
        "scenario": pool.scenario.name,
        "units": pool.scenario.units.model_dump(),
        "rule": choice.reason,
        "source": {"file": PLAN_FILES[source], "row": row + 1},
        "gap": pool.proven_gaps([choice.plan])[0],
        **asdict(pool[choice.plan]),
        "baseline": {name: getattr(pool.baseline, name) for name in HEADLINE},
    }
    path.write_bytes(json.dumps(document, indent=2, ensure_ascii=False).encode() + b"\n")


def _write_workbook(pool: PlanPool, choice: Choice, path: Path) -> None:
    from greenprofit_moo.report._workbook import write_workbook

    plan, units = pool[choice.plan], pool.scenario.units
    labels = {
        "profit": f"Profit ({units.currency})",
        "saving": f"Saving ({units.impact})",
        "units_new": "New units",
        "price_new": f"New price ({units.currency})",
        "units_reman": "Remanufactured units",
        "price_reman": f"Remanufactured price ({units.currency})",
    }
    rows: list[list[Cell]] = [
        [label, getattr(plan, name), getattr(pool.baseline, name)] for name, label in labels.items()
    ]
    notes = [choice.reason, sentences.provenance(pool, choice.plan)]
    overview = PlanSheet("Plan", [pool.scenario.name, "This plan", "New only"], rows)
    write_workbook(path, [overview, *all_sheets(plan, pool.scenario)], notes)
