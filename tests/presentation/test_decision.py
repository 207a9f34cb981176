"""The sentences, the cost of a kWh, the workbook and the console, on cases whose figures are derived by hand."""

import pandas as pd
import pytest
import yaml

from energyopt.presentation.report.bundle_page import bundle_page
from energyopt.presentation.text.decision import decision
from energyopt.presentation.text.warnings import once_each
from energyopt.results.money.unit_costs import own_supply, unit_costs
from tests.support import solve

HOUSE = {
    "time": {"steps": 2, "repeat": 500},
    "economics": {"currency": "EUR", "discount_rate": 0, "lifetime": 10, "horizon": 10},
    "demands": {
        "rooms": {"carrier": "heat", "profile": 30},
        "lights": {"carrier": "electricity", "profile": 10},
    },
    "imports": {
        "gas": {"carrier": "gas", "price": 0.1, "co2": 0.2},
        "grid": {"carrier": "electricity", "price": 0.15, "peak_charge": {"per": "year", "price": 10}},
    },
    "exports": {"sale": {"carrier": "electricity", "price": 0.05}},
    "converters": {
        "boiler": {"input": "gas", "output": "heat", "efficiency": 1, "existing": 30, "size": {"max": 30}},
        "pump": {"input": "electricity", "output": "heat", "efficiency": 3, "capex": 100},
    },
    "generators": {"pv": {"output": "electricity", "availability": [1, 0], "capex": 400, "size": 25}},
    "reference": {"builds": []},
}
"""The pump takes 10 kW. PV covers the first hour and sells 5 kW, and the grid covers the second.

That runs for 1,500 + 200 - 125 = 1,575 a year, against 3,000 + 1,500 + 100 before, and takes 3,000 + 10,000.
"""


@pytest.fixture(scope="module")
def house():
    return solve(HOUSE)


def test_the_decision(house):
    said = decision(house, 0, house.tables["economics"])
    assert said["What to build"] == "Build pump (30 kW) and pv (25 kW). There already: boiler (30 kW)."
    assert "is 13,000 EUR. Running it costs 1,580 EUR a year, or 3,020 EUR less than" in said["What it costs"]
    assert (
        f"pays back in {13_000 / 3025:.1f} years. Over 10 years it gains 17,200 EUR"
        in said["When it pays back"]
    )
    assert said["CO2"] == "It emits 0 t a year. Against the reference system it avoids 6 t, or 100 %."
    assert "no design can beat its total yearly cost." in said["How sure that is"]


def test_the_cost_of_a_kwh(house):
    """Electricity costs 1,575 + 1,000 for 20,000 kWh. The pump takes half, and adds 300."""
    point = house.dataset.isel(point=0)
    costs = unit_costs(house.case, point).set_index("carrier")["per_kwh"]
    assert costs.to_dict() == pytest.approx({"electricity": 2575 / 20_000, "heat": (1287.5 + 300) / 30_000})
    assert own_supply(house.case, point) == {"electricity": pytest.approx((50, 80))}


def district(count):
    return {
        "time": {"steps": 1, "repeat": 1},
        "economics": {"discount_rate": 0, "lifetime": 1},
        "sites": {
            "plant": {"imports": {"supply": {"carrier": "heat", "price": 1}, "unused": {"carrier": "gas"}}}
        }
        | {
            f"building_number_{n}": {
                "demands": {"rooms": {"carrier": "heat", "profile": 10}},
                "storages": {"tank": {"carrier": "heat", "size": 1, "capex": 5}},
            }
            for n in range(count)
        },
        "links": {
            f"pipe_{n}": {
                "carrier": "heat",
                "between": ["plant", f"building_number_{n}"],
                "efficiency": 1 / (n + 1),
                "capex": 0.5,
            }
            for n in range(count)
        },
    }


def test_each_building_pays_for_its_own_pipe_and_its_losses():
    results = solve(district(3))
    table = unit_costs(results.case, results.dataset.isel(point=0))
    assert table["per_kwh"].tolist() == pytest.approx([1.5 * (n + 1) + 0.5 for n in range(3)])
    assert table["cost"].sum() == pytest.approx(results.pareto["cost"].item())


def test_the_console_fits_and_has_units(eopt, tmp_path):
    for name, case in (("district", district(12)), ("house", HOUSE)):
        (tmp_path / "case.yaml").write_text(yaml.safe_dump(case))
        printed = eopt("solve", tmp_path / "case.yaml", "--out", tmp_path / name).out
        assert max(len(line) for line in printed.splitlines() if str(tmp_path) not in line) <= 100
    assert {"EUR/year", "kW", "%", "years"} <= set(printed.split())
    assert f"{100 * pd.read_csv(tmp_path / 'house/economics.csv')['irr'].item():.4g}" in printed.split()


def test_bills_stand_apart_and_a_yearly_charge_is_no_month(house, tmp_path, eopt):
    house.save(tmp_path / "out")
    page = bundle_page(tmp_path / "out")
    gas, grid = page.data["money"]["points"][0]["bills"]["accounts"]
    assert (gas["yearly"], grid["yearly"], grid["apart"], len(grid["periods"])) == pytest.approx(
        (0, 1575, 200, 1)
    )
    assert not page.data["indicators"]["self_sufficiency"]["isShown"]
    assert eopt("export", tmp_path / "out", tmp_path / "all.xlsx").code == 0
    sheets = pd.read_excel(tmp_path / "all.xlsx", sheet_name=None)
    assert list(sheets)[:3] == ["flows", "decision", "pareto"]
    assert sheets["economics"]["yearly_saving (EUR/year)"].item() == pytest.approx(3025)
    assert sheets["pareto"]["size.pump (kW)"].item() == pytest.approx(30)


def test_a_warning_of_many_points_stands_once():
    texts = [
        f"Point {n}: tank burns {n + 1}.5 kW in {n + 2} steps, first at 2019-01-0{n + 1} 03:00."
        for n in range(3)
    ]
    other = "Point 1: tank2 burns 1 kW at 2019-01-01 03:00."
    assert once_each([*texts, other]) == [f"{texts[0]} The like holds for points 1, 2.", other]
