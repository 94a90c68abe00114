"""Reproduce Tables 3 to 8 and Figures 7 to 9 of Kwak and Kim (2016) with both methods.

    python experiments/paper [--out results/paper]

Exit status 1 if a result is further from the printed one than the paper's rounding explains.
"""

import argparse
import sys
from pathlib import Path

import pandas as pd
from cases import Solved, solve_cases
from figures import save_paper_figures
from tables import plan_table, share_table
from text import tables_text

ROOT = Path(__file__).resolve().parents[2]
NEW_ONLY_TOLERANCE = 1e-4
OPTIMUM_TOLERANCE = 3e-4


def faults_of(plans: pd.DataFrame, cases: dict[str, Solved]) -> list[str]:
    faults = [text for case in cases.values() for text in case.comparison.conflicts]
    for (case, plan, delta), rows in plans.groupby(["case", "plan", "delta"], sort=False):
        profits = rows.set_index("source")["profit"]
        for method in profits.index.drop("printed"):
            excess = profits[method] / profits["printed"] - 1
            if not (
                abs(excess) <= NEW_ONLY_TOLERANCE if plan == "new only" else excess >= -OPTIMUM_TOLERANCE
            ):
                faults.append(
                    f"{case}, {plan} at {delta:,}: {method} is {excess:+.4%} from the printed profit"
                )
    return faults


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--out", type=Path, default=ROOT / "results" / "paper")
    out = parser.parse_args().out
    out.mkdir(parents=True, exist_ok=True)

    cases = solve_cases()
    plans, shares = plan_table(cases), share_table(cases)
    plans.to_csv(out / "plans.csv", index=False)
    shares.to_csv(out / "shares.csv", index=False)
    sweeps = pd.concat({name: case.comparison.to_frame() for name, case in cases.items()}, names=["case"])
    sweeps.droplevel(1).to_csv(out / "sweeps.csv")
    (out / "README.md").write_text(tables_text(plans, shares), encoding="utf-8")
    save_paper_figures(cases, plans, out)

    faults = faults_of(plans, cases)
    print("\n".join(faults) or f"Every profit agrees with the paper, or beats it. Tables and figures: {out}")
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
