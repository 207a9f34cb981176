"""Districts under every method and engine, and in the cases that are derived from them."""

import numpy as np
import pandas as pd
import pytest
import yaml
from pytest import approx

import energyopt
from energyopt.case.derived.typical_days import reduced
from energyopt.errors import NoSolutionError
from tests.model.districts.sites import MAIN, bought, district, needs, pair
from tests.support import best, solve


def triangle(**link):
    """Two houses need 10 kWh each, which cost 100 at the house and 10 at the plant, where they emit 10 kg.

    The routes cost 20 to a, 60 to b, and 30 between the two. The networks then cost:
    to_a + across 70, to_a + to_b 100, to_b + across 110, all three 130, to_a 130, to_b 170, none 200.
    """
    house = {"demands": needs([5, 5]), "imports": {"dear": bought(10)}}
    routes = {"to_a": (["plant", "a"], 20), "to_b": (["plant", "b"], 60), "across": (["a", "b"], 30)}
    links = {
        name: {
            **MAIN,
            "between": ends,
            "length": length,
            "capex": {"fixed": 1},
            "size": {"min": 1, "max": 40, "optional": True},
            **link,
        }
        for name, (ends, length) in routes.items()
    }
    return district({"plant": {"imports": {"cheap": bought(1, co2=1)}}, "a": house, "b": house}, links)


@pytest.mark.parametrize("engine", ["auto", "highs", "stepwise", "benders", "barrier", "local-search"])
def test_every_engine_chooses_the_network(engine):
    """A standing loss of 0.01 a metre adds 50 m x 0.01 x 2 h = 1."""
    row = best(triangle(standing_loss=0.01), study__engine=engine, study__gap=1e-6)
    assert row[["cost", "size.to_b"]].tolist() == approx([71, 0], abs=1e-3)


def test_cuts_ranks_networks():
    """A tank that is of no use would make a design of its own beside each network."""
    tank = {"carrier": "heat", "capex": 1, "size": {"min": 1, "max": 2, "optional": True}}
    study = {"method": "cuts", "points": 3, "designs": {"among": ["links"]}}
    found = solve(triangle(), sites__plant__storages__tank=tank, study=study).solutions
    assert found["design"].tolist() == ["to_a + across", "to_a + to_b", "to_b + across"]
    assert found["cost"].tolist() == approx([70, 100, 110])


@pytest.mark.parametrize("method", ["epsilon", "augmecon", "weighted", "epsilon-cuts", "emoo"])
def test_fronts_run_from_the_network_to_none(method):
    study = {
        "objectives": ["cost", "co2"],
        "method": method,
        "points": 3,
        "emoo": {"population": 8, "evaluations": 24},
    }
    front = solve(triangle(), study=study).pareto[["cost", "co2"]].to_numpy()
    assert front[0] == approx([70, 20]) and front[-1] == approx([200, 0], abs=1e-3)


def test_nsga2_dispatches_links():
    """Each kWh through the main emits 1 kg and saves 9, so every plan has cost = 100 - 9 co2."""
    study = {"objectives": ["cost", "co2"], "method": "nsga2", "points": 6, "nsga2": {"generations": 5}}
    front = solve(pair([10], size=10), sites__plant__imports__cheap__co2=1, study=study).pareto
    assert len(front) > 1 and front["cost"].to_numpy() == approx(100 - 9 * front["co2"].to_numpy())


def four_days(**days):
    """The school takes 2 kW, but 6 in the last day's second half. The main costs 1 a kW, and is its only supply."""
    time = {"step": 12, "typical_days": {"count": 1, **days}}
    school = {"imports": {}, "limits": {"trench": {"sizes": {"main": 1}, "max": 100}}}
    return pair([2] * 7 + [6], school=school, sections={"time": time}, capex=1)


@pytest.mark.parametrize("extremes", [None, ["heat"], ["school.rooms"]])
def test_typical_days_keep_a_sites_peak(extremes):
    """240 kWh and 6 kW."""
    row = best(four_days(extremes=extremes, by=["school.rooms"]))
    assert row[["cost", "full_year.cost", "unmet_demand"]].tolist() == approx([246, 246, 0])


def test_the_full_year_finds_what_a_site_lacks():
    """The mean day peaks at 3 kW, so 3 kW are lacking for 12 hours, although the plant has heat."""
    assert best(four_days(extremes=[]))[["size.main", "unmet_demand"]].tolist() == approx([3, 36], abs=1e-3)


def test_the_peak_of_a_sites_summed_demands_is_kept():
    """Its two demands peak on days 0 and 1, and their sum on day 2. The other site makes day 3 the district's."""
    loads = {"x": [5, 0, 4, 0, 0, 0], "y": [0, 5, 4, 0, 0, 0]}
    school = {"demands": {name: {"carrier": "heat", "profile": load} for name, load in loads.items()}}
    time = {"step": 24, "typical_days": {"count": 1}}
    case = reduced(
        energyopt.load_case(pair(0, {"demands": needs([0, 0, 0, 50, 0, 0])}, school, {"time": time}))
    )
    assert case.horizon.day_sequence.tolist() == [0, 1, 2, 3, 4, 4]


def uncertain(**scenarios):
    """The school's load is drawn as 4 or 8 kW, for one day."""
    draws = {"sites.school.demands.rooms.profile": {"choice": [4, 8]}}
    return {"time": {"step": 24, "steps": 1}, "scenarios": {"count": 6, "draws": draws, **scenarios}}


