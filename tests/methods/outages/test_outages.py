"""Outages with optima that are derived by hand, and with the other features."""

import numpy as np
import pytest

import energyopt
from energyopt.case.derived.editing import edited
from energyopt.errors import InputError, NoSolutionError
from energyopt.presentation.text.outages import cost_sentence
from energyopt.results.audit import audit
from energyopt.results.bundle import verify_bundle
from energyopt.results.runs import Run, Runs
from energyopt.results.verification.outages.survival import survival
from tests.support import SHARED, best, needs_shared, solve

CLINIC = {
    "time": {"steps": 4, "repeat": 1},
    "economics": {"discount_rate": 0, "lifetime": 1},
    "demands": {"load": {"carrier": "power", "profile": [30, 10, 10, 20]}},
    "imports": {"grid": {"carrier": "power"}},
    "storages": {"battery": {"carrier": "power", "capex": 1, "size": {"max": 500}}},
    "outages": {"storm": {"lose": ["grid"], "hours": 2, "serve": {"load": 1}}},
    "study": {"gap": 1e-7},
}
"""The worst two hours are the last and the first: 50 kWh, at 1 each."""
GENSET = {
    "imports__fuel": {"carrier": "diesel", "price": 1},
    "converters__genset": {
        "input": "diesel",
        "output": "power",
        "efficiency": 0.5,
        "capex": 1.5,
        "size": {"max": 100},
    },
}
"""A kW of it replaces 2 kWh of the battery up to 20 kW, and 1 from there."""


@pytest.mark.parametrize(
    ("changes", "cost"),
    [
        ({}, 50),
        ({"outages__storm__serve__load": 0.5}, 25),
        ({"outages__storm__hours": 1.5}, 35),
        ({"outages__storm__hours": 9}, 2 * 70 + 30),
        ({"outages__storm__when": [0, 1, 1, 0]}, 30),
        ({"storages__battery__min_level": 0.5}, 50),
        ({"storages__battery__max_level": 0.5}, 100),
        ({"storages__battery__max_rate": 0.25}, 120),
        ({"storages__battery__power": {"capex": 2}}, 50 + 60),
        ({"storages__battery__discharge_efficiency": 0.8}, 62.5),
        ({"storages__battery__loss": 0.5}, (30 * 2 + 20) * 2),
        ({"storages__battery__initial": 0.5}, 80),
        ({"storages__battery__existing": 20}, 30),
        ({"storages__battery__size__module": 20}, 60),
        ({"storages__battery__drain": 5}, 50),
        ({"demands__load__shed": {"price": 0.01}}, 50),
        ({"imports__backup": {"carrier": "power", "price": 1, "max": 15}}, 20),
        (GENSET, 20 * 1.5 + 10),
        (GENSET | {"converters__genset__min_load": 1, "converters__genset__start_cost": 9}, 40),
        (
            GENSET
            | {
                "converters__genset__efficiency": {"part_load": [0.1, 0.4, 0]},
                "outages__storm__stock": {"fuel": 40},
            },
            10 * 1.5 + 30,
        ),
        (GENSET | {"converters__genset__auxiliaries": {"power": 0.5}}, 50),
        (GENSET | {"outages__storm__lose": ["grid", "genset"]}, 50),
        (GENSET | {"outages__storm__lose": ["grid", "battery"]}, 30 * 1.5),
        (
            {
                "generators__wind": {
                    "output": "power",
                    "availability": [0, 0, 0, 9],
                    "size": 10,
                    "curtail": False,
                },
                "exports__spill": {"carrier": "power"},
            },
            40,
        ),
    ],
)
def test_derived_costs(changes, cost):
    assert best(CLINIC, **changes)[["cost", "survived.storm"]].tolist() == pytest.approx(
        [cost, 100], rel=1e-6
    )


@pytest.mark.parametrize("engine", ["highs", "barrier", "benders"])
def test_the_reserve_is_kept_from_the_bill(engine):
    """Three hours take 60 kWh from the third and from the fourth, so the battery is full before and after the third.

    The other three hours share their 60 kWh, and the peak is 20 kW. Without the reserve it would be 17.5.
    """
    row = best(
        CLINIC,
        imports__grid__peak_charge={"per": "month", "price": 0.1},
        study__engine=engine,
        study__gap=1e-5,
        outages__storm__hours=3,
    )
    assert row["cost"] == pytest.approx(60 + 0.1 * 20, rel=1e-4)


