"""The shipped edition, its listing and its page."""

import hashlib
import json

import pandas as pd
import pytest

from energyopt import load_case
from energyopt.case.catalogue.reading import read_catalogues
from energyopt.case.text.document import Document
from tests.presentation.test_tutorial import follow
from tests.support import ROOT


@pytest.fixture(scope="module")
def entries():
    return read_catalogues(Document({"catalogue": 2026}))


@pytest.fixture(scope="module")
def technologies(entries):
    """Each entry with no key but `like`, and for a pipe its place."""
    site = {"converters": {}, "generators": {}, "storages": {}}
    case = {"catalogue": 2026, "time": {"steps": 24}, "sites": {"a": site, "b": {}}, "links": {}}
    for name, each in entries.items():
        if each.section == "links":
            case["links"][name] = {"like": name, "between": ["a", "b"], "length": 1}
        else:
            site[each.section][name] = {"like": name}
    case["sites"]["b"]["demands"] = {"rooms": {"carrier": "heat", "profile": 100}}
    return {name.removeprefix("a."): spec for name, spec in load_case(case).spec.technologies.items()}


def test_each_entry_stands_alone_and_names_its_sources(entries, technologies):
    page = (ROOT / "docs/catalogue.md").read_text()
    assert technologies.keys() == entries.keys()
    for name, each in entries.items():
        assert each.entry.sizes and each.entry.assumed and f"`{name}`" in page
        assert set() < each.entry.sources.keys() <= each.file.sources.keys()


@pytest.mark.parametrize(
    ("name", "prices", "share"),
    [
        ("home_gas_boiler", {10: 13_700, 20: 18_200, 30: 21_000}, 0.04),
        ("gas_boiler", {20: 18_200, 100: 39_000, 500: 69_000}, 0.22),
        ("air_heat_pump", {20: 46_200, 100: 155_000, 1000: 1_110_000}, 0.15),
        ("ground_heat_pump", {10: 46_500, 100: 277_000}, 0.12),
        ("gas_chp", {40 * 0.32 / 0.485: 83_160, 1000 * 0.32 / 0.485: 938_000}, 0.09),
        ("collector_field", {500: 190_000, 5000: 1_600_000}, 0.04),
    ],
)
def test_a_price_is_as_near_to_kwws_as_its_entry_says(technologies, name, prices, share):
    assert {size: technologies[name].investment(size) for size in prices} == pytest.approx(prices, rel=share)


def test_an_edition_never_changes(entries):
    """Cases rely on it. The hash is a seal, so put a correction into a new edition."""
    values = json.dumps({name: each.entry.keys for name, each in entries.items()}, sort_keys=True)
    assert hashlib.sha256(values.encode()).hexdigest()[:16] == "593dba466478ca4d"


def test_the_command_lists_entries_and_shows_their_sources(eopt):
    listed, shown, slip = eopt("catalogue"), eopt("catalogue", "rooftop_pv"), eopt("catalogue", "batery")
    assert "5 to 1,000 kWp" in listed.out
    assert all(text in shown.out for text in ("Fraunhofer ISE", "in EUR, of 2024", "Assumed:"))
    assert max(map(len, (listed.out + shown.out).splitlines())) <= 100
    assert (slip.code, slip.err) == (2, "batery is not in the catalogue. Did you mean battery?\n")


def test_the_page_leads_from_bills_to_a_payback(eopt, tmp_path, monkeypatch):
    """Today's costs are the bills of 580,000 kWh of gas and 246,000 of electricity, and the boiler's O&M."""
    monkeypatch.chdir(tmp_path)
    follow("catalogue.md", "From monthly bills", eopt, monkeypatch)
    found = pd.read_csv("out/pareto.csv").iloc[0]
    investment = 25_000 + 1250 * found["size.heat_pump"] + 3750 + 1250 * found["size.pv"]
    saving = 580_000 * 0.11 + 246_000 * 0.22 + 400 * 3.3 - found["opex"]
    payback = pd.read_csv("out/economics.csv")["simple_payback"].item()
    assert payback == pytest.approx(investment / saving, rel=1e-4)
    as_the_page_says = pytest.approx([97, 100, 275_000, 45_000, 6], rel=0.03)
    assert [found["size.heat_pump"], found["size.pv"], investment, saving, payback] == as_the_page_says
