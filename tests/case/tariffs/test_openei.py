"""The records here are invented. The published ones are read from the shared folder."""

import json

import numpy as np
import pytest
import yaml

from tests.case.tariffs.plain_bill import HOURS, monthly_bills
from tests.support import SHARED, needs_shared, solve

PUBLISHED = SHARED / "data/tariffs"
LOAD = (
    np.random.default_rng(0).uniform(20, 100, 8760) * (1 + 1.5 * (HOURS.month == 7) + (HOURS.month == 2))
).round(1)
SEASONS = [0] * 5 + [1] * 4 + [0] * 3
ALL_DAY = [[season] * 24 for season in SEASONS]
AFTERNOONS = [[season] * 12 + [2] * 6 + [season] * 6 for season in SEASONS]


def energy(structure, weekdays=ALL_DAY):
    return {
        "energyratestructure": structure,
        "energyweekdayschedule": weekdays,
        "energyweekendschedule": ALL_DAY,
    }


def tiers(limit, first, second, **more):
    return [{"max": limit, "rate": first, **more}, {"rate": second, **more}]


PLAIN = energy([[{"rate": 0.1, "adj": 0.01}], [{"rate": 0.2}]])
FLAT = PLAIN | {"flatdemandstructure": [[{"rate": 5}], tiers(120, 9, 7)], "flatdemandmonths": SEASONS}
RECORDS = {
    "time of use": energy([[{"rate": 0.1}], [{"rate": 0.2}], [{"rate": 0.3}]], AFTERNOONS)
    | {
        "demandratestructure": [[{"rate": 0}], [{"rate": 2, "adj": 1}], tiers(150, 8, 11)],
        "demandweekdayschedule": AFTERNOONS,
        "demandweekendschedule": ALL_DAY,
        "fueladjustmentsmonthly": [month / 1000 for month in range(12)],
        "fixedchargefirstmeter": 2,
        "fixedchargeunits": "$/day",
    },
    "seasonal tiers": energy([tiers(30_000, 0.1, 0.07), tiers(50_000, 0.1, 0.15)]) | {"mincharge": 4500},
    "daily tiers by time of use": energy(
        [tiers(1000, rate, rate + 0.05, unit="kWh daily") for rate in (0.1, 0.2, 0.3)], AFTERNOONS
    ),
    "ratchet over a range": FLAT | {"lookbackpercent": 0.8, "lookbackrange": 3},
    "ratchet on listed months": FLAT | {"lookbackpercent": 0.8, "lookbackmonths": [0, 1] + [0] * 10},
    "ratchet by month": FLAT | {"demandratchetpercentage": [0.5] * 6 + [0.9] * 6},
}


@pytest.fixture
def tariff(eopt, tmp_path):
    def run(record, *options):
        (tmp_path / "record.json").write_text(json.dumps(record))
        return eopt("tariff", tmp_path / "record.json", *options)

    return run


def bills(printed, load):
    assert printed.code == 0, printed.err
    site = {
        "demands": {"site": {"carrier": "electricity", "profile": load.tolist()}},
        "imports": {"grid": {"carrier": "electricity", **yaml.safe_load(printed.out)}},
        "study": {"marginal_prices": False, "engine": "highs"},
    }
    return solve(site).tables["bills"]


@pytest.mark.parametrize("name", RECORDS)
def test_each_months_bill_is_that_of_a_plain_calculation(tariff, name):
    record = RECORDS[name]
    assert bills(tariff(record), LOAD)["total"].tolist() == pytest.approx(monthly_bills(record, LOAD))


@needs_shared
@pytest.mark.parametrize("file", sorted(PUBLISHED.glob("*.json")), ids=lambda file: file.stem)
def test_so_are_the_bills_of_published_records(eopt, file):
    content = json.loads(file.read_text())
    expected = monthly_bills(content.get("items", [content])[0], LOAD)
    assert bills(eopt("tariff", file), LOAD)["total"].tolist() == pytest.approx(expected)


@needs_shared
def test_the_two_figures_of_reopts_tests(eopt):
    flat = bills(eopt("tariff", PUBLISHED / "fpl-rs1.json"), np.full(8760, 24_000 / 8760))
    assert flat["energy_charge"].sum() + flat["tier_charge"].sum() == pytest.approx(2342.88)
    spiked = bills(
        eopt("tariff", PUBLISHED / "wallingford-primary.json"), np.where(np.arange(8760) == 9, 100.0, 1)
    )
    assert spiked["peak_charge"].sum() == pytest.approx(5302.50)


@pytest.mark.parametrize(
    ("fields", "named"),
    [
        ({"coincidentratestructure": [[{"rate": 3}]]}, "coincidentratestructure"),
        ({"afieldofnextyear": 1}, "afieldofnextyear"),
        ({"description": "Riders apply."}, "description"),
        ({"flatdemandunit": "kVA"}, "kVA"),
        (energy([tiers(9, 0.1, 0.2, unit="kWh/hp")] * 2), "kWh/hp"),
        (energy([[{"rate": 0.1, "sell": 0.05}]] * 2), "sell"),
        (energy([tiers(9, 0.1, 0.2), tiers(9, 0.1, 0.2), tiers(5, 0.1, 0.3)], AFTERNOONS), "own kWh"),
    ],
)
def test_what_is_not_stated_is_named_on_the_screen_and_in_the_yaml(tariff, fields, named):
    assert tariff(FLAT).err == ""
    printed = tariff(FLAT | fields)
    assert printed.code == 0
    assert named in printed.err
    assert named in printed.out


@pytest.mark.parametrize(
    ("record", "cause"),
    [
        (energy([[{"rate": 0.1}]]), "energyweekdayschedule names period 1"),
        (energy([[{"rate": "low"}]] * 2), "energyratestructure.0.0.rate"),
        (energy([[{"rate": 0.1}, {"rate": 0.2}]] * 2), "needs a max"),
        (PLAIN | {"energyweekendschedule": ALL_DAY[:3]}, "energyweekendschedule"),
        ({"name": "Empty"}, "states no charge"),
        ({"items": [PLAIN, PLAIN]}, "--label"),
        (5, "holds no record"),
    ],
)
def test_a_faulty_record_is_refused_with_its_cause(tariff, record, cause):
    refused = tariff(record)
    assert refused.code == 2
    assert cause in refused.err


def test_one_of_several_records_is_chosen_by_its_label(tariff):
    printed = tariff({"items": [FLAT | {"label": "a"}, PLAIN | {"label": "b"}]}, "--label", "b")
    assert yaml.safe_load(printed.out) == {"price": {"by_month": {1: 0.11, 6: 0.2, 10: 0.11}}}