def test_a_measured_outage_counts_its_starts():
    """A full battery of 35 kWh, which losing nothing has no reason to move, lasts for two of the four starts."""
    changes = {
        "outages__storm__required": False,
        "storages__battery__size": 35,
        "storages__battery__min_level": 1,
    }
    for more in ({}, {"storages__spare": {"carrier": "power", "size": 1, "min_level": 1}}):
        results = solve(CLINIC, **changes, **more)
        assert (
            results.pareto["survived.storm"].item() == 50
            and results.complete
            and cost_sentence(results) is None
        )
        assert results.tables["outages"].iloc[0, -2:].tolist() == [
            "2019-01-01 03:00",
            pytest.approx(15 - len(more)),
        ]
        found = survival(results.case, results.dataset.isel(point=0))["storm"]
        assert sum(found.reserves.values())[1:3] == pytest.approx([20, 30])


def test_verification_finds_a_start_that_fails():
    results = solve(CLINIC)
    longer = edited(results.case, {("outages", "storm", "hours"): 3})
    assert "does not get through" in audit(Runs(Run(longer, results.dataset), None, None))[0]
    flattered = results.dataset.assign({"survived.storm": ("point", [90.0])})
    assert audit(Runs(Run(results.case, flattered), None, None)) == [
        "survived.storm is not what the sizes and levels give"
    ]


def test_what_it_costs_against_the_case_without_it(tmp_path):
    results = solve(
        CLINIC,
        imports__grid__price=1,
        reference={"builds": []},
        economics__horizon=1,
        economics__tax_rate=0.5,
    )
    assert "makes cost 50 currency/year worse, or 71 %. Without that it is 70." in cost_sentence(results)
    assert results.tables["economics"]["extra_investment"].item() == pytest.approx(50)
    results.save(tmp_path)
    assert verify_bundle(tmp_path).complete


def test_a_front():
    """The battery's kWh emit 1 each, and so the front runs from the mix to the generator alone."""
    front = solve(
        CLINIC,
        **GENSET,
        storages__battery__embodied_co2=1,
        study__objectives=["cost", "co2"],
        study__points=3,
    ).pareto
    np.testing.assert_allclose(
        front[["cost", "co2", "survived.storm"]], [[40, 10, 100], [42.5, 5, 100], [45, 0, 100]], atol=1e-4
    )


def test_ranked_designs():
    found = solve(
        CLINIC,
        **GENSET,
        converters__genset__size={"min": 1, "max": 100, "optional": True},
        storages__battery__size={"min": 1, "max": 500, "optional": True},
        study__method="cuts",
        study__points=3,
    )
    assert found.solutions["cost"].tolist() == pytest.approx([40, 45, 50])


def test_a_free_size_stays_as_large_as_the_outage_needs():
    assert best(CLINIC, storages__battery__capex=0)["size.battery"] >= 50 - 1e-6


def test_each_stage_of_a_pathway():
    changes = {"pathway__years": [2030, 2031], "economics": {"discount_rate": 0, "lifetime": 2, "horizon": 2}}
    results = solve(CLINIC, outages__storm__hours={"by_year": {2030: 1, 2031: 2}}, **changes)
    assert results.tables["pathway"]["added.battery"].tolist() == pytest.approx([30, 20])


DISTRICT = {
    **{key: CLINIC[key] for key in ("time", "economics", "study")},
    "sites": {
        "plant": {
            "imports": {"supply": {"carrier": "heat"}},
            "storages": {"tank": {"carrier": "heat", "capex": 1}},
        },
        "house": {
            "demands": {"rooms": {"carrier": "heat", "profile": 8}},
            "storages": {"tank": {"carrier": "heat", "capex": 3}},
        },
    },
    "links": {
        "pipe": {
            "carrier": "heat",
            "between": ["plant", "house"],
            "efficiency": 0.8,
            "standing_loss": 4,
            "size": {"max": 99},
        }
    },
}


