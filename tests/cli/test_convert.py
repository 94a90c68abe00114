import pytest

from greenprofit_moo.cli._convert import convert
from greenprofit_moo.errors import InputError
from greenprofit_moo.scenario._load import load
from tests.scenario.samples import faults_of


def test_a_target_is_replaced_only_with_force(tmp_path):
    target = tmp_path / "new" / "chair.xlsx"
    convert("office-chair", target)
    with pytest.raises(InputError, match="--force"):
        convert("smartphone", target)
    assert load(target) == load("office-chair")
    convert(str(target), target, ["grades.good.available=7"], matrix=True, force=True)
    assert load(target).grades[0].available == 7 and not load(target).parts


def test_one_csv_file_cannot_hold_a_scenario(tmp_path):
    with pytest.raises(InputError, match="folder"):
        convert("smartphone", tmp_path / "phone.csv")
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("matrix", [False, True])
@pytest.mark.parametrize("form", ["t.yaml", "t.xlsx", "t"])
def test_a_blank_template_lacks_only_values(tmp_path, form, matrix):
    convert("blank", tmp_path / form, matrix=matrix)
    faults = faults_of(tmp_path / form)
    assert all("is missing" in fault or "has no full_takeback_price" in fault for fault in faults), faults
    assert any("product.performance" in fault for fault in faults)
