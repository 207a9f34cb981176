"""The records here are invented. The published ones are read from the shared folder."""

import json
import textwrap

import numpy as np
import pytest
import yaml

from energyopt.case.tariffs import download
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


def pasted(printed):
    """The import, with the output put beside its carrier as the manual says."""
    assert printed.code == 0, printed.err
    return yaml.safe_load("grid:\n  carrier: electricity\n" + textwrap.indent(printed.out, "  "))


def bills(printed, load):
    site = {
        "demands": {"site": {"carrier": "electricity", "profile": load.tolist()}},
        "imports": pasted(printed),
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
        ({"afieldofnextyear": 1}, "afieldofnextyear"),
        ({"description": "Riders apply."}, "description"),
        ({"flatdemandunit": "kVA"}, "kVA"),
        ({"flatdemandstructure": [[{"rate": 5, "unit": "kVA"}]] * 2}, "power factor"),
        (energy([[{"rate": 0.1, "sell": 0.05}]] * 2), "sell"),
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


@pytest.mark.parametrize(
    ("fields", "cause"),
    [
        ({"coincidentratestructure": [[{"rate": 3}]]}, "coincidentratestructure"),
        ({"riderstrux": [{"ridertiers": [{"rate": 3}]}]}, "riderstructure"),
        (energy([tiers(9, 0.1, 0.2, unit="kWh/kW")] * 2), "price rises"),
        (energy([tiers(9, 0.2, 0.1, unit="kWh/lamp")] * 2), "kWh/lamp"),
        (energy([[{"unit": "kWh"}]] * 2), "energyratestructure.0.0 has no rate"),
        (energy([tiers(9, 0.1, 0.2), tiers(9, 0.1, 0.2), tiers(9, 0.1, 0.3)], AFTERNOONS), "different tiers"),
        ({"flatdemandstructure": [[{"rate": 1, "adj": -2}]] * 2}, "negative"),
        ({"flatdemandunit": "kVAR"}, "kVAR"),
        ({"energyratestructure": None}, "energyratestructure is missing"),
    ],
)
def test_a_lost_charge_is_an_error_unless_the_nearest_keys_are_asked_for(tariff, fields, cause):
    refused, nearest = tariff(FLAT | fields), tariff(FLAT | fields, "--approximate")
    assert (refused.code, refused.out, nearest.code) == (2, "", 0)
    assert cause in refused.err
    assert cause in nearest.err


def test_the_nearest_tiers_are_exact_for_an_even_load(tariff):
    afternoons = [[0] * 12 + [1] * 6 + [0] * 6] * 12
    record = energy([tiers(500, 0.1, 0.2), tiers(900, 0.2, 0.5)], afternoons) | {
        "energyweekendschedule": afternoons
    }
    load = np.full(8760, 2.0)
    assert bills(tariff(record, "--approximate"), load)["total"].tolist() == pytest.approx(
        monthly_bills(record, load)
    )


def test_blocks_for_each_kw_follow_the_ratchet(tariff):
    """January's 50 kW make February's billed kW 40, so all its 6,720 kWh fit the first block of 8,000."""
    record = energy([tiers(200, 0.12, 0.04, unit="kWh/kW")] * 2) | {"lookbackpercent": 80, "lookbackrange": 1}
    totals = bills(tariff(record), np.where(np.arange(8760) == 0, 50.0, 10))["total"].tolist()
    assert totals[1:3] == pytest.approx([6720 * 0.12, 2000 * 0.12 + 5440 * 0.04])


def test_daily_units_count_for_each_day_of_the_month(tariff):
    daily = {"flatdemandstructure": [[{"rate": 0.5}]], "flatdemandunit": "kW daily"}
    keys = pasted(tariff(energy([tiers(8, 0.12, 0.04, unit="kWh/kW daily")] * 2) | daily))["grid"]
    assert list(keys["peak_charge"][0]["price"]["by_month"].values())[:4] == [15.5, 14, 15.5, 15]
    assert [each["blocks"][0]["up_to_per_kw"] for each in keys["tiers"]] == [8 * 31, 8 * 28, 8 * 30]


def test_a_flat_tariff_can_be_pasted(tariff):
    printed = tariff({"energyratestructure": [[{"rate": 0.1}]], "fixedmonthlycharge": 10})
    assert pasted(printed) == {"grid": {"carrier": "electricity", "price": 0.1, "standing_charge": 120}}


def test_the_bulk_download_gives_the_same_keys(tariff):
    bulk = {
        "_id": {"$oid": "abc"},
        "energyRateStrux": [{"energyRateTiers": each} for each in FLAT["energyratestructure"]],
        "flatDemandStrux": [{"flatDemandTiers": each} for each in FLAT["flatdemandstructure"]],
        **{"energyWeekdaySched": ALL_DAY, "energyWeekendSched": ALL_DAY, "flatDemandMonths": SEASONS},
        "flatDemandUnits": "kW",
    }
    printed = tariff([bulk, {"_id": {"$oid": "other"}}], "--label", "abc")
    assert (pasted(printed), printed.err) == (pasted(tariff(FLAT)), "")


def test_no_escape_code_reaches_the_terminal(tariff):
    codes = "a\x1b[2J\x07\x9b\u2028b: 1"
    record = PLAIN | {
        "name": codes,
        "label": codes,
        codes: [codes],
        "dgrules": codes,
        "flatdemandunit": codes,
    }
    for printed in (tariff(record), tariff([record, record]), tariff(FLAT | record)):
        assert (printed.out + printed.err).replace("\n", "").isprintable()


def test_a_file_beyond_the_limit_is_refused(tariff, monkeypatch):
    monkeypatch.setattr(download, "MAX_BYTES", 100)
    assert "larger than the limit" in tariff(PLAIN).err


def test_one_of_several_records_is_chosen_by_its_label(tariff):
    printed = tariff({"items": [FLAT | {"label": "a"}, PLAIN | {"label": "b"}]}, "--label", "b")
    assert yaml.safe_load(printed.out) == {"price": {"by_month": {1: 0.11, 6: 0.2, 10: 0.11}}}
