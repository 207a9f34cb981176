import pytest

import energyopt
from energyopt import InputError, load_case
from energyopt.engines.benders.engine import BendersEngine
from energyopt.engines.highs.engine import HighsEngine
from energyopt.engines.query import Context, Query, Range
from energyopt.model.assembly import compile_case
from tests.engines.random_cases import Draw, assert_agrees_with_highs
from tests.support import ROOT, best, solve


@pytest.mark.parametrize("seed", range(14))
def test_agrees_with_highs_and_never_overstates_its_bound(seed):
    draw = Draw(seed)
    assert_agrees_with_highs(BendersEngine, draw.site_with_storage(), draw)


@pytest.mark.parametrize("seed", range(100, 104))
def test_a_bound_on_cost_with_another_objective(seed):
    case = Draw(seed, steps=6).site_with_storage()
    case["imports"] = {
        "grid": {"carrier": "electricity", "price": 0.3, "co2": 0.5},
        "gas": {"carrier": "gas", "co2": 0.2},
    }
    case["imports"]["district"] = {"carrier": "heat", "price": 0.3, "co2": 0.1}
    case["exports"] = {name: {"carrier": name} for name in ("heat", "electricity")}
    case.pop("limits", None)
    problem = compile_case(load_case(case)).problem
    cheapest = HighsEngine(problem).solve(Query({"cost": 1}), Context())
    query = Query({"co2": 1}, {"cost": Range(high=1.1 * cheapest.value)}, gap=1e-6)
    exact, found = (engine(problem).solve(query, Context()) for engine in (HighsEngine, BendersEngine))
    assert found.value == pytest.approx(exact.value, rel=3e-6)
    assert found.bound <= exact.value * (1 + 1e-7)


def test_three_objectives_give_the_payoff_table_of_mavrotas():
    """Mavrotas (2009), section 5."""
    results = solve(ROOT / "configs/mavrotas.yaml", study__engine="benders", study__gap=1e-7)
    found = results.pareto[results.case.spec.study.objectives].to_numpy()
    for row in [(3_075_000, 62_460, 33_000), (3_855_000, 45_180, 37_000), (3_225_000, 55_260, 23_000)]:
        assert any(point == pytest.approx(row, rel=1e-4) for point in found)


def test_a_case_with_part_load_is_refused_with_the_reason():
    with pytest.raises(InputError, match=r"benders does not fit.*chp.piece is an integer in each step"):
        best(ROOT / "configs/nantes.yaml", time__steps=2, study__engine="benders")


def test_the_steep_end_of_a_front_leaves_no_size_idle():
    """Nothing is optimal with a boiler or a substation above its own peak. A false bound would allow that."""
    case = energyopt.load_case(
        ROOT / "configs/baden.yaml", {"time.step": 24, "demands.power.shift": None, "study.points": 2}
    )
    end = energyopt.solve(case).dataset.isel(point=-1)
    for name in ("substation", "gas_boiler"):
        peak = float(end["flow"].sel(port=f"{name}.output").max())
        assert float(end["size"].sel(technology=name)) <= peak + 0.02 * max(peak, 500)


def test_power_laws_are_followed_without_further_pieces_and_give_the_front_of_highs():
    case = Draw(3, steps=6).site_with_storage()
    case["converters"].pop("pump", None)
    for name, cost in (("boiler", 2000), ("chp", 12_000)):
        law = {"reference_cost": cost, "reference_size": 10, "exponent": 0.7}
        case["converters"][name] |= {"size": {"max": 400}, "capex": law}
    case["study"] = {"objectives": ["cost", "co2"], "points": 4}
    found = solve(case, study__engine="benders")
    assert found.complete
    assert not any(each.capex.breakpoints for each in found.case.spec.converters.values())
    for _, point in found.pareto.iterrows():
        exact = best(
            case,
            study={"engine": "highs", "gap": 1e-6, "bounds": {"co2": {"max": point["co2"] * (1 + 1e-9)}}},
        )
        assert point["bound"] <= exact["cost"] * (1 + 1e-6)
        assert point["cost"] <= exact["cost"] * (1 + 1.1e-4)
