"""Each key of a link, with an optimum that is derived by hand, and the check that verification makes of it."""

import numpy as np
import pytest
from pytest import approx

from energyopt import load_case
from energyopt.case.structure.flow_limits import most_carried
from energyopt.model.assembly import compile_case
from energyopt.results.verification import check_point
from tests.model.districts.sites import MAIN, bought, district, needs, pair, sun
from tests.model.tiny import cost, flow, solve_as_it_is
from tests.support import best, solve


def test_the_size_and_the_variable_cost_count_what_enters():
    """For 8 and 4 kW to arrive, 10 and 8 enter: 18 x (1 + 0.5) + 10 x 2 = 47. Sized on what arrives, it would be 43."""
    results = solve(pair([8, 4], efficiency=[0.8, 0.5], variable_om=0.5, capex=2))
    assert results.pareto.loc[0, ["cost", "size.main"]].tolist() == approx([47, 10])
    assert flow(results, "main.output.school") == approx([8, 4])
    sums = results.dataset["flow"].groupby(["site", "carrier"]).sum()
    assert sums["site"].to_numpy().tolist() == ["plant", "school"] and np.abs(sums).max() < 1e-9
    assert set(results.tables["energy"]["site"]) == {"plant", "school"}


def swapping(**link):
    """Each site has free heat in the step in which the other needs it: 6 kW go one way, and then 10 the other."""
    sites = {
        "plant": {
            "demands": needs([0, 10]),
            "generators": {"sun": sun([20, 0])},
            "imports": {"dear": bought(10)},
        },
        "school": {
            "demands": needs([6, 0]),
            "generators": {"sun": sun([0, 20])},
            "imports": {"dear": bought(10)},
        },
    }
    return district(sites, {"main": {**MAIN, "capex": 1, **link}})


def test_one_size_serves_both_directions():
    """Two-way, a size of 10 carries both. One-way, it is 6, and the plant buys its 10 kWh for 100."""
    assert cost(swapping()) == approx(10)
    assert cost(swapping(simultaneous=False, size={"max": 50})) == approx(10)
    assert cost(swapping(two_way=False)) == approx(106)


def surplus(**link):
    """The plant must be rid of 3 kW, at 100 a kWh."""
    plant = {"generators": {"sun": sun(3, curtail=False)}, "exports": {"cooler": bought(-100)}}
    return pair([0], plant, **{"efficiency": 0.5, "size": {"max": 20}, "capex": 1, **link})


def test_a_lossy_link_can_burn_a_surplus_and_is_warned_of():
    """4 kW enter, 2 arrive and enter again, and 1 returns. Both directions add up to a size of 6."""
    results = solve(surplus())
    assert results.pareto.loc[0, ["cost", "size.main"]].tolist() == approx([6, 6])
    assert (
        [text for text in results.warnings if "links.main.simultaneous: false" in text]
        == results.warnings
        != []
    )
    assert cost(surplus(simultaneous=False)) == approx(300)


def test_the_limit_on_an_optional_link_leaves_room_for_burning():
    """No site can use any flow, but burning is allowed: 6 + the fixed 5. A limit of 0 would give 300."""
    assert cost(surplus(capex={"fixed": 5, "per_unit": 1})) == approx(11)


@pytest.mark.parametrize(("fixed", "total", "size"), [(1.4, 20 + 10 + 140, 10), (1.8, 200, 0)])
def test_with_a_length_the_costs_are_for_each_metre(fixed, total, size):
    """The main saves 180 on 20 kWh. Its 100 m cost 100 x (fixed + 10 kW x (0.004 + 0.006)): it pays below 1.7."""
    keys = {"capex": {"fixed": fixed, "per_unit": 0.004}, "fixed_om": 0.006, "embodied_co2": 0.02}
    row = best(pair([10, 10], length=100, size={"max": 500}, **keys))
    assert row[["cost", "size.main", "co2"]].tolist() == approx([total, size, 2 * size])


@pytest.mark.parametrize(
    ("capex", "investment"),
    [
        (0.03, 30),
        ({"points": [[0, 0], [5, 0.2], [25, 0.6]]}, 30),
        ({"reference_cost": 0.6, "reference_size": 40, "exponent": 0.5}, 30),
    ],
)
def test_every_form_of_capex_is_for_each_metre(capex, investment):
    """Each comes to 0.3 a metre at 10 kW."""
    row = best(pair([10, 10], length=100, size={"max": 25}, capex=capex), study__gap=1e-6)
    assert row[["capex", "opex"]].tolist() == approx([investment, 20], rel=1e-5)


def test_units_for_each_metre():
    keys = {"fixed_om": "2 EUR/MW/m/year", "embodied_co2": "5 g/kW/m", "standing_loss": "20 W/m"}
    capex = {"fixed": "600 kEUR/km", "per_unit": "0.2 EUR/kW/m"}
    link = load_case(pair([1], length="0.5 km", size={"max": "2 MW"}, capex=capex, **keys)).spec.links["main"]
    found = link.capex.fixed, link.capex.per_unit, link.fixed_om, link.embodied_co2, link.standing_loss
    assert found == approx((300_000, 100, 1, 2.5, 10))


