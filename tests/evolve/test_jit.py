"""The kernels' cache, tried on a tiny package that is imported afresh for each call."""

import importlib
import sys
import tempfile

import numba
import pytest

from greenprofit_moo.evolve import _jit

FILES = {
    "records": "from typing import NamedTuple\nclass Shop(NamedTuple):\n    cost: float\n    saving: float\n",
    "constants": "FACTOR = 2.0\n",
    "helpers": "from greenprofit_moo.evolve._jit import helper\n@helper\ndef more(x):\n    return x + 1\n",
    "unrelated": "LIMIT = 1\n",
    "kernels": (
        "from greenprofit_moo.evolve._jit import kernel\n"
        "from toy.constants import FACTOR\n"
        "from toy.helpers import more\n"
        "@kernel\n"
        "def saving(shop):\n"
        "    return FACTOR * more(shop.saving)\n"
    ),
}
COMPILED, LOADED = "compiled", "loaded"


@pytest.fixture
def toy(tmp_path, monkeypatch):
    (tmp_path / "toy").mkdir()
    for name, text in FILES.items():
        (tmp_path / "toy" / f"{name}.py").write_text(text)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    monkeypatch.setattr(numba.config, "CACHE_DIR", "")
    monkeypatch.setattr(_jit, "user_cache_dir", lambda *names: tmp_path / "user")
    return tmp_path / "toy"


def call():
    try:
        modules = {name: importlib.import_module(f"toy.{name}") for name in FILES}
        kernel = modules["kernels"].saving
        value = kernel(modules["records"].Shop(cost=5.0, saving=10.0))
        return value, LOADED if kernel.stats.cache_hits else COMPILED
    finally:
        for name in [name for name in sys.modules if name.partition(".")[0] == "toy"]:
            del sys.modules[name]


@pytest.mark.parametrize(
    ("name", "old", "new", "expected"),
    [
        ("records", "cost: float\n    saving: float", "saving: float\n    cost: float", (22, COMPILED)),
        ("constants", "2.0", "3.0", (33, COMPILED)),
        ("helpers", "x + 1", "x + 2", (24, COMPILED)),
        ("kernels", "FACTOR *", "FACTOR +", (13, COMPILED)),
        ("unrelated", "1", "2", (22, LOADED)),
    ],
)
def test_an_edit_renews_the_kernels_that_depend_on_it(toy, name, old, new, expected):
    assert call() == (22, COMPILED)
    (toy / f"{name}.py").write_text(FILES[name].replace(old, new))
    assert call() == expected


@pytest.mark.parametrize(
    "damage",
    [lambda code: b"", lambda code: code[:-99], lambda code: code[:999] + bytes(64) + code[999 + 64 :]],
    ids=["empty", "cut", "overwritten"],
)
def test_a_damaged_file_is_replaced(toy, damage):
    call()
    [path] = toy.glob("__pycache__/*.nbc")
    path.write_bytes(damage(path.read_bytes()))
    assert [call(), call()] == [(22, COMPILED), (22, LOADED)]


def test_unwritable_folders(toy, monkeypatch):
    # On Windows, tempfile would try name after name in such a folder.
    monkeypatch.setattr(tempfile, "_get_candidate_names", lambda: pytest.fail("tempfile was used"))
    # Permissions do not bind root, so files stand in the folders' way.
    (toy / "__pycache__").touch()
    (toy.parent / "user").touch()
    assert [call(), call()] == [(22, COMPILED), (22, COMPILED)]
    (toy.parent / "user").unlink()
    assert [call(), call()] == [(22, COMPILED), (22, LOADED)]


def test_a_chosen_folder_is_the_only_one(toy, monkeypatch):
    call()
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(toy.parent / "chosen"))
    assert [call(), call()] == [(22, COMPILED), (22, LOADED)]
