"""Whole commands, as a user waits for them."""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator

from benchmarks.record import Figure, save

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
