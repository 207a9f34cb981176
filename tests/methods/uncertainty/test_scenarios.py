import re
from dataclasses import asdict

import numpy as np
import pandas as pd
import pytest
import xarray as xr

import energyopt
from energyopt import InputError, load_case
from energyopt.case.derived import sampling
from energyopt.case.derived.sampling import Sampler
from energyopt.case.derived.typical_days import reduced
from energyopt.engines.clock import Clock
from energyopt.engines.stepwise.template import read_template, split_steps
from energyopt.methods import journal
from energyopt.methods.progress import Progress
from energyopt.methods.uncertainty.scenarios.templates import Templates
from energyopt.model.assembly import compile_case
from tests.support import ROOT, solve

UTAH = ROOT / "configs/utah.yaml"


class Notes(Progress):
    def __init__(self):
        self.text = ""

    def note(self, text):
        self.text += text + "\n"


def run(case, overrides=None, jobs=1):
    notes = Notes()
    results = energyopt.solve(load_case(case, overrides), jobs=jobs, progress=notes)
    return results.datasets["scenarios"], notes.text


def sampler_of(case, overrides=None):
    full = load_case(case, overrides)
    return Sampler(full, reduced(full))


def random_site(seed):
    """Ten days of four steps, with prices and emissions that differ in every step."""
    random = np.random.default_rng(seed)

    def series(low, high):
        return random.uniform(low, high, 40).round(3).tolist()

    return {
        "time": {"step": 6, "typical_days": {"count": 2, "storage": "daily", "full_year": False}},
        "demands": {
            "power": {"carrier": "electricity", "profile": series(20, 100)},
            "heating": {"carrier": "heat", "profile": series(0, 100)},
        },
        "imports": {
            "grid": {"carrier": "electricity", "price": series(0.1, 0.4), "co2": series(0, 0.6)},
            "green": {"carrier": "electricity", "price": 0.3, "max": 20},
            "supply": {"carrier": "gas", "price": 0.05, "co2": 0.2},
        },
        "exports": {"sale": {"carrier": "electricity", "price": 0.04}},
        "converters": {
            "chp": {
                "input": "gas",
                "output": "electricity",
                "efficiency": 0.3,
                "size": 50,
                "capex": 900,
                "byproducts": {"heat": {"efficiency": 0.5, "dump": True}},
            },
            "boiler": {"input": "gas", "output": "heat", "efficiency": 0.9, "size": 100},
            "pump": {"input": "electricity", "output": "heat", "efficiency": series(2, 4), "size": 40},
        },
        "generators": {
            "pv": {
                "output": "electricity",
                "availability": series(0, 1),
                "size": 90,
                "variable_om": 0.01,
                "curtail": bool(seed % 2),
            },
        },
        "storages": {"battery": {"carrier": "electricity", "size": 100, "control": "rule"}},
        "scenarios": {
            "count": 3,
            "vary": ["power", "heating", "pv", "grid"],
            "draws": {"imports.supply.price": {"uniform": [0.03, 0.08]}},
            "keep_flows": 2,
        },
        "study": {
            "objectives": ["cost", "renewable_share" if seed % 3 == 2 else "co2"],
            "points": 4,
            "seed": seed,
        },
    }


def boiler_house(**scenarios):
    """Four days of one step, in one group: each scenario is a year at 10, 10, 10 or 30 kW."""
    return {
        "time": {"step": 24, "typical_days": {"count": 1, "extremes": [], "full_year": False}},
        "demands": {"heating": {"carrier": "heat", "profile": [10, 10, 10, 30]}},
        "imports": {"supply": {"carrier": "gas", "price": 1}},
        "converters": {"boiler": {"input": "gas", "output": "heat", "efficiency": 1, "size": 20}},
        "scenarios": {"count": 12, **scenarios},
    }


def loads_of(case):
    return sampler_of(case).block(0).values["demands", "heating", "profile"][:, 0]


@pytest.mark.parametrize("seed", range(3))
def test_batched_fronts_equal_those_of_highs(seed):
    batched, notes = run(random_site(seed))
    alone, _ = run(random_site(seed), {"study.engine": "highs"})
    assert "one by one" not in notes
    for name in random_site(seed)["study"]["objectives"]:
        np.testing.assert_allclose(batched[name], alone[name], rtol=1e-5)
    np.testing.assert_allclose(batched["flow"].groupby("carrier").sum(), 0, atol=1e-6)


