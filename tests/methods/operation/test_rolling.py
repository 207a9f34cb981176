"""What carries over from window to window, each with a cost that is derived by hand."""

import numpy as np
import pandas as pd
import pytest

import energyopt
from energyopt.errors import InputError, NoSolutionError
from energyopt.results.bundle import verify_bundle
from tests.support import SHARED, best, needs_shared, solve

ENGINE = {"input": "fuel", "output": "power", "efficiency": 1, "size": 10}


def site(load, price, foresight=1, every=1, fuel=1, **sections):
    """Four hours, a grid, and fuel for an engine."""
    return {
        "time": {"steps": 4, "repeat": 1},
        "demands": {"load": {"carrier": "power", "profile": load}},
        "imports": {
            "grid": {"carrier": "power", "price": price},
            "supply": {"carrier": "fuel", "price": fuel},
        },
        "converters": {"engine": ENGINE},
        "study": {"method": "rolling", "gap": 0, "rolling": {"foresight": foresight, "every": every}},
        **sections,
    }


STORE = site([0, 0, 10, 0], [1, 2, 5, 4], 2, fuel=9, storages={"battery": {"carrier": "power", "size": 10}})


def test_a_store_is_filled_only_once_the_need_is_in_sight():
    row = best(STORE)
    assert row[["status", "cost", "bound", "gap", "perfect_foresight"]].tolist() == [
        "heuristic",
        20,
        10,
        0.5,
        10,
    ]


@pytest.mark.parametrize(
    "changes", [{}, {"time__repeat": 100}, {"economics__horizon": 10, "study__objectives": ["npc"]}]
)
def test_a_value_fills_it_earlier_and_is_in_no_indicator(changes):
    """At 3 a kWh it is worth filling at 1, but not at 4."""
    cost = best(STORE, study__rolling__values={"battery": 3}, **changes)["cost"]
    assert cost == pytest.approx(10 * changes.get("time__repeat", 1))


def test_a_cyclic_store_starts_at_its_least_level_and_a_final_level_holds():
    """Only 8 of the 10 kWh pass through the store. Then 3 are bought back at 4."""
    assert best(STORE, storages__battery__min_level=0.2)["cost"] == pytest.approx(8 * 2 + 2 * 5)
    assert best(STORE, storages__battery__min_level=0.2, storages__battery__final=0.5)[
        "cost"
    ] == pytest.approx(26 + 3 * 4)


@pytest.mark.parametrize(
    ("keys", "price", "cost"),
    [
        ({"min_load": 1, "min_up": 3}, [5, 0, 0, 0], 30),
        ({"min_load": 1, "min_down": 2}, [5, 0, 5, 5], 10 + 0 + 50 + 10),
        ({"min_load": 1, "max_starts": 1}, [5, 0, 5, 0], 10 + 50),
        ({"min_load": 1, "max_running_hours": 2}, [2, 2, 5, 5], 20 + 100),
        ({"min_load": 1, "start_cost": 7}, [5, 5, 5, 5], 7 + 40),
        ({"ramp_up": 0.25}, [5, 5, 5, 5], 25 + 15 * 5),
        ({"ramp_down": 0.25}, [5, 0, 0, 0], 25),
    ],
)
def test_a_unit_keeps_its_state(keys, price, cost):
    assert best(site(10, price, converters={"engine": ENGINE | keys}))["cost"] == pytest.approx(cost)


def test_shifted_energy_is_made_up_for():
    """Each pair of hours in sight moves 5 kWh into its cheaper one."""
    row = best(site(10, [1, 3, 2, 4], 2, fuel=9), demands__load__shift={"share": 0.5, "window": 4})
    assert row["cost"] == pytest.approx(15 * 1 + 5 * 3 + 15 * 2 + 5 * 4)


def test_a_window_pays_only_for_raising_the_peak():
    """Two hours of 10 kW are worth a peak at 3 a kW against fuel at 2. One hour of 2 kW more is not."""
    row = best(
        site([10, 10, 6, 12], 0, 2, 2, fuel=2), imports__grid__peak_charge={"per": "month", "price": 3}
    )
    assert row["cost"] == pytest.approx(10 * 3 + 2 * 2)


def test_a_new_month_starts_a_new_peak():
    """The two hours of 10 kW lie in two months, and neither is worth a peak alone."""
    case = site([0, 10, 10, 0], 0, 3, fuel=2)
    row = best(case, imports__grid__peak_charge={"per": "month", "price": 3}, time__start="2019-01-31 22:00")
    assert row["cost"] == pytest.approx(20 * 2)


