"""Errors, warnings, overrides, `extends`, and the stored case."""

import copy
import json
import pickle

import numpy as np
import pytest
import xarray as xr
from hypothesis import given, settings
from hypothesis import strategies as st

from energyopt import load_case
from energyopt.case.identity import identity_of
from energyopt.case.loading import revise
from energyopt.case.stored import from_dataset, to_dataset
from energyopt.case.text.document import key_paths
from energyopt.errors import InputError
from tests.support import ROOT

SITE = """\
series: {site: meter.csv}
economics: {currency: EUR, discount_rate: 5 %}
demands:
  heating: {carrier: heat, profile: site.heat}
imports:
  gas_supply: {carrier: gas, price: {by_hour: {0: 0.05, 1.5: 70 EUR/MWh}}}
converters:
  boiler:
    input: gas
    output: heat
    efficiency: 0.9
    size: {min: 1, max: 50}
    capex: {fixed: 10, per_unit: 90}
generators:
  collectors:
    output: heat
    size: {max: 9, unit: m2}
    availability: {model: pv, irradiance: site.sun, efficiency: 0.5}
storages:
  tank: {carrier: heat, size: 5, initial: 0.5}
limits:
  roof: {sizes: {collectors: 1}, max: 9}
study: {objectives: [cost], bounds: {co2: {max: 1 t}}}
"""


@pytest.fixture
def site(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "meter.csv").write_text("time,heat,sun\n2019-01-01 00:00,10,0\n2019-01-01 01:00,30,500\n")
    (tmp_path / "site.yaml").write_text(SITE)
    return tmp_path.joinpath("site.yaml").relative_to(tmp_path)


def faults(source, *overrides):
    with pytest.raises(InputError) as raised:
        load_case(source, overrides)
    return str(raised.value).split("\n")


def test_faults_of_every_stage_come_at_once_and_without_echoes(site):
    slips = {
        "capex:": "capx:",
        "site.heat}": "site.haet}",
        "[cost]": "[cots]",
        "initial: 0.5": "initial: full",
        "input:": "inptu:",
        "economics:": "economic:",
    }
    text = SITE
    for right, wrong in slips.items():
        text = text.replace(right, wrong)
    site.write_text(text)
    found = faults(site, "limits.roof.max=-1")
    assert [line.split(" ")[:2] for line in found] == [
        ["site.yaml:2:", "economic"],
        ["site.yaml:4:", "demands.heating.profile:"],
        ["site.yaml:9:", "converters.boiler.inptu"],
        ["site.yaml:13:", "converters.boiler.capx"],
        ["site.yaml:20:", "storages.tank.initial"],
        ["site.yaml:23:", "study.objectives"],
        ["--set:", "limits.roof.max"],
    ]
    assert found[3] == "site.yaml:13: converters.boiler.capx is not a known key. Did you mean capex?"
    assert found[1].endswith("meter.csv has no column haet. Did you mean heat?")


@pytest.mark.parametrize(
    ("override", "message"),
    [
        (
            "converters.boiler.capex={fixed: 1, perunit: 2}",
            "capex.perunit is not a known key. Did you mean per_unit?",
        ),
        ("converters.boiler.capex={points: [[0, 0], [50, x]]}", "points.1.1 must be a number, not x."),
        ("converters.boiler.efficiency={partload: [1, 0, 0]}", "Did you mean part_load?"),
        ("converters.boiler.efficiency={part_load: [1, 0, 0], pieces: 999}", "pieces must be at most"),
        ("converters.boiler.efficiency=0", "efficiency must be above 0, not 0."),
        ("converters.boiler.size=big", "size must be a number or a block of keys, not big."),
        ("converters.boiler.size={min: 60, max: 50}", "size: min (60) is above max (50)."),
        ("converters.boiler.efficiency.pieces=3", "is 0.9, not a block of keys"),
        ("converters.boilr=null", "Did you mean boiler?"),
        ("converters.boiler.capx=null", "Did you mean capex?"),
        ("converters.boilr.capex=3", "Did you mean boiler?"),
        ("generators.collectors.size.min=x", "must be a number, not x."),
        ("demands.heating.carrier=null", "carrier is missing."),
        ("study.method=epsilom", "Did you mean epsilon?"),
        ("series.site=metre.csv", "no such file. Did you mean meter.csv?"),
        ("study.points", "KEY=VALUE"),
        ("study.points=[1", "not valid YAML"),
    ],
)
def test_one_slip_gives_one_line(site, override, message):
    (line,) = faults(site, override)
    assert line.startswith("--set")
    assert message in line


