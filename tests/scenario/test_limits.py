import zipfile

import pytest

from experiments.generators.catalogues import catalogue
from greenprofit_moo.formats import _limits
from greenprofit_moo.scenario._load import load
from greenprofit_moo.scenario._periods import periods_of
from greenprofit_moo.scenario._save import save
from tests.scenario.samples import faults_of, lamp, only_fault, shop, written

ALIASES = "a0: &a0 [x, x]\n" + "".join(f"a{n}: &a{n} [*a{n - 1}, *a{n - 1}]\n" for n in range(1, 40))


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (ALIASES, "aliases expand past the limit"),
        ("a: &a [*a]", "refers to no finished anchor"),
        ("[" * 100, "nested deeper"),
        ("items:\n" + "- x\n" * (_limits.ROWS + 1), "past the limit of 100,000 entries"),
        ("#" * (_limits.FILE_BYTES + 1), "over the limit of 50 MB"),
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


def test_offers_markets_and_periods():
    def offers(count, markets):
        labels = [{"market": f"M{index % markets}"} for index in range(count)]
        return {
            "offers": [{"name": f"O{n}", "performance": 1, **label} for n, label in enumerate(labels)],
            "segments": [shop()["segments"][0] | {"name": n} | labels[n] for n in range(markets)],
        }

    assert len(load(offers(5000, 5000)).offers) == 5000
    assert "9 offers in market 'M0', past the limit of 8" in only_fault(offers(9, 1))
    assert "5,001 markets, past the limit of 5,000" in only_fault(offers(5001, 5001))
    weeks = [{"name": f"W{week}"} for week in range(1001)]
    assert len(periods_of(load({"extends": "smartphone", "periods": weeks[:520]}))) == 520
    assert "into 1,000 or fewer" in only_fault(shop() | {"periods": weeks})
    assert "leaves nothing of the last" in only_fault(shop() | {"periods": weeks[:500], "discount_rate": 5})
    items = shop()["items"] + [{"name": number} for number in range(4988)]
    assert "into 600 or fewer" in only_fault(shop() | {"periods": weeks[:601], "items": items})


def test_many_unknown_names_are_all_named_and_the_first_get_a_suggestion():
    document = catalogue(12, 2, seed=1, plain=True)
    document["periods"][0]["set"] = {
        f"offers.P{n:03} {kind}x.cost": 1 for n in range(1, 13) for kind in ("new", "rebuilt")
    }
    faults = faults_of(document)
    assert ["Did you mean" in fault for fault in faults] == [True] * _limits.SUGGESTIONS + [False] * 4
