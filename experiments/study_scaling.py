"""Measure the speed-up of a study with two workers, and the overhead of each of many tiny runs.

python experiments/study_scaling.py [--seconds 60] [--tiny-runs 1000] [--out results/study_scaling.csv]

Needs two idle cores. Each time is of the whole command on an empty folder: start-up, the exact reference,
statistics, figures and page included. Overhead is that time less the `seconds` of the runs, for each run.
"""

import argparse
import math
import subprocess
import tempfile
import time
from pathlib import Path

import pandas as pd
import yaml
from regenerate import GREENPROFIT, ROOT

USUAL = {"population": [100, 200], "evaluations": 200_000}
TINY = {"population": 8, "evaluations": 64, "polish": False}


def timed(grid: dict, seeds: int, workers: int) -> tuple[float, pd.DataFrame]:
    with tempfile.TemporaryDirectory() as scratch:
        config, out = Path(scratch, "study.yaml"), Path(scratch, "out")
        config.write_text(yaml.safe_dump({"scenarios": ["smartphone"], "seeds": seeds, "grid": grid}))
        command = [*GREENPROFIT, "experiment", config, "--out", out, f"--workers={workers}", "--quiet"]
        start = time.perf_counter()
        subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
        return time.perf_counter() - start, pd.read_csv(out / "runs.csv")


def row(study: str, workers: int, seconds: float, runs: pd.DataFrame) -> dict:
    inside = runs["seconds"].sum()
    return {"study": study, "runs": len(runs), "workers": workers, "seconds": seconds, "run_seconds": inside}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--seconds", type=float, default=60, help="how long the runs take on one worker")
    parser.add_argument("--tiny-runs", type=int, default=1000)
    parser.add_argument("--out", type=Path, default=ROOT / "results" / "study_scaling.csv")
    arguments = parser.parse_args()

    # This also fills the cache of compiled code.
    _, trial = timed(USUAL, 1, workers=1)
    seeds = math.ceil(arguments.seconds / trial["seconds"].sum())
    (one, runs_one), (two, runs_two) = timed(USUAL, seeds, workers=1), timed(USUAL, seeds, workers=2)
    figures = [name for name in runs_one if "seconds" not in name]
    pd.testing.assert_frame_equal(runs_one[figures], runs_two[figures], check_exact=True)
    tiny = row("tiny", 1, *timed(TINY, arguments.tiny_runs, workers=1))

    table = pd.DataFrame(
        [
            row("usual", 1, one, runs_one),
            row("usual", 2, two, runs_two) | {"speed_up": one / two},
            tiny | {"overhead_ms": 1000 * (tiny["seconds"] - tiny["run_seconds"]) / tiny["runs"]},
        ]
    ).round(2)
    table.to_csv(arguments.out, index=False)
    print(table.to_string(index=False, na_rep=""))


if __name__ == "__main__":
    main()