def test_a_model_of_absurd_size_is_refused():
    imports = {f"grid{number}": {"carrier": "power"} for number in range(30)}
    assert "at most 8,000,000" in faults({"time": {"step": "1 min", "steps": 10**6}, "imports": imports})[0]
    assert (
        "has 1,001 sites, and the limit is 1,000" in faults({"sites": {f"s{n}": {} for n in range(1001)}})[0]
    )
    assert "has 10,001 components" in faults({"imports": {f"i{n}": {} for n in range(10_001)}})[0]


def test_typical_days_allow_a_larger_case():
    """101 components in 87,840 steps are 8.9 million."""
    case = {
        "time": {"step": "6 min", "steps": 87_840},
        "demands": {"load": {"carrier": "power", "profile": 1}},
        "imports": {f"grid{number}": {"carrier": "power", "price": 1} for number in range(100)},
    }
    assert "at most 8,000,000" in faults(case)[0]
    assert len(load_case(case, {"time.typical_days.count": 2}).horizon) == 87_840


def test_overrides_replace_remove_and_create(site):
    changes = ["converters.boiler.size={max: 7}", "storages=null", "time.steps=1", "study.time_limit=null"]
    changes += ["imports.gas_supply.price.by_hour.1.5=3", "study.objectives.0=co2", "series.site.decimal=,"]
    found = load_case(site, changes).spec
    assert (found.converters["boiler"].size.min, found.storages, found.time.steps) == (0, {}, 1)
    assert (found.imports["gas_supply"].price.starts, found.study.objectives) == ({0: 0.05, 1.5: 3}, ["co2"])


@pytest.mark.parametrize(
    ("override", "warning"),
    [
        ("converters.boiler.efficiency=90", "efficiency is 90. Efficiencies are fractions: did you mean 0.9"),
        ("generators.collectors.availability.irradiance=[0, 0.8]", "Irradiance is in W/m2"),
        ("generators.collectors.availability.temperature=283", "degrees C"),
        ("generators.collectors.size.unit=null", "`unit: m2`"),
        ("imports.gas_supply.price=76", "for each kWh"),
        ("imports.gas_supply.co2=228", "g/kWh"),
        ("converters.boiler.input=Gas", "needs Gas, which nothing supplies. Did you mean gas?"),
        ("imports.oil={carrier: oil}", "gives oil, which nothing uses"),
        ("series.spare=meter.csv", "series.spare is not used"),
    ],
)
def test_the_implausible_gets_a_warning(site, override, warning):
    assert load_case(site).warnings == ()
    assert warning in "\n".join(load_case(site, [override]).warnings)


def test_a_case_extends_another_whose_paths_stay_its_own(site, tmp_path):
    (tmp_path / "studies").mkdir()
    child = tmp_path / "studies/cheap.yaml"
    changes = (
        "converters: {boiler: {size: {max: 40}}}\nstorages: {tank: null}\nseries: {site: {fill: zero}}\n"
    )
    child.write_text("extends: ../site.yaml\nimports: {gas_supply: {price: {by_hour: {9: 1}}}}\n" + changes)
    case = load_case(child)
    size = case.spec.converters["boiler"].size
    assert (case.name, size.min, size.max, case.spec.storages) == ("cheap", 1, 40, {})
    assert case.spec.imports["gas_supply"].price.starts == {9: 1}
    assert case.columns["site.heat"].tolist() == [10, 30]
    site.write_text("name: The school\n" + site.read_text())
    assert load_case(child).name == "The school"
    site.write_text(SITE.replace("efficiency: 0.9", "efficiency: -1"))
    assert "site.yaml:11: converters.boiler.efficiency" in faults(child)[0]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("extends: child.yaml", "circle"),
        ("extends: [a]", "path of one"),
        ("extends: b.yaml", "not a file"),
        ("extends: site.yaml\nstorages: {tnk: null}", "no such key"),
    ],
)
def test_a_wrong_extension_is_refused(site, text, message):
    site.with_name("child.yaml").write_text(text)
    assert message in faults("child.yaml")[0]


def test_a_stored_case_comes_back_whole_and_can_be_revised_without_files(site, tmp_path):
    case = load_case(site, {"name": "1e3", "converters.boiler.efficiency": np.array([90, 0.8])})
    to_dataset(case).to_netcdf("case.nc")
    (tmp_path / "meter.csv").unlink()
    dataset = xr.load_dataset("case.nc")
    for back in (from_dataset(dataset), pickle.loads(pickle.dumps(case))):
        assert (back.name, back.spec, back.document, back.warnings) == (
            case.name,
            case.spec,
            case.document,
            case.warnings,
        )
        for field in ("stamps", "clock", "durations", "hours", "positions"):
            assert np.array_equal(getattr(back.horizon, field), getattr(case.horizon, field))
        revised = revise(back, {"demands.heating.profile": {"scale": 2, "series": "site.heat"}})
        assert revised.values(revised.spec.demands["heating"].profile).tolist() == [20, 60]
    assert dataset["column_unit"].to_numpy().tolist() == ["kW", "W/m2"]


