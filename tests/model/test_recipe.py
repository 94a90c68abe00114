"""The lines that docs/model.md gives for a new linear cost are enough."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import greenprofit_moo as gp

PAGE = Path(__file__).parents[2] / "docs" / "model.md"
# Each line goes in above the one that begins so.
NEIGHBOURS = {
    "scenario/_schema.py": "    inputs: _Amounts",
    "model/_terms.py": '        _Declared("Parts bought"',
    "model/_audit.py": '    yield now.by_item("recycle")',
}
SCRIPT = """
import greenprofit_moo as gp

def profit(*changes):
    gp.save(gp.load("espresso", changes), "scenario.yaml", force=True)
    return gp.solve_sweep(gp.load("scenario.yaml"), [0], gap=1e-3, workers=1)[0].plan.profit

energy, dearer = profit("operations.Assemble.energy_cost=100"), profit("operations.Assemble.cost=250")
assert abs(energy - dearer) < 2e-3 * dearer and energy < 0.995 * profit()
"""


def test_a_new_cost_counts_like_an_old_one(tmp_path):
    package = tmp_path / "greenprofit_moo"
    shutil.copytree(Path(gp.__file__).parent, package, ignore=shutil.ignore_patterns("__pycache__"))
    lines = dict(re.findall(r"^\| `(\S+\.py)` \| `\w+` \| `(.*)` \|$", PAGE.read_text("utf-8"), re.MULTILINE))
    assert lines.keys() == NEIGHBOURS.keys()
    for name, neighbour in NEIGHBOURS.items():
        source, indent = (package / name).read_text("utf-8"), re.match(" *", neighbour)[0]
        assert source.count(neighbour) == 1
        (package / name).write_text(source.replace(neighbour, f"{indent}{lines[name]}\n{neighbour}"), "utf-8")
    environment = os.environ | {"PYTHONPATH": str(tmp_path)}
    subprocess.run([sys.executable, "-c", SCRIPT], cwd=tmp_path, env=environment, check=True)
