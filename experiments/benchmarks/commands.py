"""Whole commands, as a user waits for them."""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import greenprofit_moo as gp
from benchmarks.record import Figure, save
from experiments.generators.variants import document_of

_RIVALS_COST = 0.6
"""As a share of their price."""

# A child inherits its parent's peak memory, so a small process starts the command and reports on it.
_LAUNCHER = """
import resource, subprocess, sys
subprocess.run(sys.argv[1:], check=True, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)
"""


def timed_command(*arguments: str, **environment: str) -> tuple[float, float]:
    """Seconds, and peak memory in MB (as Linux reports it). A failed audit fails the command, and so this."""
    command = [sys.executable, "-S", "-c", _LAUNCHER, sys.executable, "-m", "greenprofit_moo", *arguments]
    with tempfile.TemporaryDirectory() as scratch:
        started = time.perf_counter()
        done = subprocess.run(
            command, cwd=scratch, env=os.environ | environment, check=True, capture_output=True
        )
        return time.perf_counter() - started, int(done.stdout) * 1024 / 1e6


def measure() -> Iterator[Figure]:
    timed_command("front", "--evaluations", "1000")
    rows, medians = [], {}
    for command in ("--help", "front", "run"):
        times, memories = zip(*(timed_command(command) for _ in range(3)), strict=True)
        seconds = medians[command] = statistics.median(times)
        rows.append({"command": command, "seconds": seconds, "megabytes": max(memories)})
        yield Figure(f"`greenprofit {command}`", f"{seconds:.2f} s, {max(memories):.0f} MB")
    with tempfile.TemporaryDirectory() as cache:
        seconds, megabytes = timed_command("front", NUMBA_CACHE_DIR=cache)
    save("commands", [*rows, {"command": "front, first time", "seconds": seconds, "megabytes": megabytes}])
    added = seconds - medians["front"]
    yield Figure("the first compile adds", f"{added:.1f} s")


def measure_what_if() -> Iterator[Figure]:
    rows = []
    with tempfile.TemporaryDirectory() as scratch:
        scenario, folder = str(Path(scratch, "phone.yaml")), str(Path(scratch, "out"))
        document = document_of("smartphone")
        # The paper gives no costs of rivals.
        rivals = [rival | {"cost": _RIVALS_COST * rival["price"]} for rival in document["competitors"]]
        gp.save(gp.load(document | {"competitors": rivals}), scenario)
        timed_command("sweep", scenario, "--steps", "3", "--out", folder)
        for command, *arguments in (
            ("sensitivity", scenario, "--out", folder),
            ("stress", folder, "--draws", "200", "--along", "0"),
            ("equilibrium", scenario, "--out", folder),
        ):
            seconds, _ = timed_command(command, *arguments)
            rows.append({"command": command, "seconds": seconds})
            what = ", one plan and 200 draws" * (command == "stress")
            yield Figure(f"`greenprofit {command}`{what}", f"{seconds:.0f} s")
    save("what-if", rows)
