"""Run, test, lint or benchmark this clone, each in a virtual environment that is made when first needed.

python tasks.py run|test|lint|bench [ARGUMENT ...]
"""

import os
import signal
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent

# For each task: the extra that it needs, and its commands. Further arguments go to the last one.
TASKS = {
    "run": ("", ["-m greenprofit_moo run"]),
    "test": ("dev", ["-m pytest -n auto --maxprocesses 4"]),
    "lint": ("dev", ["-m ruff check", "-m ruff format --check", "-m mypy"]),
    "bench": ("bench", ["experiments/benchmark.py"]),
}


def python_with(extra: str) -> Path:
    """The environment's interpreter. The package is installed again whenever pyproject.toml has changed."""
    folder = ROOT / (f".venv-{extra}" if extra else ".venv")
    python = folder / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
    stamp = folder / "installed"
    if not stamp.exists() or stamp.stat().st_mtime < (ROOT / "pyproject.toml").stat().st_mtime:
        print(f"Installing into {folder.name}", flush=True)
        venv.create(folder, with_pip=True, symlinks=os.name != "nt")
        pip = [python, "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
        call(*pip, "--editable", f".[{extra}]" if extra else ".")
        stamp.touch()
    return python


def call(*command: str | Path) -> None:
    if status := subprocess.call(command, cwd=ROOT):
        sys.exit(status)


def main(task: str = "", *arguments: str) -> None:
    if sys.version_info < (3, 11):  # noqa: UP036 (this runs before pip can say so)
        sys.exit("This needs Python 3.11 or later.")
    if task not in TASKS:
        sys.exit(__doc__)
    extra, (*first, last) = TASKS[task]
    python = python_with(extra)
    # Ctrl-C reaches the command too, which must be left the time to save what it has.
    signal.signal(signal.SIGINT, lambda number, frame: None)
    for command in first:
        call(python, *command.split())
    call(python, *last.split(), *arguments)


if __name__ == "__main__":
    main(*sys.argv[1:])
