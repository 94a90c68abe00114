import zipfile

import pytest

from greenprofit_moo.formats import _limits
from greenprofit_moo.scenario._load import load
from greenprofit_moo.scenario._save import save
from tests.scenario.samples import faults_of, lamp, only_fault, written

ALIASES = "a0: &a0 [x, x]\n" + "".join(f"a{n}: &a{n} [*a{n - 1}, *a{n - 1}]\n" for n in range(1, 40))


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (ALIASES, "aliases expand past the limit"),
        ("a: &a [*a]", "refers to no finished anchor"),
        ("[" * 100, "nested deeper"),
        ("items:\n" + "- x\n" * (_limits.ROWS + 1), "past the limit of 50,000 entries"),
        ("#" * (_limits.FILE_BYTES + 1), "over the limit of 20 MB"),
    ],
    ids=["aliases", "recursion", "nesting", "entries", "size"],
)
def test_yaml(tmp_path, text, words):
    assert words in only_fault(written(tmp_path, text))


def test_extends_loop_and_depth(tmp_path):
    for number in range(25):
        written(tmp_path, f"extends: {number + 1}.yaml", f"{number}.yaml")
    assert "past the limit of 20 files" in only_fault(tmp_path / "0.yaml")
    written(tmp_path, "extends: 23.yaml", "25.yaml")
    assert "23.yaml -> 24.yaml -> 25.yaml -> 23.yaml" in only_fault(tmp_path / "23.yaml")


def test_unpacked_size(tmp_path):
    with zipfile.ZipFile(tmp_path / "s.xlsx", "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("xl/sharedStrings.xml", bytes(_limits.UNPACKED_BYTES + 1))
    assert "unpacks to more than the limit" in only_fault(tmp_path / "s.xlsx")


@pytest.mark.parametrize("form", ["s.xlsx", "s"])
def test_rows(tmp_path, monkeypatch, form):
    save(load(lamp() | {"items": lamp()["items"] + [{"name": str(n)} for n in range(30)]}), tmp_path / form)
    monkeypatch.setattr(_limits, "ROWS", 30)
    assert "past the limit of 30 rows" in faults_of(tmp_path / form)[0]