@pytest.mark.parametrize("size", [{"max": 50}, 11, {"min": 5}, {"min": 5, "max": 50, "optional": True}])
def test_a_standing_loss_is_taken_at_both_ends_in_every_step(size):
    """Each end takes 1 kW, so 11 and 1 kW enter, and the plant buys 12 and 2. With a size of 11 that is 25."""
    results = solve(pair([10, 0], length=100, standing_loss=0.02, capex=0.01, size=size))
    assert results.pareto.loc[0, ["cost", "size.main"]].tolist() == approx([25, 11])
    assert flow(results, "main.standing_loss.school") == approx([1, 1])


@pytest.mark.parametrize("size", [{"max": 50}, 0])
def test_a_link_that_is_not_built_has_no_standing_loss(size):
    """Built, it would cost 10 + 2 x 60 = 130."""
    assert cost(pair([10, 0], standing_loss=60, size=size)) == approx(100)


def test_an_existing_link_always_has_its_standing_loss():
    """11 kW exist, so the plant buys 12 and 2 as above, and nothing is invested."""
    assert cost(pair([10, 0], standing_loss=2, existing=11, capex=5)) == approx(14)


def test_a_link_that_is_built_only_for_its_standing_loss_has_a_size():
    """Its half at the plant takes the 3 kW of surplus. The school's half is bought there, for 30."""
    row = best(surplus(standing_loss=6, simultaneous=False, capex=100))
    assert row["cost"] == approx(30, abs=0.2) and row["size.main"] > 0


def test_a_junction_passes_heat_on():
    """9 and 4.5 kW arrive through two links of 90 %, and 15 through the trunk of 75 %, into which 20 enter."""
    sites = {
        "plant": {"imports": {"cheap": bought(1)}},
        "fork": {},
        "a": {"demands": needs([9])},
        "b": {"demands": needs(4.5)},
    }
    links = {name: {**MAIN, "between": ["fork", name], "efficiency": 0.9} for name in "ab"}
    row = best(district(sites, links | {"trunk": {**MAIN, "between": ["plant", "fork"], "efficiency": 0.75}}))
    assert row[["cost", "size.trunk", "size.a", "size.b"]].tolist() == approx([20, 20, 10, 5])


def test_the_limit_on_a_flow_is_what_the_sites_behind_it_can_take():
    """`far` takes 9 and 18, which with its half of the standing loss is 20 and 38 at 50 %. The school adds 3 and 1."""
    case = pair([3, 3], two_way=False, efficiency=0.8, size={"max": 1000}, capex={"fixed": 10})
    case["sites"]["far"] = {"demands": needs([9, 18])}
    case["links"]["spur"] = {
        **MAIN,
        "between": ["school", "far"],
        "two_way": False,
        "efficiency": 0.5,
        "standing_loss": 2,
        "size": 100,
    }
    assert most_carried(load_case(case), "main")[0] == approx([24 / 0.8, 42 / 0.8])
    assert cost(case) == approx(10 + 66 / 0.8)


def test_a_lossless_link_reports_no_flow_both_ways():
    compiled = compile_case(load_case(swapping()))
    x = np.zeros(len(compiled.problem.lower))
    forward, backward = (compiled.problem.columns.of(f"main.{way}") for way in ("forward", "backward"))
    x[forward], x[backward] = [8, 1], [2, 11]
    x = compiled.readout.tighten(x)
    assert (x[forward].tolist(), x[backward].tolist()) == ([6, 0], [0, 10])


def test_a_ring_of_lossy_links_that_burns_a_surplus_is_warned_of():
    case = surplus(two_way=False)
    case["links"]["back"] = {**case["links"]["main"], "between": ["school", "plant"]}
    assert any("loop through main and back" in text for text in solve(case).warnings)


@pytest.mark.parametrize(
    ("changes", "claim"),
    [
        ({"links.main.efficiency": 0.9}, "main delivers something else to school"),
        ({"links.main.standing_loss": 3}, "main takes something else at plant than its half"),
        ({"links.main.variable_om": 1}, "opex is stored as"),
        ({"links.main.length": 1, "links.main.capex": 2}, "capex is stored as"),
        ({"links.main.simultaneous": False}, "main carries both ways at once"),
    ],
)
def test_verification_checks_each_key(changes, claim):
    case = surplus(standing_loss=0.5)
    faults = check_point(load_case(case, changes), solve_as_it_is(load_case(case)))
    assert any(claim in fault for fault in faults), faults


def test_verification_checks_sizes_sites_and_each_sites_balance():
    case = load_case(surplus())
    point = solve_as_it_is(case)
    small = point.copy(deep=True)
    small["size"].loc["main"] = 5  # Enough for each direction alone.
    assert "main takes in more than its size" in check_point(case, small)[0]
    moved = point.copy(deep=True)
    moved["flow"].loc["school.dear.import"] += 1
    moved["flow"].loc["plant.cooler.export"] -= 1
    assert [fault[:14] for fault in check_point(case, moved)[:2]] == ["heat at school", "heat at plant "]
    assert check_point(case, point.drop_vars("site")) == ["site(port) is missing"]
