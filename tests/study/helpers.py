"""What the study tests share. Worker processes import the jobs from here."""

import csv
import json
import os
import sys
import time
from pathlib import Path

import psutil

from greenprofit_moo.errors import Fault, InputError
from greenprofit_moo.workers._choice import workers_at

HERE = Path(__file__).parent
COMMAND = [sys.executable, "-m", "greenprofit_moo"]

GRID = """\
scenarios: [tiny.yaml]
seeds: 3
steps: 3
grid:
  algorithm: [nsga2, random]
  population: 8
  evaluations: 64
  polish: no
  grades.used.available: [40, 20]
"""


def write_config(folder, text=GRID):
    (folder / "tiny.yaml").write_bytes((HERE / "tiny.yaml").read_bytes())
    (folder / "study.yaml").write_text(text, encoding="utf-8")
    return folder / "study.yaml"


def rows(path):
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def timeless(folder):
    """Every table, without its times."""
    return {
        path.name: [{name: cell for name, cell in row.items() if "seconds" not in name} for row in rows(path)]
        for path in folder.glob("*.csv")
    }


def journal_keys(folder, kind="run"):
    """Of the whole lines, repeats included."""
    path = folder / "journal.jsonl"
    lines = path.read_bytes().splitlines() if path.exists() else []
    keys = [json.loads(line)["key"] for line in lines if line.endswith(b"}}")]
    return [key for key in keys if key.startswith(kind)]


def wait_until(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "timed out"
        time.sleep(0.01)


def answer(value):
    print("noise on standard output")
    return {"value": value, "threads": os.environ.get("OPENBLAS_NUM_THREADS")}


def read_standard_input():
    """As NumPy's libraries touch it on Windows when they load. This would hang on the pipe of jobs."""
    return {"read": os.read(0, 1).decode()}


def fail():
    raise ZeroDivisionError("on\npurpose")


def die_at_first(tally, deaths):
    with (tally := Path(tally)).open("a") as file:
        file.write("x")
    if len(tally.read_text()) <= deaths:
        psutil.Process().kill()
    return {"value": "survived"}


class Counted:
    """It counts how often it arrives in a process."""

    arrivals = 0

    def __init__(self, factor):
        self.factor = factor

    def __setstate__(self, state):
        Counted.arrivals += 1
        vars(self).update(state)


def times(shared, number):
    time.sleep(0.02 * (number == 0))
    return shared.factor * number, os.getpid(), Counted.arrivals


def refuse(number):
    if number == 3:
        raise InputError(Fault("three", "is refused."))
    if number == 4:
        raise ValueError(lambda: "cannot be pickled")
    return number


def check_rounds(workers):
    """Results are in order, a shared value arrives once, and an error leaves the workers fit for more."""
    import pytest

    shared = workers.share(Counted(3))
    for count in (0, 1, 100, 7):
        results = workers.map(times, range(count), shared)
        assert [product for product, _, _ in results] == [3 * number for number in range(count)]
        assert all(arrivals == (pid != os.getpid()) for _, pid, arrivals in results)
        with pytest.raises(InputError, match="three: is refused"):
            workers.map(refuse, range(4))


def map_within(count):
    with workers_at(count) as workers:
        return {os.getpid(), *workers.map(process_of, range(4))}


def process_of(job):
    return os.getpid()


def hang(pid_file):
    pid_file.write_text(f"{os.getpid()}\n")
    time.sleep(600)


MINE = """\
import os
from pymoo.algorithms.moo.nsga2 import NSGA2

def stock(problem, seed):
    from parts.sizes import SIZE
    return NSGA2(pop_size=SIZE)

def raises(problem, seed):
    return 1 / 0

def hangs(problem, seed):
    problem.evaluate(problem.sample(5, seed))
    sum(range(10**15))

def crashes(problem, seed):
    os._exit(7)
"""


def plugged_config(folder, algorithms, seeds=2):
    """With a module beside it, which imports another."""
    (folder / "mine.py").write_text(MINE)
    (folder / "parts").mkdir()
    (folder / "parts" / "sizes.py").write_text("SIZE = 20\n")
    grid = f"{{algorithm: [{algorithms}], population: 20, evaluations: 70, polish: no}}"
    return write_config(folder, f"scenarios: tiny.yaml\nseeds: {seeds}\nsteps: 2\ngrid: {grid}\n")