@pytest.mark.parametrize(("lost", "cost"), [("pipe", 3 * 16), ("supply", 2 * (10 / 0.8 + 2))])
def test_a_district(lost, cost):
    assert best(DISTRICT, outages={"cut": {"lose": [lost], "hours": 2, "serve": {"rooms": 1}}})[
        "cost"
    ] == pytest.approx(cost)


DAYS = {
    "time": {"steps": 6, "step": 12, "repeat": 1},
    "demands__load__profile": [1, 3, 5, 1, 1, 1],
    "outages__storm__hours": 24,
}


@pytest.mark.parametrize("storage", ["linked", "daily"])
def test_an_outage_runs_on_into_the_next_real_day(storage):
    row = best(
        CLINIC, **DAYS, time__typical_days={"count": 3, "storage": storage}, storages__battery__loss=0.01
    )
    assert row[["cost", "survived.storm"]].tolist() == pytest.approx([(36 + 60 / 0.99**12) / 0.99**12, 100])


def test_the_full_year_measures_what_typical_days_miss():
    """The mean day takes 48 kWh. That is enough for the real starts that take 48 or 24, but not for 96 and 72."""
    results = solve(CLINIC, **DAYS, time__typical_days={"count": 1, "extremes": []})
    assert results.pareto[["cost", "survived.storm"]].iloc[0].tolist() == pytest.approx([48, 100 * 4 / 6])
    assert "does not get through 2 of the 6 starts" in results.warnings[-1]


def test_a_rolling_run_only_measures():
    results = solve(
        CLINIC,
        storages__battery__size=50,
        storages__battery__loss=0.1,
        imports__grid__price=1,
        study__method="rolling",
    )
    assert results.pareto["survived.storm"].item() == 0 and "holds no reserve" in results.warnings[0]


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        (
            {"storages__battery__size__max": 45},
            r"storm: 1 of 4 starts(.|\n)*03:00, and lacks 5 kWh of power(.|\n)*storages.battery.size.max \(45\)",
        ),
        (
            {"storages__battery__power": 25},
            r"lacks 5 kWh of power(.|\n)*Raise one of: storages.battery.power",
        ),
        (
            GENSET | {"outages__storm__stock": {"fuel": 40}, "storages": None},
            r"lacks 30 kWh(.|\n)*outages.storm.stock.fuel",
        ),
        (
            {"limits": {"cellar": {"sizes": {"battery": 1}, "max": 45}}},
            r"03:00, and lacks 5 kWh(.|\n)*limits.cellar",
        ),
        ({"study__bounds": {"capex": {"max": 45}}}, r"03:00, and lacks 5 kWh(.|\n)*the bound on capex"),
        ({"storages": None}, "Nothing that is left can supply it"),
        ({"imports__grid__max": 1}, "power falls short"),
    ],
)
def test_why_no_design_gets_through(changes, message):
    with pytest.raises(NoSolutionError, match=message):
        solve(CLINIC, **changes)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"outages.storm.lose": ["grd"]}, "names grd, which is not an import.*Did you mean grid"),
        ({"outages.storm.serve": {"battery": 1}}, "which is not a demand"),
        ({"outages.storm.stock": {"grid": 1}}, "that import is lost"),
        ({"outages.storm.when": [0] * 4}, "never starts"),
        ({"outages.storm.lose": []}, "needs lose or stock"),
        ({"time": {"durations": [1, 2, 3, 4]}}, "time.durations"),
        ({"study.method": "nsga2"}, "cannot keep a required outage"),
        ({"study.marginal_prices": True}, "required outage"),
    ],
)
def test_refusals(changes, message):
    with pytest.raises(InputError, match=message):
        energyopt.load_case(CLINIC, changes)


def test_a_model_file_is_refused(tmp_path, eopt):
    solve(CLINIC).save(tmp_path / "out")
    assert "cannot hold outages.storm" in eopt("export", tmp_path / "out", tmp_path / "model.lp").err


@needs_shared
@pytest.mark.parametrize(("name", "cost"), [("outage_0", 131205.013), ("outage_1", 129924.409)])
def test_the_answers_of_an_independent_model(name, cost):
    assert best(SHARED / f"inputs/plans/{name}.yaml")["cost"] == pytest.approx(cost, rel=2e-6)
