"""The documentation of scenarios is current, and its examples work."""

import json
import re

import jsonschema
import pytest
import yaml

from docs import make_reference
from greenprofit_moo.scenario._load import load
from greenprofit_moo.scenario._sources import built_in_names
from greenprofit_moo.scenario.document._plain import to_document
from tests.scenario.samples import cart, lamp, written

VALIDATOR = jsonschema.Draft202012Validator(json.loads(make_reference.schema()))


def test_the_generated_files_are_current():
    mend = "Run: python docs/make_reference.py"
    assert make_reference.PAGE.read_text("utf-8") == make_reference.page(), mend
    assert make_reference.SCHEMA.read_text("utf-8") == make_reference.schema(), mend


@pytest.mark.parametrize("name", built_in_names())
def test_the_json_schema_accepts_the_examples(name):
    assert list(VALIDATOR.iter_errors(to_document(load(name)))) == []


def test_the_json_schema_refuses_mistakes():
    assert VALIDATOR.is_valid({"extends": "smartphone", "grades": [{"name": "good", "drop": True}]})
    assert not VALIDATOR.is_valid(lamp() | {"takeback": {"minimum_rate": 2}})
    assert not VALIDATOR.is_valid(lamp() | {"takebak": {}})
    assert not VALIDATOR.is_valid(lamp() | {"product": cart()["product"]})
    assert not VALIDATOR.is_valid(cart() | {"segments": [{"name": "a", "size": 1, "demand": "logit"}]})


def test_the_yaml_examples_load(tmp_path):
    texts = re.findall(r"```yaml\n(.*?)```", make_reference.PAGE.read_text("utf-8"), re.DOTALL)
    names = [load(written(tmp_path, text)).name for text in texts]
    assert names == [yaml.safe_load(text).get("name", "scenario") for text in texts] != []
