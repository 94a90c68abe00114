"""Regenerate results/front.png, the README's picture: the smartphone case with default settings."""

from pathlib import Path

from greenprofit_moo.report._figures import save_front_figure
from greenprofit_moo.results._results import Results
from greenprofit_moo.scenario._load import load
from greenprofit_moo.solve import solve_front, solve_sweep

PICTURE = Path(__file__).parent.parent / "results" / "front.png"

if __name__ == "__main__":
    scenario = load("smartphone")
    front = solve_front(scenario)
    PICTURE.parent.mkdir(exist_ok=True)
    save_front_figure(Results(scenario, front.baseline, front, solve_sweep(scenario)), PICTURE)
    print(f"Wrote {PICTURE}")