def test_batched_utah_fronts_equal_those_of_highs_in_every_flow():
    keys = {"scenarios.count": 2, "study.points": 3}
    batched, notes = run(UTAH, keys)
    alone, _ = run(UTAH, keys | {"study.engine": "highs"})
    assert "one by one" not in notes
    for name in ("cost", "co2", "renewable_share", "size"):
        np.testing.assert_allclose(batched[name], alone[name], rtol=1e-6)
    tied = ["pv.output", "wind.output"]  # Either may be curtailed.
    np.testing.assert_allclose(*(each["energy"].drop_sel(port=tied) for each in (batched, alone)), atol=50)


def test_one_objective_is_batched_with_yes_or_no_choices_too():
    keys = {"study.objectives": ["cost"], "converters.chp.min_load": 0.6, "study.gap": 1e-7}
    batched, notes = run(random_site(1), keys)
    assert "one by one" not in notes
    np.testing.assert_allclose(
        batched["cost"], run(random_site(1), keys | {"study.engine": "highs"})[0]["cost"]
    )


@pytest.mark.parametrize(
    ("keys", "reason"),
    [
        ({"storages.battery.control": "optimal"}, "ties one step to another"),
        ({"converters.chp.size": {"max": 50}}, "chp.size is not fixed"),
        ({"reference": {"uses": ["grid", "supply", "boiler"]}}, "cost_reduction is not a sum"),
    ],
)
def test_other_cases_are_solved_one_by_one_and_told_why(keys, reason):
    found, notes = run(random_site(1), keys | {"study.points": 2})
    assert reason in notes
    assert (found["status"] == "optimal").all()
    assert found["cost"].std("scenario").min() > 0


@pytest.mark.parametrize("engine", ["auto", "highs"])
def test_a_scenario_that_cannot_be_served_is_counted_and_reported(engine, eopt, tmp_path):
    is_short = loads_of(boiler_house()) == 30
    results = solve(boiler_house(), study__engine=engine)
    results.save(tmp_path / "out")
    found = xr.load_dataset(tmp_path / "out/scenarios.nc")
    assert 0 < is_short.sum() < 12
    assert (found["status"] == "infeasible").to_numpy().tolist() == is_short.tolist()
    np.testing.assert_allclose(found["cost"][:, 0], np.where(is_short, np.nan, 87600))
    assert set(results.tables["scenario_summary"]["served"]) == {12 - is_short.sum()}
    assert f"{is_short.sum()} of 12 scenarios" in "".join(results.warnings)
    assert not results.complete
    assert eopt("verify", tmp_path / "out").code == 0


def test_scenarios_depend_neither_on_the_cores_nor_on_the_count(monkeypatch):
    monkeypatch.setattr(sampling, "BLOCK_STEPS", 40)
    few, _ = run(random_site(1), {"scenarios.count": 5})
    many, _ = run(random_site(1), {"scenarios.count": 9}, jobs=2)
    np.testing.assert_allclose(few["cost"], many["cost"][:5], rtol=1e-12)
    assert len(np.unique(many["cost"][:, 0])) == 9


def test_scenarios_that_the_time_does_not_reach_are_reported(monkeypatch):
    def run_out(self, text):
        if text.startswith("scenario "):
            monkeypatch.setattr(Clock, "remaining", 0)

    monkeypatch.setattr(sampling, "BLOCK_STEPS", 4)
    monkeypatch.setattr(Notes, "note", run_out)
    found, _ = run(boiler_house(), {"converters.boiler.size": 30})
    assert found["status"].to_numpy().tolist() == 4 * ["optimal"] + 8 * ["time_limit"]


def test_a_draw_sets_the_yearly_mean_and_keeps_the_shape():
    case = boiler_house(vary=[], draws={"imports.supply.price": {"choice": [4]}})
    values = (
        sampler_of(case, {"time.typical_days": None, "imports.supply.price": [1, 1, 3, 3]}).block(0).values
    )
    assert values["imports", "supply", "price"][0].tolist() == [2, 2, 6, 6]


