import pytest

from tests.support import solve

BOILER = {
    "time": {"steps": 2, "step": 2, "repeat": 100},
    "demands": {"load": {"carrier": "heat", "profile": [10, 40]}},
    "imports": {"supply": {"carrier": "gas", "price": 0.08, "co2": 0.2}},
    "converters": {
        "boiler": {
            "input": "gas",
            "output": "heat",
            "efficiency": 0.8,
            "size": {"max": 99},
            "capex": {"fixed": 500, "per_unit": 200},
        }
    },
}


def test_a_milp_has_prices_and_the_peak_pays_for_the_capacity():
    """Heat costs 0.08 / 0.8. A kW of boiler costs 200 / 20 a year, spread over the peak step's 200 hours."""
    prices = solve(BOILER).dataset["price"].isel(point=0)
    assert list(prices.sel(balance="heat")) == pytest.approx([0.1, 0.1 + 10 / 200])
    assert list(prices.sel(balance="gas")) == pytest.approx([0.08, 0.08])


def test_a_bound_has_the_price_of_abating():
    """Biogas costs 0.04 more and saves 0.2 kg, so one more kg of room saves 0.2."""
    biogas = {"carrier": "gas", "price": 0.12}
    data = solve(BOILER, imports__biogas=biogas, study__bounds={"co2": {"max": 1000}}).dataset
    assert float(data["bound_price"].sel(point=0, bounded="co2")) == pytest.approx(-0.2)


def test_prices_can_be_turned_off():
    assert "price" not in solve(BOILER, study__marginal_prices=False).dataset


def test_a_huge_size_limit_leaves_the_prices_as_they_are():
    """Off the peak, one more kWh of heat takes 2 kWh of gas at 0.1."""
    boiler = {"input": "gas", "output": "heat", "efficiency": 0.5, "min_load": 0.3, "capex": 1}
    case = {
        "demands": {"rooms": {"carrier": "heat", "profile": [50, 60]}},
        "imports": {"supply": {"carrier": "gas", "price": 0.1}},
        "converters": {"boiler": boiler | {"size": {"max": 1e15}}},
    }
    assert solve(case).dataset["price"].sel(point=0, balance="heat")[0] == pytest.approx(0.2)
