"""A study's medians as LaTeX tables: scenarios by configurations, one table for each measure."""

import math
from collections.abc import Iterator
from pathlib import Path

from greenprofit_moo.formats._files import whole_file
from greenprofit_moo.study.measures._metrics import loss
from greenprofit_moo.study.measures._ranks import ranking_of, verdict
from greenprofit_moo.study.measures._samples import CaseResult, Sample
from greenprofit_moo.study.measures._statistics import spread

_MOST_COLUMNS, _MOST_ROWS = 5, 30
_MEASURES = {
    "hypervolume_ratio": ("Hypervolume ratio", 1, 5),
    "igd_plus": ("IGD+", 1, 5),
    "epsilon": ("Additive epsilon", 1, 5),
    "worst_gap": ("Worst gap to the bound, in %", 100, 3),
    "mean_gap": ("Mean gap to the bound, in %", 100, 3),
}
"""Each one's title, factor and decimals."""
_ESCAPES = str.maketrans(
    {sign: f"\\{sign}" for sign in "&%$#_{}"}
    | {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}", "|": r"\textbar{}"}
    | {"<": r"\textless{}", ">": r"\textgreater{}", "[": "{[}", "*": "{*}", "\n": " ", "\r": " "}
)


def write_latex(path: Path, results: list[CaseResult]) -> None:
    """Without results there is no file."""
    if not results:
        path.unlink(missing_ok=True)
        return
    lines = ["% Needs \\usepackage{booktabs}."]
    for metric in _MEASURES:
        lines += _tables(results, metric)
    with whole_file(path) as scratch:
        scratch.write_text("\n".join(lines) + "\n", encoding="utf-8", newline="\n")


def _tables(results: list[CaseResult], metric: str) -> Iterator[str]:
    """In as many parts as it takes to fit a page."""
    labels = [sample.configuration.label for sample in results[0].samples]
    rows = [[_text(result.case.label), *_cells(result.samples, metric)] for result in results]
    caption = (
        f"{_MEASURES[metric][0]}: the median over seeds, with the interquartile range. The best is bold."
    )
    if ranking := ranking_of(results, metric):
        rows.append(["\\midrule Mean rank", *(f"{ranking.mean_ranks[label]:.2f}" for label in labels)])
        caption += " " + verdict(ranking.over, ranking.blocks, ranking.p, ranking.critical_difference)
    heads = [_stacked(label.removeprefix("algorithm=").split(", ")) for label in labels]
    for left in range(0, len(labels), _MOST_COLUMNS):
        right = min(left + _MOST_COLUMNS, len(labels))
        for top in range(0, len(rows), _MOST_ROWS):
            yield from ("", r"\begin{table}", r"\centering\footnotesize", f"\\caption{{{_text(caption)}}}")
            yield from (f"\\begin{{tabular}}{{l{'r' * (right - left)}}}", r"\toprule")
            yield " & ".join(["Scenario", *heads[left:right]]) + r" \\ \midrule"
            for name, *cells in rows[top : top + _MOST_ROWS]:
                yield " & ".join([name, *cells[left:right]]) + r" \\"
            yield from (r"\bottomrule", r"\end{tabular}", r"\end{table}")


def _cells(samples: list[Sample], metric: str) -> Iterator[str]:
    _, factor, decimals = _MEASURES[metric]
    spreads = [spread(sample.values(metric)) for sample in samples]
    best = min((loss(metric, one.median) for one in spreads if not math.isnan(one.median)), default=None)
    for sample, one in zip(samples, spreads, strict=True):
        cell = "--"
        if not math.isnan(one.median):
            median = f"{factor * one.median:z.{decimals}f}"
            median = f"\\textbf{{{median}}}" if loss(metric, one.median) == best else median
            cell = f"{median} ({factor * (one.q3 - one.q1):.{decimals}f})"
        yield cell + (f", {sample.failed} failed" if sample.failed else "")


def _stacked(lines: list[str]) -> str:
    return r"\shortstack[r]{" + r"\\".join(map(_text, lines)) + "}"


def _text(text: str) -> str:
    return text.translate(_ESCAPES)
