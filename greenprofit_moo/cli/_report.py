"""The `report` command."""

import sys
from contextlib import nullcontext
from pathlib import Path
from typing import Annotated

import typer

from greenprofit_moo.errors import Fault, InputError, suggest
from greenprofit_moo.results._names import FIGURE_FORMATS, REPORT, RUN


def report(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="A result folder, or a study's folder.")],
    figures: Annotated[
        list[str] | None,
        typer.Option(
            "--figures",
            metavar="png,svg,pdf",
            help="Also write the charts for a paper, in these formats, to DIR/figures.",
        ),
    ] = None,
) -> None:
    """Write report.html, a page of the results that works offline."""
    from greenprofit_moo.results._lock import held

    formats = _formats(figures or [])
    # Held, so that the page of an old run cannot replace that of a new one.
    with held(folder) if folder.is_dir() else nullcontext():
        _write(folder, formats)


def _write(folder: Path, formats: list[str]) -> None:
    if not (folder / RUN).exists():
        from greenprofit_moo.study.page._page import is_study, write_study_report

        if is_study(folder):
            if formats:
                raise InputError(Fault("--figures", "does not apply to a study, which has drawn its own."))
            write_study_report(folder)
            print(f"Wrote {folder / REPORT}")
            return

    from greenprofit_moo.report._page import write_report
    from greenprofit_moo.results._read import read_results

    results = read_results(folder)
    for notice in results.notices:
        print(f"Warning: {notice}", file=sys.stderr)
    print(f"Wrote {write_report(results, folder)}")
    if formats:
        from greenprofit_moo.report._figures import save_paper_figures

        paths = save_paper_figures(results, folder, formats)
        print(f"Wrote {len(paths)} files to {paths[0].parent}")


def _formats(texts: list[str]) -> list[str]:
    formats = dict.fromkeys(name.strip(". ").lower() for text in texts for name in text.split(","))
    for name in formats:
        if name not in FIGURE_FORMATS:
            raise InputError(Fault("--figures", f"'{name}' is not a format.", suggest(name, FIGURE_FORMATS)))
    return list(formats)
