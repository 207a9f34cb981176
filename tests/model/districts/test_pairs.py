"""Sites and links together with the other keys of a case."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

import energyopt
from energyopt.case.structure.flow_limits import _Limits
from tests.model.districts.sites import MAIN, bought, district, needs, pair, sun
from tests.model.tiny import cost, flow
from tests.support import best, solve


def test_a_meter_finds_its_limit_through_a_link():
    """Selling at 2 beats buying at 1, but not on one meter. The plant sells its sun's 30 less the 10 that it sends,
    and then buys 10: -40 + 10. A limit on its import that ignored the school would give -40 + 100."""
    plant = {"generators": {"sun": sun([30, 0])}, "exports": {"sale": bought(2, meter="cheap")}}
    assert cost(pair([5, 5], plant, efficiency=0.5, two_way=False)) == approx(-30)


def test_a_meter_finds_what_can_be_sold_through_a_link():
    """The school sells the 20 kW that arrive beyond its own 5, at 11: 25 - 15 x 11 for 20 kW at 80 %."""
    school = {"exports": {"sale": bought(11, meter="school.dear")}}
    assert cost(pair([5], school=school, efficiency=0.8, size=25)) == approx(25 - 165)


def test_a_site_that_only_buys_over_a_link_is_not_warned_of_trading():
    school = {"exports": {"sale": bought(0.5)}}
    assert solve(pair([5], school=school, size=25)).warnings == []


@pytest.mark.parametrize(
    ("sources", "total"), [(["sun"], -8), (["school.sun"], -8), (["sun", "main"], 20 - 48)]
)
def test_from_names_what_is_at_the_site(sources, total):
    """The school's own 4 kW sell at 2. The link's 20 kW, bought at 1, do so only if it is named."""
    school = {"generators": {"sun": sun(4)}, "exports": {"sale": bought(2, **{"from": sources})}}
    assert cost(pair([0], school=school, size=20)) == approx(total)


def test_each_site_has_its_own_bill():
    """The peaks of 10 and 6 kW fall in different steps. Apart they cost 5 x 16, and joined by a free link 5 x 10."""
    grid = {"grid": bought(1, peak_charge={"price": 5, "per": "year"})}
    sites = {
        "plant": {"demands": needs([10, 0]), "imports": grid},
        "school": {"demands": needs([0, 6]), "imports": grid},
    }
    assert cost(district(sites, {"main": {**MAIN, "size": 0}})) == approx(16 + 80)
    assert cost(district(sites, {"main": MAIN})) == approx(16 + 50)


def test_a_link_saves_a_standing_charge():
    """The main costs 100 and heat through it 20. On its own the school pays 20 x 2 + 90."""
    school = {"imports": {"dear": bought(2, standing_charge=90)}}
    assert cost(pair([10, 10], school=school, capex=10)) == approx(120)


def test_a_plant_that_a_school_depends_on_needs_no_max_for_its_standing_charge():
    """Nothing limits what a lossy two-way link can burn, but the charge of 7 is due in any case. 10 kWh enter."""
    plant = {"imports": {"cheap": bought(1, standing_charge=7)}, "demands": needs(1)}
    assert cost(pair([8], plant, {"imports": {}}, efficiency=0.8)) == approx(18)
    plant["generators"] = {"sun": sun(1)}
    assert cost(pair([8], plant, {"imports": {}}, efficiency=0.8)) == approx(17)


def test_falling_tiers_find_their_limit_through_a_link():
    """40 kWh enter for the 20 that arrive. The first 10 cost 1 + 3, and the others 1."""
    tiers = {"per": "year", "blocks": [{"up_to": 10, "price": 3}, {"price": 0}]}
    plant = {"imports": {"cheap": bought(1, tiers=tiers)}}
    assert cost(pair([10, 10], plant, efficiency=0.5, two_way=False)) == approx(70)


def test_a_store_with_its_power_makes_a_link_smaller():
    """A kW of the main costs 5, and a kW and kWh of the store 2. So the main carries the mean of 5: 10 + 25 + 10.
    A limit of 2 on the power, by its short name, leaves a main of 8: 10 + 40 + 4."""
    school = {"storages": {"tank": {"carrier": "heat", "capex": 1, "power": {"capex": 1}}}}
    row = best(pair([0, 10], school=school, capex=5))
    assert row[["cost", "size.main", "size.school.tank", "size.school.tank.power"]].tolist() == approx(
        [45, 5, 5, 5]
    )
    school["limits"] = {"room": {"sizes": {"tank.power": 1}, "max": "2000 W"}}
    assert cost(pair([0, 10], school=school, capex=5)) == approx(54)


def test_a_ruled_store_sees_only_its_own_site():
    """It stores the school's surplus of 6 - 2, and not the plant's. The main brings the 6 kW that are left open."""
    school = {
        "generators": {"sun": sun([6, 0])},
        "storages": {"tank": {"carrier": "heat", "size": 50, "control": "rule"}},
    }
    results = solve(pair([2, 10], {"generators": {"sun": sun([30, 0])}}, school))
    assert flow(results, "school.tank.charge") == approx([4, 0])
    assert results.pareto["cost"][0] == approx(6)


@pytest.mark.parametrize("counted", ["main", "main.input.plant"])
def test_limits_and_indicators_name_links(counted):
    """A limit of 4 kW leaves 6 to buy at 10. A bound of 3 kWh on what enters leaves 7."""
    assert cost(pair([10], sections={"limits": {"trench": {"sizes": {"main": 2}, "max": 8}}})) == approx(64)
    sections = {"indicators": {"sent": {"flows": {counted: 1}}}, "study": {"bounds": {"sent": {"max": 3}}}}
    assert cost(pair([10], sections=sections)) == approx(73)


def test_output_that_is_exported_at_another_site_is_not_kept():
    """Of the plant's 30 kW, the school uses 10 and sells 20. Counted site by site, the share would be 300 %."""
    plant, school = {"generators": {"sun": sun(30)}, "imports": {}}, {"exports": {"sale": bought(1)}}
    assert best(pair([10], plant, school))[["cost", "renewable_share"]].tolist() == approx([-20, 100])


