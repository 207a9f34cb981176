import pytest

from energyopt.errors import InputError
from tests.support import best, solve


def oversized(most):
    """A 20 kW boiler costs 20 a year, and serves 10 and 20 kWh for 60. 2 kWh is below its least load, and costs 10."""
    boiler = {
        "input": "gas",
        "output": "heat",
        "efficiency": 0.5,
        "capex": 20,
        "min_load": 0.5,
        "size": {"max": most},
    }
    return {
        "time": {"durations": [1, 1, 1]},
        "demands": {"load": {"carrier": "heat", "profile": [10, 20, 2]}},
        "imports": {"gas": {"carrier": "gas", "price": 1}, "district": {"carrier": "heat", "price": 5}},
        "converters": {"boiler": boiler},
    }


@pytest.mark.parametrize("most", [1e2, 1e5, 1e6, 1e7, 1e8, 1e9, 1e15])
def test_a_huge_size_limit_gives_no_false_optimum(most):
    point = best(oversized(most))
    assert (point["status"], point["cost"]) == ("optimal", pytest.approx(90, rel=1e-4))


def test_highs_claims_no_proof_where_its_tolerances_cannot_give_one():
    results = solve(oversized(1e9), study__engine="highs")
    assert not results.complete
    assert results.pareto["bound"].isna().all()


@pytest.mark.parametrize(
    ("engine", "choice"), [("highs", {}), ("auto", {"min_load": None, "capex": {"fixed": 10, "per_unit": 1}})]
)
def test_a_size_limit_beyond_any_solver_is_an_input_error(engine, choice):
    changes = {f"converters__boiler__{key}": value for key, value in choice.items()}
    with pytest.raises(InputError, match=r"boiler: size\.max is too large"):
        solve(oversized(1e15), study__engine=engine, **changes)
