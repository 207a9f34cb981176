"""`eopt compare` on a site with a known front.

10 kW all year are 87,600 kWh. Coal costs 0.1 and emits 0.5; solar costs 0.3 a kWh, as 2,628 a kW and year.
"""

import json

import pytest

from energyopt.analysis.comparison import Comparison
from tests.support import solve

CASE = {
    "demands": {"load": {"carrier": "power", "profile": [10, 10]}},
    "imports": {"coal": {"carrier": "power", "price": 0.1, "co2": 0.5}},
    "generators": {"solar": {"output": "power", "availability": 1, "fixed_om": 2628}},
    "study": {"objectives": ["cost", "co2"], "points": 3, "engine": "highs"},
}


@pytest.fixture(scope="module")
def bundles(tmp_path_factory):
    folder = tmp_path_factory.mktemp("bundles")
    solve(CASE).save(folder / "base")
    solve(CASE, demands__load__profile=[11, 11]).save(folder / "larger")
    solve(CASE, study__points=2).save(folder / "ends")
    solve(CASE, study__objectives=["cost"]).save(folder / "single")
    return folder


def test_a_tenth_more_demand_is_a_tenth_more_of_everything(eopt, bundles):
    ending = eopt("compare", bundles / "base", bundles / "larger", "--json")
    found = json.loads(ending.out)
    assert (ending.code, found["drift"]) == (0, [])
    assert found["summary"]["max_error"] == pytest.approx(0.1)
    assert found["summary"]["mean_error"] == pytest.approx(0.1 * 5 / 6)  # The clean end emits 0 in both.
    assert [row["second"] for row in found["sizes"]] == pytest.approx([0, 5.5, 11], abs=1e-5)
    load = found["dispatch"][0]
    assert [load[key] for key in ("first", "second", "max_change", "close_steps")] == pytest.approx(
        [-87600, -96360, 1, 0]
    )


def test_hypervolume_is_a_share_of_the_box_around_both():
    """Scaled, the points are (0, 1), (0.5, 0.5) and (1, 0), and the box reaches to 1.1."""
    fronts = Comparison(solve(CASE), solve(CASE, study__points=2)).fronts.set_index("measure")
    ends = 1.1**2 - 1
    assert fronts.loc["hypervolume", ["first", "second"]].tolist() == pytest.approx(
        [(ends + 0.25) / 1.21, ends / 1.21], rel=1e-5
    )


@pytest.mark.parametrize(
    ("other", "tolerance", "code", "message"),
    [
        ("base", 0, 0, ""),
        ("larger", 0.11, 0, ""),
        ("larger", 0.09, 1, "Point 0: cost changed from 8760"),
        ("ends", 0.5, 1, "The number of points changed from 3 to 2."),
        ("single", 0.5, 2, "one optimises cost, co2, and the other cost"),
        ("absent", 0.5, 2, "is not a result bundle"),
        ("base", "nan", 2, "--tolerance"),
    ],
)
def test_drift(eopt, bundles, other, tolerance, code, message):
    ending = eopt("compare", bundles / "base", bundles / other, "--tolerance", tolerance)
    assert ending.code == code
    assert message in ending.err


def test_fronts_of_other_lengths_pair_by_nearness():
    sizes = Comparison(solve(CASE), solve(CASE, study__points=2)).sizes
    assert sizes["first_point"].tolist() == [0, 2]


def test_a_technology_that_only_one_has_is_drift():
    spare = {"output": "power", "availability": 1, "fixed_om": 9999}
    drift = Comparison(solve(CASE), solve(CASE, generators__spare=spare)).drift(0.5)
    assert drift == ["Only one of the results has the size of spare."]


def test_other_steps_compare_by_yearly_energy_alone():
    dispatch = Comparison(solve(CASE), solve(CASE, demands__load__profile=[10, 10, 10])).dispatch
    assert dispatch["second"].tolist() == pytest.approx(dispatch["first"].tolist(), abs=1e-2)
    assert dispatch["max_change"].isna().all()