@pytest.mark.parametrize("engine", ["auto", "highs"])
def test_scenarios(engine, tmp_path, eopt):
    """The main brings 5 kW, of which 1 is the school's half of the loss. So a day costs 24 x (6 + 10 x (load - 4))."""
    case = energyopt.load_case(
        pair(4, sections=uncertain(keep_flows=1), size=5, standing_loss=2), {"study.engine": engine}
    )
    found = energyopt.solve(case, tmp_path, jobs=1).datasets["scenarios"]
    loads = found["draw"].to_numpy().ravel()
    assert set(loads) == {4, 8} and found["cost"].to_numpy().ravel() == approx(24 * (6 + 10 * (loads - 4)))
    assert found["site"].sel(port="main.output.school") == "school" and eopt("verify", tmp_path).code == 0


@pytest.mark.parametrize("worth", [0.9, 1.1])
def test_two_stage_sizing(worth):
    """A kW of the main above 4 saves 24 x 9 in the share of scenarios with the high load."""
    loads = solve(pair(4, sections=uncertain(), size=1)).datasets["scenarios"]["draw"]
    capex = worth * 216 * float((loads == 8).mean())
    row = best(
        pair(4, sections=uncertain(two_stage=2), capex={"fixed": 1, "per_unit": capex}, size={"max": 99})
    )
    assert row["size.main"] == approx(8 if worth < 1 else 4)


def test_the_diagnosis_names_the_site_and_the_link():
    with pytest.raises(NoSolutionError) as error:
        solve(pair([1, 10], school={"imports": {}}, size={"max": 5}, efficiency=0.8))
    assert "heat at school falls short in 1 step" in str(error.value) and "by up to 6 kW" in str(error.value)
    assert "main (max 5)" in str(error.value)


def test_the_diagnosis_names_a_sites_keys():
    with pytest.raises(NoSolutionError, match=r"plant\.cheap\.max"):
        solve(pair([10], {"imports": {"cheap": bought(1, max=3)}}, {"imports": {}}))
    with pytest.raises(
        NoSolutionError, match=r"buying from plant\.cheap, running main, selling to school\.sale"
    ):
        solve(pair([10], school={"exports": {"sale": bought(2)}}))


@pytest.fixture
def folder(tmp_path):
    """The triangle as a file, in which the second house is a YAML alias of the first."""
    (tmp_path / "case.yaml").write_text(yaml.safe_dump(triangle()))
    assert "*id" in (tmp_path / "case.yaml").read_text()
    return tmp_path


def test_set_and_extends_change_one_site_or_all(folder):
    """At 2 a kWh a house stays on its own. If only b does, to_a + 10 + 20 = 50."""
    assert best(folder / "case.yaml", sites__b__imports__dear__price=2)["cost"] == approx(50)
    assert best(folder / "case.yaml", **{"sites.*.imports.dear.price": 2})["cost"] == approx(40)
    assert best(folder / "case.yaml", **{"links.*.capex.fixed": 2})["cost"] == approx(120)
    (folder / "more.yaml").write_text(
        "extends: case.yaml\nlinks: {across: null}\nsites: {a: {demands: {rooms: {profile: 6}}}}"
    )
    assert best(folder / "more.yaml")["cost"] == approx(102)


def test_a_sweep(folder, eopt):
    (folder / "sweep.yaml").write_text("case: case.yaml\ngrid:\n  sites.*.imports.dear.price: [2, 10]")
    assert eopt("sweep", folder / "sweep.yaml", "--out", folder / "out", "--jobs", 1).code == 0
    assert pd.read_csv(folder / "out/pareto.csv")["cost"].tolist() == approx([40, 70])
    assert eopt("report", folder / "out").code == 0


def test_a_design_is_exported_and_held(folder, eopt):
    """With loads scaled by f <= 1, the network still costs 50, and the heat 20 f."""
    assert eopt("solve", folder / "case.yaml", "--out", folder / "out", "--jobs", 1).code == 0
    assert eopt("export", folder / "out", folder / "design.yaml").code == 0
    assert best(folder / "design.yaml", **{"sites.*.imports.dear.price": 0})["cost"] == approx(50)
    (folder / "vary.yaml").write_text(
        "draws: 3\nscale:\n  sites.*.demands.rooms.profile: {uniform: [0.2, 0.9]}"
    )
    assert (
        eopt("sensitivity", folder / "out", folder / "vary.yaml", "--out", folder / "held", "--jobs", 1).code
        == 0
    )
    draws = pd.read_csv(folder / "held/draws.csv")
    assert np.allclose(draws["cost"], 50 + 20 * draws["sites.*.demands.rooms.profile"])


@pytest.mark.parametrize("vary", [None, ["school.rooms"]])
def test_scenarios_sample_a_sites_history(vary):
    """A day of the school is 2 or 6 kW, at 1 a kWh. One such day stands for all four."""
    sections = {
        "time": {"step": 24, "typical_days": {"count": 1, "extremes": [], "full_year": False}},
        "scenarios": {"count": 20, "vary": vary},
    }
    costs = solve(pair([2, 6, 2, 6], sections=sections, size=10)).datasets["scenarios"]["cost"]
    assert np.unique(costs.round(6)).tolist() == [96 * 2, 96 * 6]