def test_other_years_of_a_table_are_history_for_the_same_dates(tmp_path):
    """The load names its year and its day, and the sun equals the load."""
    dates = pd.date_range("2017-01-01", "2019-12-31")
    load = (dates.year - 2016) * 1000 + dates.day_of_year
    pd.DataFrame({"time": dates, "load": load, "sun": load / 1e4}).to_csv(tmp_path / "past.csv", index=False)
    case = boiler_house(count=60) | {
        "series": {"past": {"path": str(tmp_path / "past.csv"), "differences": False}},
        "time": {"start": "2019-01-02", "steps": 2},
        "demands": {"heating": {"carrier": "heat", "profile": "past.load"}},
        "generators": {"roof": {"output": "heat", "availability": "past.sun", "size": 1}},
    }
    for correlated in (False, True):
        values = sampler_of(case, {"scenarios.correlated": correlated}).block(0).values
        loads, sun = values["demands", "heating", "profile"], values["generators", "roof", "availability"]
        assert [set(day) for day in loads.T] == [{1002, 2002, 3002}, {1003, 2003, 3003}]
        assert np.allclose(loads, 1e4 * sun) == correlated


def test_utah_scenarios_keep_the_historys_hourly_means_spreads_and_lag_1_correlation():
    sampler = sampler_of(UTAH, {"scenarios.count": 2000, "scenarios.distribution": "empirical"})
    full, groups = load_case(UTAH), sampler.case.horizon.day_sequence
    largest = np.bincount(groups).argmax()
    past = full.values(full.spec.demands["power"].profile).reshape(-1, 24)[groups == largest]
    new = np.vstack(
        [sampler.block(number).values["demands", "power", "profile"] for number in sampler.blocks]
    )
    new = new.reshape(2000, -1, 24)[:, largest]
    np.testing.assert_allclose(new.mean(axis=0), past.mean(axis=0), rtol=0.01)
    np.testing.assert_allclose(new.std(axis=0), past.std(axis=0), rtol=0.06)
    np.testing.assert_allclose(*(np.diag(np.corrcoef(days.T), 1) for days in (new, past)), atol=0.04)


def test_a_single_year_without_typical_days_warns_that_nothing_varies():
    results = solve(boiler_house(count=2), time__typical_days=None, converters__boiler__size=30)
    assert "all repeat it" in "".join(results.warnings)


@pytest.mark.parametrize(("capex", "size"), [(1000, 30), (6000, 10)])
def test_two_stage_sizing_weighs_the_cold_year_by_its_probability(capex, size):
    """Above 10 kW, a kW of boiler saves 8760 in a cold year, against bought heat at 2. At a probability
    near 1/4 that is worth 1000 a year and not 6000, which it would be for the mean year's 15 kW."""
    case = boiler_house(count=200, two_stage=2)
    cold = (loads_of(case) == 30).mean()
    backup = {"carrier": "heat", "price": 2}
    results = solve(
        case, imports__backup=backup, converters__boiler__size=None, converters__boiler__capex=20 * capex
    )
    row = results.pareto.iloc[0]
    assert row["size.boiler"] == pytest.approx(size)
    assert row["cost"] == pytest.approx(capex * size + 8760 * (10 + cold * (20 + 30 - size)))
    assert results.tables["two_stage"]["probability"].sum() == pytest.approx(1)


@pytest.mark.parametrize(
    ("scenarios", "keys", "message"),
    [
        ({"vary": ["boiler"]}, {}, "no series that varies"),
        ({"draws": {"imports.supply.prize": {"choice": [1]}}}, {}, "Did you mean imports.supply.price"),
        ({"draws": {"converters.boiler.efficiency": {"normal": [0, 1]}}}, {}, "must be"),
        ({"two_stage": 20}, {}, "more than scenarios.count"),
        ({"two_stage": 2}, {"storages__tank": {"carrier": "heat"}}, "storage: daily"),
        ({"two_stage": 2}, {"imports__supply__yearly_max": 1e6}, "only share the design"),
    ],
)
def test_what_cannot_be_sampled_is_refused(scenarios, keys, message):
    with pytest.raises(InputError, match=message):
        solve(boiler_house(**scenarios), **keys)


