"""Typed units. Expected values follow from definitions: 1 mmBTU is 293.071 kWh, 1 ft is 0.3048 m."""

import subprocess
import sys

import pytest

from energyopt import load_case
from energyopt.case.loading import revise
from energyopt.errors import InputError

SITE = {
    "time": {"steps": 2},
    "economics": {"currency": "EUR"},
    "demands": {"power": {"carrier": "power", "profile": 1}},
    "imports": {"grid": {"carrier": "power"}},
    "generators": {
        "pv": {"output": "power", "availability": 0.1, "size": {"max": 9, "unit": "m2"}},
        "wind": {"output": "power", "availability": 0.1},
        "tiles": {"output": "power", "availability": 0.1, "size": {"unit": "panels"}},
    },
    "storages": {"battery": {"carrier": "power"}},
}


def value_of(key, typed):
    found = load_case(SITE, {key: typed}).spec.model_dump()
    for part in key.split("."):
        found = found[part]
    return found


@pytest.mark.parametrize(
    ("key", "typed", "plain"),
    [
        ("imports.grid.price", "21 EUR/MWh", 0.021),
        ("imports.grid.price", "-21€/mwh", -0.021),
        ("imports.grid.price", "13 ct/kWh", 0.13),
        ("imports.grid.price", "5 EUR per mmBTU", 5 / 293.0711),
        ("imports.grid.price", "10 EUR/GJ", 0.036),
        ("imports.grid.co2", "400 gCO2/kWh", 0.4),
        ("imports.grid.co2", "0.2 t/MWh", 0.2),
        ("imports.grid.max", "0.5 MW", 500),
        ("imports.grid.max", "2 MWel", 2000),
        ("demands.power.profile", "10 kWh/15 min", 40),
        ("demands.power.profile", "8.76 MWh/year", 1),
        ("demands.power.profile", "1 MMBtu/h", 293.0711),
        ("demands.power.profile", "12", 12),
        ("economics.discount_rate", "5 %", 0.05),
        ("economics.lifetime", "18 months", 1.5),
        ("time.step", "15 min", 0.25),
        ("generators.pv.capex", "9.290304 EUR/ft²", 100),
        ("generators.pv.size.max", "1 ha", 10_000),
        ("generators.pv.availability", "150 W/m2", 0.15),
        ("generators.wind.capex", "1.2 MEUR/MW", 1200),
        ("generators.wind.capex", "900 EUR/kWp", 900),
        ("generators.wind.fixed_om", "24 EUR/kW-year", 24),
        ("generators.wind.fixed_om", "2 EUR/kW/month", 24),
        ("generators.wind.availability", "30 %", 0.3),
        ("generators.tiles.capex", "0.2 kEUR/panel", 200),
        ("storages.battery.size", "2 MWh", 2000),
        ("storages.battery.max_rate", "50 %/h", 0.5),
        ("generators.wind.capex", "1.2 k€/kW", 1200),
        ("generators.wind.capex", "€1.2k/kW", 1200),
        ("generators.wind.capex", "1.2 M€/MW", 1200),
        ("generators.wind.capex", "1.2 TEUR/kilowatt", 1200),
        ("generators.wind.fixed_om", "24 EUR/kW p.a.", 24),
        ("economics.discount_rate", "5 % p.a.", 0.05),
        ("demands.power.profile", "8760 kWh p.a.", 1),
        ("imports.grid.price", "1 EUR/therm", 1 / 29.30711),
        ("imports.grid.price", "13 c/kWh", 0.13),
        ("study.bounds.co2.max", "0.5 Mt p.a.", 5e8),
        ("study.bounds.co2.max", "450 tonnes", 450_000),
        ("study.bounds.co2.max", "450 t", 450_000),
        ("study.bounds.cost.max", "1.5 MEUR/year", 1.5e6),
        ("study.bounds.renewable_share.min", "14 %", 14),
    ],
)
def test_a_typed_unit_becomes_the_plain_number(key, typed, plain):
    assert value_of(key, typed) == pytest.approx(plain, rel=1e-6)