@pytest.mark.parametrize(
    "keys",
    [
        {"yearly_max": 15, "price": 1},
        {"tiers": {"per": "month", "blocks": [{"up_to": 15, "price": 1}, {"price": 4}]}},
    ],
)
def test_the_kwh_so_far_count(keys):
    assert best(site(10, 0, fuel=2), imports__grid={"carrier": "power", **keys})["cost"] == pytest.approx(
        15 + 25 * 2
    )


def test_a_minimum_charge_does_not_make_early_kwh_seem_free():
    row = best(
        site(10, [3, 1, 1, 1], fuel=2),
        imports__grid__minimum_charge={"per": "month", "amount": 30},
        imports__grid__max=10,
    )
    assert row["cost"] == pytest.approx(20 + 30)


def test_another_objective_is_met_at_least_cost():
    """Both supplies are equally clean."""
    row = best(
        site(10, [5, 0, 5, 0]), study__objectives=["co2"], imports__grid__co2=1, imports__supply__co2=1
    )
    assert row[["co2", "cost"]].tolist() == pytest.approx([40, 20])


def test_the_share_of_the_saving_that_survives():
    """Without the battery the need costs 50. Foresight saves 40 and the windows 30, less 1 for the battery."""
    changes = {"storages__battery__capex": 1, "economics": {"discount_rate": 0, "lifetime": 10}}
    assert best(STORE, reference={"builds": []}, **changes)["saving_kept"] == pytest.approx(100 * 29 / 39)


def test_own_constraints_carry_over():
    def limit(model):
        model.model.add_constraints(model.flow("grid.import").sum() <= 15)

    results = energyopt.solve(energyopt.load_case(site(10, 1, fuel=2)), customize=limit)
    assert results.pareto["cost"].item() == pytest.approx(15 + 25 * 2)


def random_site(seed):
    random = np.random.default_rng(seed)
    unit = {"min_load": 0.4, "min_up": 3, "min_down": 2, "start_cost": 2, "ramp_up": 0.3, "ramp_down": 0.3}
    case = site(
        random.uniform(8, 20, 12).tolist(),
        random.uniform(0.1, 2.5, 12).tolist(),
        5,
        2,
        random.uniform(0.9, 1.1, 12).tolist(),
    )
    case["imports"]["grid"] |= {
        "peak_charge": {"per": "month", "price": 1.3},
        "tiers": {"per": "month", "blocks": [{"up_to": 50, "price": 0}, {"price": 0.4}]},
    }
    return case | {
        "time": {"steps": 12, "repeat": 1},
        "exports": {"spill": {"carrier": "power"}},
        "converters": {"engine": ENGINE | unit},
        "storages": {
            "battery": {
                "carrier": "power",
                "size": 20,
                "max_rate": 0.3,
                "loss": 0.01,
                "charge_efficiency": 0.9,
            }
        },
    }


@pytest.mark.parametrize("seed", range(3))
def test_it_equals_a_loop_of_single_solves_that_state_the_present(seed):
    case, bought, states, output, level = random_site(seed), [], [0] * 9, 0, 0
    for first in range(0, 12, 2):
        steps = slice(first, first + 5)
        hours = next((count for count, state in enumerate(states[::-1]) if state != states[-1]), 9)
        present = {
            "study__method": "single",
            "time__steps": len(range(12)[steps]),
            "demands__load__profile": case["demands"]["load"]["profile"][steps],
            **{f"imports__{name}__price": each["price"][steps] for name, each in case["imports"].items()},
            "imports__grid__peak_charge__so_far": max([0, *bought]),
            "imports__grid__tiers__so_far": sum(bought),
            "converters__engine__initial": {
                "state": "on" if states[-1] else "off",
                "hours": hours,
                "output": output * states[-1],
            },
            "storages__battery__initial": f"{level} kWh",
            "storages__battery__final": "free",
        }
        plan = solve(case, **present).dataset.isel(point=0, time=[0, 1])
        bought += plan["flow"].sel(port="grid.import").to_numpy().tolist()
        states += plan["running"].to_numpy()[0].round().tolist()
        output, level = float(plan["flow"].sel(port="engine.output")[-1]), float(plan["level"][0, -1])
    schedule = solve(case).tables["schedule"]
    assert schedule["grid.import"].tolist() == pytest.approx(bought, abs=1e-4)
    assert schedule["engine.running"].tolist() == states[9:]


