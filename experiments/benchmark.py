"""Measure speed, quality and scale beside the peers. It needs the `bench` extra and two idle cores.

python experiments/benchmark.py [PART ...]

Each part writes its raw numbers to results/benchmark/, and its rows of the table in docs/performance.md.
"""

import argparse
import os

# One core each means one core: no library may bring a thread pool of its own.
os.environ.update(dict.fromkeys(("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "RAYON_NUM_THREADS"), "1"))

from benchmarks import ablation, catalogue_input, catalogues, commands, exact, quality, scale, speed
from benchmarks.record import publish

PARTS = {
    "commands": commands.measure,
    "what-if": commands.measure_what_if,
    "smartphone": quality.measure_smartphone,
    "fronts": quality.measure_fronts,
    "shops": quality.measure_shops,
    "awkward": quality.measure_awkward,
    "offers": quality.measure_offers,
    "periods": quality.measure_periods,
    "horizon": scale.measure_horizon,
    "peers": speed.measure_peers,
    "threads": speed.measure_threads,
    "exact": exact.measure,
    "market": scale.measure_market,
    "large": scale.measure_large,
    "huge": scale.measure_huge,
    "ablation": ablation.measure,
    "catalogue-exact": catalogues.measure_exact,
    "catalogue-fronts": catalogues.measure_fronts,
    "catalogue-unkind": catalogues.measure_unkind,
    "catalogue-peer": catalogues.measure_peer,
    "catalogue-run": catalogues.measure_run,
    "catalogue-growth": catalogues.measure_growth,
    "catalogue-growth-front": catalogues.measure_growth_of_front,
    "catalogue-input": catalogue_input.measure,
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"of {', '.join(PARTS)}; by default all")
    chosen = parser.parse_args().parts or list(PARTS)
    for name in set(chosen) - set(PARTS):
        parser.error(f"{name} is not one of {', '.join(PARTS)}")
    for name in chosen:
        publish(name, list(PARTS[name]()), order=list(PARTS))


if __name__ == "__main__":
    main()
