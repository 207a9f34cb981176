"""The JSON Schema, judged by an independent validator."""

import json

import pytest
import yaml
from jsonschema import Draft202012Validator

from energyopt.case.schema.documentation import json_schema
from tests.support import ROOT

VALIDATOR = Draft202012Validator(json_schema())


@pytest.mark.parametrize(
    "changes",
    [
        {"demands": {"heating": {"profile": 900}}},
        {"converters": {"chp": None}},
        {"generators": {"pv": {"availability": {"efficiency": 0.2}, "size": {"max": None}}}},
        {"series": {"meter": {"fill": "linear"}}},
        {"storages": None},
        {"time": {"typical_days": {"storage": "daily"}}},
    ],
    ids=str,
)
def test_changes_are_valid_only_in_a_file_that_extends_another(changes):
    assert VALIDATOR.is_valid({"extends": "base.yaml", **changes})
    assert not VALIDATOR.is_valid(changes)


def test_an_unknown_key_or_a_wrong_value_is_still_found():
    for changes in ({"capx": 900}, {"lifetime": True}):
        assert not VALIDATOR.is_valid({"extends": "base.yaml", "converters": {"chp": changes}})


def test_the_cases_that_ship_are_valid():
    files = {path: yaml.safe_load(path.read_text()) for path in (ROOT / "configs").rglob("*.yaml")}
    cases = {path: data for path, data in files.items() if {"extends", "demands"} & data.keys()}
    assert any("extends" in data for data in cases.values())
    as_json = {path.name: json.loads(json.dumps(data, default=str)) for path, data in cases.items()}
    assert [name for name, data in as_json.items() if not VALIDATOR.is_valid(data)] == []
