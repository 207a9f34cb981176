"""`like` and `catalogue`, on a small catalogue whose figures are round."""

import pytest

from energyopt import load_case, open_results
from energyopt.errors import InputError
from tests.support import best, solve

OURS = """\
currency: EUR
converters:
  kettle:
    input: gas
    output: heat
    efficiency: 0.8
    size: {max: 500}
    capex: {fixed: 1000, per_unit: 100}
    fixed_om: 2
    variable_om: {by_hour: {0: 0.01}}
    lifetime: 10
    sizes: [20, 60]
"""


@pytest.fixture
def site(tmp_path):
    (tmp_path / "ours.yaml").write_text(OURS)
    return {
        "catalogue": [2026, str(tmp_path / "ours.yaml")],
        "time": {"steps": 2},
        "demands": {"rooms": {"carrier": "heat", "profile": 50}},
        "imports": {"supply": {"carrier": "gas", "price": 0.04}},
        "converters": {"boiler": {"like": "kettle"}},
    }


def boiler(site, *changes):
    return load_case(site, changes).spec.converters["boiler"]


def test_a_bundle_and_its_design_need_no_catalogue(site, tmp_path, eopt):
    """50 kW cost (1000 + 5000) / 10 + 100 a year, and each kWh 0.04 / 0.8 + 0.01."""
    solve(site).save(tmp_path / "out")
    (tmp_path / "ours.yaml").unlink()
    results = open_results(tmp_path / "out")
    assert results.pareto["cost"].item() == pytest.approx(700 + 50 * 8760 * 0.06)
    assert results.case.spec.economics.currency == "EUR"
    assert eopt("verify", tmp_path / "out").code == 0
    assert eopt("export", tmp_path / "out", tmp_path / "design.yaml").code == 0
    assert best(tmp_path / "design.yaml")["cost"] == pytest.approx(700 + 50 * 8760 * 0.06)


def test_keys_beside_like_replace_the_entrys_and_set_changes_one(site):
    assert boiler(site, "converters.boiler.capex={per_unit: 70}").investment(10) == 700
    assert boiler(site, "converters.boiler.capex.per_unit=70").investment(10) == 1700
    assert boiler(site, "converters.boiler.capex.fixed=null").investment(10) == 1000
    assert boiler(site, "converters.boiler.fixed_om=null").fixed_om == 0
    assert boiler(site, "converters.boiler.like=oil_boiler").input == "oil"


def test_a_later_catalogue_wins(site, tmp_path):
    (tmp_path / "ours.yaml").write_text(OURS.replace("kettle", "gas_boiler"))
    assert boiler(site, "converters.boiler.like=gas_boiler").efficiency == 0.8


def test_a_rate_changes_only_the_entrys_prices(site):
    rate = "economics={currency: SEK, exchange_rates: {EUR: 10}}"
    found = boiler(site, rate, "converters.boiler.capex.per_unit=70")
    assert (found.investment(10), found.fixed_om, found.variable_om.by_hour) == (10_700, 20, {"0": 0.1})
    assert (found.efficiency, found.lifetime, found.size.max) == (0.8, 10, 500)


@pytest.mark.parametrize(
    ("changes", "is_warned"),
    [({}, True), ({"converters__boiler__existing": 40}, False), ({"converters__boiler__capex": 90}, False)],
)
def test_a_purchase_outside_the_range_is_warned_of(site, changes, is_warned):
    warnings = "".join(solve(site, demands__rooms__profile=80, **changes).warnings)
    assert (
        "boiler is bought at 80 kW, but the price of kettle holds from 20 to 60 kW" in warnings
    ) == is_warned


def test_a_pathway_warns_of_the_stage_that_buys_too_little(site):
    site |= {"pathway": {"years": [2030, 2035]}, "economics": {"horizon": 10, "discount_rate": 0.2}}
    site["demands"]["rooms"]["profile"] = {"by_year": {2030: 50, 2035: 55}}
    site["converters"]["boiler"] |= {"max_added": {"by_year": {2030: 50, 2035: 10}}}
    (warning,) = solve(site).warnings
    assert "in 2035, boiler is bought at 5 kW" in warning