@pytest.mark.parametrize(
    "changes",
    [{"time.steps": 1}, {"demands.heating.profile": "site.other"}, {"demands.heating.profile": [1]}],
)
def test_a_revision_cannot_change_steps_or_columns(site, changes):
    with pytest.raises(InputError, match=f"^{next(iter(changes))} "):
        revise(load_case(site), changes)


ODD_VALUES = [
    *(None, True, 0, -1, 1e-300, 1e300, 10**400, float("nan"), b"x", {1, 2}),
    *("", " ", "x", "\0", "\ud800", "x" * 5000, "2019-01-01", "0001-01-01"),
    *("1 x", "1 m/0", "1e999 kW", "5 %", "a.b", "site.", "site.time"),
    *([], [[]], [1, 2], [None], ["x"], {}, {"x": 1}, {"model": []}, {"by_hour": 1}, {"path": "."}),
    *({"by_hour": {"0": {"by_month": {"1": 1}}}}, {"points": [[0, 0]]}),
]
ODD_KEYS = [
    *("extends", "name"),
    *(f"time.{key}" for key in ("step", "steps", "start", "durations", "zone", "repeat")),
    *(f"series.site.{key}" for key in ("units", "encoding", "step", "zone", "time_column", "sheet")),
]


def test_no_mutation_of_a_valid_case_ends_in_a_traceback(site):
    valid = load_case(site).document
    keys = [".".join(path) for path in key_paths(valid) if path] + ODD_KEYS

    @settings(max_examples=300)
    @given(st.dictionaries(st.sampled_from(keys), st.sampled_from(ODD_VALUES), min_size=1, max_size=3))
    def mutated(changes):
        before = copy.deepcopy(valid)
        try:
            assert np.isfinite(load_case(valid, changes).horizon.hours).all()
        except InputError as error:
            assert str(error)
        assert valid == before

    @settings(max_examples=300)
    @given(
        st.integers(0, len(SITE)),
        st.integers(0, 12),
        st.sampled_from([*"\n\t :{}[],&*!'\"#-.%0e", "", "<<: "]),
    )
    def mistyped(at, length, new):
        site.write_text(SITE[:at] + new + SITE[at + length :])
        try:
            assert len(load_case(site).horizon)
        except InputError as error:
            assert str(error).startswith("site.yaml")

    mutated()
    mistyped()


def test_check_prints_what_was_understood(site, eopt):
    """Two hours count 4380 times a year, so 10 + 30 kW make 175,200 kWh."""
    ran = eopt("check", site)
    assert (ran.code, ran.err) == (0, "")
    for expected in ("2 steps of 1 h", "175,200", "collectors", "Model: ", "Engine: "):
        assert expected in ran.out
    heating = json.loads(eopt("check", site, "--json").out)["series"][0]
    assert (heating["peak"], heating["yearly_total"]) == (30, 175_200)
    assert eopt("check", site, "--set", "tme.step=1").code == 2


def test_the_json_schema_describes_the_keys_as_users_write_them(eopt):
    schema = json.loads(eopt("schema").out)
    assert "extends" in schema["properties"]
    assert "from" in schema["$defs"]["Export"]["properties"]
    assert schema["$defs"]["Economics"]["properties"]["discount_rate"]["type"][:2] == ["number", "string"]


def test_the_case_reference_is_current(eopt):
    """Regenerate it with `eopt schema --markdown > docs/case-reference.md`."""
    assert (ROOT / "docs/case-reference.md").read_text(encoding="utf-8") == eopt("schema", "--markdown").out


@pytest.mark.parametrize(("control", "identities"), [("rule", 2), ("optimal", 1)])
def test_the_order_of_stores_counts_only_where_they_take_turns(control, identities):
    site = {"time": {"steps": 2}, "generators": {"pv": {"output": "power", "availability": 1, "size": 1}}}
    store = {"carrier": "power", "size": 1, "control": control}
    cases = [load_case({**site, "storages": dict.fromkeys(order, store)}) for order in ("ab", "ba")]
    assert len(set(map(identity_of, cases))) == identities


@pytest.mark.parametrize("name", ["price", "energy", "design"])
def test_an_indicator_cannot_take_the_name_of_a_result(name):
    site = {"time": {"steps": 2}, "storages": {"tank": {"carrier": "heat"}}}
    with pytest.raises(InputError, match="a name that the results already use"):
        load_case({**site, "indicators": {name: {"sizes": {"tank": 1}}}})
