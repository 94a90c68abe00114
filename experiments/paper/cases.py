"""The paper's nine cases, solved by both methods."""

import sys
from pathlib import Path
from typing import NamedTuple

import greenprofit_moo as gp

VARIANTS = Path(__file__).resolve().parents[2] / "configs" / "paper"

# Figures 7 to 9 raise the target to 100 tonnes in steps of 10. Table 8 has no figure.
FRONT_TARGETS = range(0, 100_001, 10_000)


class Solved(NamedTuple):
    front: gp.Front
    exact: gp.Sweep
    heuristic: gp.Sweep
    comparison: gp.Comparison


def solve_cases() -> dict[str, Solved]:
    """By the case's name in the printed tables."""
    variants = [gp.load(path) for path in sorted(VARIANTS.glob("*.yaml"))]
    cases = {}
    for name, scenario in {"base": gp.load("smartphone"), **{case.name: case for case in variants}}.items():
        print(f"Solving {name} ...", file=sys.stderr)
        front = gp.solve_front(scenario, seed=1)
        # A target that the most profitable plan reaches would only give that plan again.
        binding = [delta for delta in FRONT_TARGETS if delta > front[0].saving]
        deltas = [0] if scenario.takeback.minimum_rate else [0, *binding]
        exact = gp.solve_sweep(scenario, deltas, method="exact")
        heuristic = gp.solve_sweep(scenario, deltas, method="nsga2", front=front)
        cases[name] = Solved(front, exact, heuristic, gp.compare(heuristic, exact))
    return cases
