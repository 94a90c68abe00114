"""Regenerate results/paper and results/studies.

python experiments/regenerate.py [NAME ...] [--workers N]
"""

import argparse
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import pandas as pd
from PIL import Image

ROOT = Path(__file__).resolve().parent.parent
GREENPROFIT = [sys.executable, "-m", "greenprofit_moo"]
STUDIES = {
    "tuning": "tune",
    "hyperparameters": "experiment",
    "algorithms": "experiment",
    "heuristic-vs-exact": "experiment",
}
COLUMNS = {
    "scenario": ("scenario", ""),
    "configuration": ("configuration", ""),
    "hypervolume_ratio_median": ("hypervolume ratio", ".5f"),
    "hypervolume_ratio_ci_low": ("interval from", ".5f"),
    "hypervolume_ratio_ci_high": ("to", ".5f"),
    "hypervolume_ratio_least": ("lowest", ".5f"),
    "worst_gap_median": ("worst gap", ".4%"),
    "worst_gap_most": ("highest", ".4%"),
    "missed": ("missed", ""),
    "total_evaluations_median": ("evaluations spent", ",.0f"),
    "seconds_median": ("seconds", ".2f"),
}


def publish(name: str, workers: int) -> None:
    """Always from an empty folder: an old journal would resume with the runs of older code."""
    command = [STUDIES[name], f"configs/{name}.yaml"]
    with tempfile.TemporaryDirectory() as scratch:
        subprocess.run(
            [*GREENPROFIT, *command, "--out", scratch, f"--workers={workers}"], cwd=ROOT, check=True
        )
        target = ROOT / "results" / "studies" / name
        shutil.rmtree(target, ignore_errors=True)
        bulky = shutil.ignore_patterns(".*", "journal.jsonl", "report.html", "fronts", "traces.csv")
        shutil.copytree(scratch, target, ignore=bulky)
    target.chmod(0o755)
    for path in target.glob("*.png"):
        # A palette makes a chart a third of the size.
        Image.open(path).convert("RGB").quantize(256, dither=Image.Dither.NONE).save(path, optimize=True)
    (target / "README.md").write_text(page(target, " ".join(command)), encoding="utf-8")


def page(folder: Path, command: str) -> str:
    keys = ["scenario", "configuration"]
    extremes = (
        pd.read_csv(folder / "runs.csv")
        .groupby(keys)
        .agg(hypervolume_ratio_least=("hypervolume_ratio", "min"), worst_gap_most=("worst_gap", "max"))
    )
    summary = pd.read_csv(folder / "summary.csv").join(extremes, on=keys)
    rows = [
        [heading for heading, _ in COLUMNS.values()],
        ["---" if name in keys else "--:" for name in COLUMNS],
        *(
            [format(row[name], form) for name, (_, form) in COLUMNS.items()]
            for row in summary.to_dict("records")
        ),
    ]
    parts = [
        f"# {folder.name}",
        f"From `greenprofit {command}`, by `python experiments/regenerate.py {folder.name}`.\n"
        f"Medians over {summary['runs'].min()} seeds, with a {summary['confidence'].min():.0%} interval and"
        " the worst seed. [docs/studies.md](../../../docs/studies.md) defines the measures.",
        "\n".join(f"| {' | '.join(row)} |" for row in rows),
        *(f"![{path.stem}]({path.name})" for path in sorted(folder.glob("*.png"))),
    ]
    return "\n\n".join(parts) + "\n"


def main() -> None:
    known = ["paper", *STUDIES]
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("names", nargs="*", metavar="NAME", help=f"of {', '.join(known)}; by default all")
    parser.add_argument("--workers", type=int, default=2)
    arguments = parser.parse_args()
    for name in set(arguments.names) - set(known):
        parser.error(f"{name} is not one of {', '.join(known)}")
    for name in arguments.names or known:
        if name == "paper":
            subprocess.run([sys.executable, ROOT / "experiments" / "paper"], check=True)
        else:
            publish(name, arguments.workers)


if __name__ == "__main__":
    main()