def test_sites_links_and_the_reference_take_entries(site):
    """The pipe carries the load, and the half of its 100 m x 15 W/m that is lost at the far end."""
    plant = {key: site.pop(key) for key in ("imports", "converters")}
    site["sites"] = {"plant": plant, "school": {"demands": site.pop("demands")}}
    site["links"] = {"main": {"like": "heat_pipe", "between": ["plant", "school"], "length": 100}}
    found = best(site | {"reference": {"builds": ["boiler", "main"]}})
    assert (found["size.main"], found["size.plant.boiler"]) == pytest.approx((50.75, 51.5))
    assert found["cost_reduction"] == pytest.approx(0, abs=1e-6)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ("catalogue=null", "like needs a catalogue. Add the line `catalogue: 2026`"),
        ("catalogue=1999", "the edition 1999, which does not exist"),
        ("catalogue=lost.yaml", "lost.yaml, which is not a file"),
        ("catalogue={a: 1}", "must be an edition"),
        ("converters.boiler.like=gas_boilr", "Did you mean gas_boiler?"),
        ("converters.boiler.like=battery", "belongs under storages"),
        ("converters.boiler.like=[a]", "must be the name of one entry"),
        ("economics.currency=USD", "priced in EUR, while the case is in USD"),
        ("economics.exchange_rates.USD=1.1", "exchange_rates.USD has no effect"),
        ("economics={currency: USD, exchange_rates: {EUR: 0}}", "must be above 0"),
        ("storages.tank={like: water_tank, temperature_spread: 30}", "is sized in l, but water_tank in kWh"),
        ("storages.cells={like: battery, power: {like: battery}}", "works only for a whole technology"),
        ("links.main={like: heat_pipe, between: [a, b]}", "needs its length"),
    ],
)
def test_a_slip_is_refused_with_its_cause(site, change, message):
    with pytest.raises(InputError) as error:
        load_case(site, [change])
    assert message in str(error.value)


def test_a_fault_in_an_entry_names_its_line(site, tmp_path):
    (tmp_path / "ours.yaml").write_text(OURS.replace("fixed_om", "fixed_mo"))
    with pytest.raises(InputError, match=r"ours.yaml:9: converters.boiler.fixed_mo is not a known key"):
        load_case(site)


@pytest.mark.parametrize(
    ("keys", "model", "kw"),
    [
        ({"size": {"unit": "kWp"}}, {}, 0.8),
        ({"capex": "1000 EUR/kWp"}, {"efficiency": 0.2}, 0.8),
        ({"size": {"unit": "kWp"}}, {"efficiency": 0.2, "power_density": 0.1}, 0.5),
        ({"size": {"unit": "kWp"}}, {"efficiency": 0.9}, 0.72),
        ({"size": {"unit": "m2"}}, {"efficiency": 0.2}, 0.16),
    ],
)
def test_pv_gives_its_output_for_what_its_size_counts(site, keys, model, kw):
    """A kWp gives 1 kW at 1000 W/m2, and at 20 % it takes 5 m2."""
    sun = {"model": "pv", "irradiance": 800, **model}
    case = load_case(site | {"generators": {"pv": {"output": "heat", "availability": sun, **keys}}})
    assert case.values(case.spec.generators["pv"].availability) == pytest.approx(kw)


def test_pv_from_the_catalogue_keeps_its_unit_and_asks_for_the_sites_sun(site):
    site["generators"] = {"pv": {"like": "rooftop_pv", "output": "heat", "size": 30}}
    assert "pv.availability.irradiance is only the stand-in of rooftop_pv" in load_case(site).warnings[-1]
    site["generators"]["pv"]["availability"] = {"irradiance": 500}
    case = load_case(site)
    pv = case.spec.generators["pv"]
    assert (case.warnings, pv.size_unit, pv.largest_size, pv.availability.per) == ((), "kWp", 30, "kWp")