def test_an_import_at_another_site_does_not_feed_an_export():
    """The plant sells all its 30 kW, and the school buys its 10. On one site, those 10 would count as sold first."""
    plant = {"generators": {"sun": sun(30)}, "imports": {}, "exports": {"sale": bought(1)}}
    assert best(pair([10], plant, size=0))[["cost", "renewable_share"]].tolist() == approx([70, 0])


@pytest.mark.parametrize("between", [["plant", "school"], ["school", "plant"]])
def test_the_reference_system_runs_through_a_link(between):
    """For 7 and 3 kW and the school's half of the loss, 10 and 5 enter. With the plant's half it buys 17 kWh.
    Their cost, 15 x 0.2 of pumping and 100 + 10 for the main make 130. On its own the school pays 100."""
    link = {"efficiency": 0.8, "standing_loss": 2, "variable_om": 0.2, "capex": {"fixed": 100, "per_unit": 1}}
    sections = {"reference": {"uses": ["main", "plant.cheap"]}, "economics": {"horizon": 1}}
    results = solve(pair([7, 3], sections=sections, between=between, size={"max": 50}, **link))
    assert results.pareto.loc[0, ["cost", "cost_reduction"]].tolist() == approx([100, 100 * 30 / 130])
    assert results.tables["economics"]["extra_investment"][0] == approx(-110)


def test_a_converters_ports_keep_their_plain_carriers():
    """10 kW of power take 25 of gas, and the 12.5 kW of heat that come with them leave 7.5 to buy at 10."""
    chp = {"input": "gas", "output": "power", "efficiency": 0.4, "byproducts": {"heat": {"efficiency": 0.5}}}
    plant = {"imports": {"gas": {"carrier": "gas", "price": 1}}, "converters": {"chp": chp}}
    plant["demands"] = {"pumps": {"carrier": "power", "profile": 10}}
    results = solve(pair([20], plant))
    assert results.pareto["cost"][0] == approx(100)
    port = results.dataset.sel(port="plant.chp.byproduct.heat")
    assert [port[key].item() for key in ("component", "carrier", "site")] == ["plant.chp", "heat", "plant"]
    assert results.dataset["price"].sel(balance="school.heat").item() == approx(10)