@pytest.mark.parametrize(
    ("key", "typed", "message"),
    [
        ("imports.grid.price", "21 USD/MWh", "USD is not the case's currency, EUR"),
        ("imports.grid.price", "$0.1/kWh", "not the case's currency"),
        ("imports.grid.price", "21 EUR/MW", "EUR/MW does not convert to EUR/kWh"),
        ("imports.grid.price", "0,13", "decimal point"),
        ("imports.grid.max", "100 kWh", "kWh does not convert to kW"),
        ("imports.grid.max", "1 mW", "write MW"),
        ("imports.grid.max", "1 MBtu/h", "ambiguous"),
        ("study.bounds.co2.max", "450 mt", "mt is ambiguous"),
        ("generators.wind.fixed_om", "24 EUR/kW/pa", "pa is ambiguous"),
        ("generators.wind.capex", "1 m€/MW", "m€ is ambiguous"),
        ("generators.wind.capex", "900 EUR/kW p.a.", "does not convert"),
        ("imports.grid.max", "1 pW", "pW is not a known unit"),
        ("economics.lifetime", "20 Ma", "Ma is not a known unit"),
        ("imports.grid.max", "1 furbles", "furbles is not a known unit"),
        ("imports.grid.max", "1 kW**9**9**9", "cannot be read as a unit"),
        ("imports.grid.max", True, "not true"),
        ("imports.grid.max", float("inf"), "finite"),
        ("generators.pv.capex", "1000 EUR/kWp", "does not convert to EUR/m2"),
        ("generators.pv.availability", -0.1, "at least 0"),
        ("storages.battery.size", "2 MW", "does not convert to kWh"),
        ("economics.discount_rate", 5, r"Did you mean 0.05, or `5 %`\?"),
        ("time.steps", True, "whole number"),
        ("study.bounds.co2.max", "4 kWh", "does not convert to kg/year"),
    ],
)
def test_a_wrong_unit_or_range_is_refused(key, typed, message):
    with pytest.raises(InputError, match=f"--set: {key} .*{message}"):
        value_of(key, typed)


def test_without_a_stated_currency_all_typed_ones_must_agree():
    changes = {"economics": None, "imports.grid.price": "1 CHF/kWh", "generators.wind.capex": "9 CHF/kW"}
    assert load_case(SITE, changes).spec.generators["wind"].capex == 9
    with pytest.raises(InputError, match="USD is not the case's currency, CHF"):
        load_case(SITE, {**changes, "generators.wind.capex": "9 USD/kW"})


def test_a_range_may_mix_plain_and_typed_sizes_and_survives_a_revision():
    case = load_case(SITE, {"generators.wind.size": {"min": 500, "max": "2 MW"}})
    assert revise(case, {"name": "other"}).spec.generators["wind"].size.max == 2000


def test_plain_numbers_import_no_heavy_library():
    code = f"import sys; from energyopt.case.loading import load_case; load_case({SITE})\n"
    code += "print({'pint', 'pvlib', 'linopy', 'sklearn', 'openpyxl'} & set(sys.modules))"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout == "set()\n"


@pytest.mark.parametrize(
    ("sizes", "typed", "plain"),
    [
        ({"pv": 1, "wind": 5}, "0.5 ha", 5000),
        ({"wind": 1}, "2 MW", 2000),
        ({"battery": -1}, "-2 MWh", -2000),
        ({"tiles": 1}, "40 panels", 40),
        ({"pv": 1.2, "wind": 5}, "500 m2", 500),
    ],
)
def test_a_limit_counts_in_the_unit_of_its_sizes(sizes, typed, plain):
    case = load_case(SITE, {"limits.room": {"sizes": sizes, "max": typed}})
    assert revise(case, {"name": "other"}).spec.limits["room"].max == pytest.approx(plain)


@pytest.mark.parametrize(
    ("sizes", "message"),
    [
        ({"pv": 1}, "MW does not convert to m2"),
        ({"wind": 0.001}, "do not show which unit"),
        ({"pv": 1, "wind": 1}, "do not show which unit"),
        ({"wnd": 1}, "is not a technology"),
    ],
)
def test_a_limit_is_refused_where_its_unit_is_in_doubt(sizes, message):
    with pytest.raises(InputError, match=message):
        load_case(SITE, {"limits.room": {"sizes": sizes, "max": "2 MW"}})


def test_a_byproduct_may_cease_in_a_step():
    engine = {"input": "gas", "output": "power", "efficiency": 0.4}
    case = load_case(SITE, {"converters.chp": {**engine, "byproducts": {"heat": {"efficiency": [0, 0.5]}}}})
    assert case.values(case.spec.converters["chp"].byproducts["heat"].efficiency).tolist() == [0, 0.5]


@pytest.mark.parametrize(("most", "fixed", "is_doubted"), [(1e6, 5, True), (1e6, 0, False), (100, 5, False)])
def test_a_vast_max_draws_a_warning_where_it_multiplies_a_binary(most, fixed, is_doubted):
    case = load_case(SITE, {"generators.wind.size.max": most, "generators.wind.capex": {"fixed": fixed}})
    assert any("miss the optimum" in text for text in case.warnings) == is_doubted