def test_a_district_made_on_typical_days_is_replayed(eopt, tmp_path):
    """The pipe loses a fifth, so the 8 and 16 kW of two days take 720 kWh. The tank cannot help at one price."""
    case = {
        "time": {"steps": 48, "repeat": 1, "typical_days": {"count": 1}},
        "sites": {
            "plant": {"imports": {"supply": {"carrier": "heat", "price": 1}}},
            "house": {
                "demands": {"rooms": {"carrier": "heat", "profile": [8] * 24 + [16] * 24}},
                "storages": {"tank": {"carrier": "heat", "size": 5, "loss": 0.1}},
            },
        },
        "links": {
            "pipe": {
                "carrier": "heat",
                "between": ["plant", "house"],
                "efficiency": 0.8,
                "size": {"min": 30, "max": 50},
                "capex": 1,
            }
        },
    }
    solve(case).save(tmp_path / "sized")
    assert eopt("export", tmp_path / "sized", tmp_path / "design.yaml").code == 0
    ran = eopt("solve", tmp_path / "design.yaml", "--set", "study.method=rolling", "--out", tmp_path / "out")
    assert ran.code == 0 and "The 48 hours from 2019-01-01 00:00 cost 720.00 to run." in ran.out
    assert len(verify_bundle(tmp_path / "out").tables["schedule"]) == 48


def test_the_schedule_has_local_times_and_is_checked(tmp_path, eopt):
    solve(STORE, time__start="2019-03-31 00:00", time__zone="Europe/Berlin").save(tmp_path)
    schedule = pd.read_csv(tmp_path / "schedule.csv")
    assert schedule["time"].str[11:].tolist() == [
        "00:00:00+01:00",
        "01:00:00+01:00",
        "03:00:00+02:00",
        "04:00:00+02:00",
    ]
    assert schedule["battery.level"].tolist() == [0, 10, 0, 0] and not schedule["engine.running"].any()
    schedule.assign(**{"battery.level": 1}).to_csv(tmp_path / "schedule.csv", index=False)
    assert "schedule.csv: line 2: battery.level" in eopt("verify", tmp_path).err


def test_a_window_without_a_solution_keeps_the_schedule_so_far(tmp_path):
    def run(load):
        case = energyopt.load_case(site(load, 1), {"imports.grid.max": 10})
        return energyopt.solve(case, tmp_path / "out")

    run(10)
    for _ in range(2):
        with pytest.raises(
            NoSolutionError,
            match=r"window from 2019-01-01 02:00, power falls short .* 5 kW(.|\n)*engine \(fixed at 10\)",
        ):
            run([10, 10, 25, 10])
        assert [len(pd.read_csv(tmp_path / each / "schedule.csv")) for each in ("out", "out/previous")] == [
            2,
            4,
        ]
    run(10)
    assert not {"FAILED.txt", "previous"} & {file.name for file in (tmp_path / "out").iterdir()}


@pytest.mark.parametrize("method", ["rolling", "single"])
@pytest.mark.parametrize(
    "charge",
    [
        {"standing_charge": 5},
        {"minimum_charge": {"amount": 5, "per": "month"}},
        {"tiers": {"per": "month", "blocks": [{"up_to": 5, "price": 1}, {"price": 0.5}]}},
    ],
)
def test_a_charge_is_never_named_as_a_limit(method, charge):
    """The grid and the engine give 10 kW each, whatever they cost."""
    case = site([10, 10, 25, 10], 1)
    case["imports"]["grid"] |= {"max": 10, **charge}
    case["imports"]["supply"] |= charge
    with pytest.raises(NoSolutionError, match=r"by up to 5 kW(.|\n)*grid\.max") as raised:
        solve(case, study__method=method, **({"study__rolling": None} if method == "single" else {}))
    assert next(iter(charge)) not in str(raised.value) and "engine (fixed at 10)" in str(raised.value)


def test_a_bound_that_is_broken_gets_a_warning():
    assert (
        "cost comes to 20, outside study.bounds.cost"
        in solve(STORE, study__bounds={"cost": {"max": 15}}).warnings[0]
    )


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        (
            {"storages.battery.size": {"max": 10}},
            "size of battery is not fixed.*eopt export BUNDLE design.yaml.*study.method=rolling",
        ),
        ({"study.rolling.every": 3}, "keeps 3 hours"),
        ({"study.rolling.values": {"batery": 1}}, "is not a store. Did you mean battery"),
        ({"pathway.years": [2030], "economics.horizon": 5}, "rolling, which cannot plan a pathway"),
    ],
)
def test_refusals(changes, message):
    with pytest.raises(InputError, match=message):
        energyopt.load_case(STORE, changes)


@needs_shared
@pytest.mark.parametrize(("name", "cost"), [("operation_1", 431.272), ("operation_2", 1077.824)])
def test_the_answers_of_an_independent_model(name, cost):
    assert best(SHARED / f"inputs/plans/{name}.yaml")["cost"] == pytest.approx(cost, abs=1e-3)