@pytest.mark.parametrize(
    ("boiler_gas", "chp_gas", "grid", "cost", "co2"),
    [(28.69, 2924.12, 4815.65, 384.56, 2126.94), (1098.03, 353.6, 5553.39, 406.72, 2093.39)],
)
def test_the_utah_case_gives_table_3s_costs_from_table_3s_flows(boiler_gas, chp_gas, grid, cost, co2):
    """Ghaemi et al. (2022), in MWh, kUSD and t. One step for the year, with plant just large enough for
    those flows. The published grid factor gives the table's CO2 within 1 %."""
    chp, boilers = 0.287 * chp_gas / 8.76, boiler_gas / 8.76
    keys = {
        "time": {"steps": 1},
        "demands.power.profile": chp + grid / 8.76,
        "demands.hot_water.profile": boilers + 0.416 * chp_gas / 8.76,
        "converters.chp.size": chp,
        "converters.boilers.size": boilers,
    } | dict.fromkeys(["series", "scenarios", "generators", "storages", "study"])
    row = energyopt.solve(load_case(UTAH, keys), jobs=1).pareto.iloc[0]
    assert row["cost"] / 1000 == pytest.approx(cost, abs=0.01)
    assert row["co2"] / 1000 == pytest.approx(co2, rel=0.01)


@pytest.mark.parametrize("engine", ["auto", "highs"])
def test_a_killed_study_solves_only_the_scenarios_that_were_left(engine, monkeypatch, tmp_path):
    class Killed(Notes):
        def note(self, text):
            if text.startswith("scenario 4 "):
                raise KeyboardInterrupt

    monkeypatch.setattr(sampling, "BLOCK_STEPS", 40)
    monkeypatch.setattr(journal, "_QUICK", 0)
    case = load_case(random_site(1), {"scenarios.count": 8, "study.points": 2, "study.engine": engine})
    with pytest.raises(KeyboardInterrupt):
        energyopt.solve(case, tmp_path / "out", jobs=1, progress=Killed())
    notes = Notes()
    resumed = energyopt.solve(case, tmp_path / "out", jobs=1, progress=notes)
    assert re.search("[4-7] scenarios were resumed", notes.text)
    for name, undisturbed in energyopt.solve(case, jobs=1).datasets.items():
        xr.testing.assert_identical(resumed.datasets[name], undisturbed)


@pytest.fixture(scope="module")
def solved_site():
    return solve(random_site(1), scenarios__count=4, study__points=2)


@pytest.mark.parametrize(
    ("file", "array", "place", "fault"),
    [
        ("scenarios", "cost", 2, "scenario 2: cost is not capex + opex"),
        ("scenarios", "energy", (2, 0, 0), "scenario 2: electricity does not balance"),
        ("scenarios", "size", 1, "scenario 1: the size of chp"),
        ("scenarios", "flow", (0, 0, 0, 0), "scenario 0: electricity does not balance in each step"),
        ("scenarios", "co2", 2, "scenario_summary.csv"),
        ("scenarios", "co2", 3, "scenario 3, point 0: co2 is stored as"),
        ("scenario_checks", "series", 1, "scenario 3, point 0: power"),
    ],
)
def test_verify_catches_a_wrong_scenario(solved_site, file, array, place, fault, eopt, tmp_path):
    solved_site.save(tmp_path / "out")
    edited = solved_site.datasets[file].copy(deep=True)
    edited[array][place] *= 1.01
    edited.to_netcdf(tmp_path / f"out/{file}.nc")
    verdict = eopt("verify", tmp_path / "out")
    assert verdict.code == 1
    assert fault in verdict.err


@pytest.mark.parametrize(
    "changes", [{}, {"imports.green.max": [10, 20] * 20, "scenarios.vary": ["power", "green"]}]
)
def test_a_layout_that_is_reused_gives_each_blocks_own_template(changes, monkeypatch):
    monkeypatch.setattr(sampling, "BLOCK_STEPS", 40)
    sampler, templates = sampler_of(random_site(2), changes | {"scenarios.count": 12}), Templates()
    for block in map(sampler.block, sampler.blocks):
        problem = compile_case(block.in_a_row(np.ones(len(block))), keep_zeros=True).problem
        found = templates.read(problem, list(problem.indicators.values()))
        np.testing.assert_equal(asdict(found), asdict(read_template(split_steps(problem))))