def test_own_constraints_use_full_names():
    """At most 4 kW enter, and the school buys at least 7: 3 + 70."""

    def customize(model):
        model.model.add_constraints(model.size("main") <= 4, name="narrow")
        model.model.add_constraints(model.flow("school.dear.import") >= 7, name="contract")

    assert energyopt.solve(energyopt.load_case(pair([10])), jobs=1, customize=customize).pareto["cost"][
        0
    ] == approx(73)


@settings(max_examples=12)
@given(st.integers(0, 10_000))
def test_links_cost_what_one_way_converters_between_renamed_carriers_do(seed):
    """The independent method is a case without sites, in which each pipe is a converter sized on what arrives."""
    random, names = np.random.default_rng(seed), "abcd"
    sites, links, flat = {}, {}, {"demands": {}, "imports": {}, "storages": {}, "converters": {}}
    for name in names:
        load, price = random.uniform(0, 10, 3).tolist(), random.uniform(1, 10, 3).tolist()
        parts = {
            "demands": {"profile": load},
            "imports": {"price": price},
            "storages": {"capex": 3, "size": {"max": 4}},
        }
        sites[name] = {section: {section: {"carrier": "heat", **keys}} for section, keys in parts.items()}
        for section, keys in parts.items():
            flat[section][f"{name}_{section}"] = {"carrier": name, **keys}
    for source, target in {tuple(random.choice(list(names), 2, replace=False).tolist()) for _ in range(5)}:
        efficiency, fixed = 0.8, 10.0 * (1 + names.index(target))
        keys = {"efficiency": efficiency, "size": {"max": 100}, "capex": {"fixed": fixed, "per_unit": 1}}
        links[source + target] = {"carrier": "heat", "between": [source, target], "two_way": False, **keys}
        keys |= {"size": {"max": 100 * efficiency}, "capex": {"fixed": fixed, "per_unit": 1 / efficiency}}
        flat["converters"][source + target] = {"input": source, "output": target, **keys}
    assert cost(district(sites, links)) == approx(cost(district({}, {}, **flat)))


@settings(max_examples=10)
@given(st.integers(0, 10_000))
def test_limits_that_follow_from_the_case_exclude_no_optimum(seed):
    """Meters and optional links in a random mesh cost the same when a huge number replaces each limit on a flow."""
    random, sites, links = np.random.default_rng(seed), {}, {}
    for name in "abc":
        load, price, worth = random.uniform([[0], [-2], [-9]], 10, (3, 2)).tolist()
        sites[name] = {
            "demands": needs(load),
            "imports": {"grid": bought(price, standing_charge=3, max=60)},
            "exports": {"sale": bought(worth, meter="grid", max=random.uniform(5, 20))},
            "generators": {"sun": sun(random.uniform(0, 5, 2), curtail=False)},
        }
    for ends in ["ab", "cb", "ac"][: random.integers(2, 4)]:
        kind = [{}, {"two_way": False}, {"simultaneous": False}][random.integers(3)]
        losses = {"efficiency": random.choice([1, 0.7]), "standing_loss": random.choice([0, 2])}
        links[ends] = {
            **MAIN,
            "between": list(ends),
            "size": {"max": 50},
            "capex": {"fixed": 4},
            **kind,
            **losses,
        }
    tight, huge = cost(district(sites, links)), np.full(2, 200.0)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(_Limits, "taken_by_link", lambda *_: huge)
        patch.setattr(_Limits, "given_by_link", lambda *_: huge)
        patch.setattr("energyopt.model.components.links.most_carried", lambda *_: [huge, huge])
        assert tight == approx(cost(district(sites, links)), abs=1e-3)
