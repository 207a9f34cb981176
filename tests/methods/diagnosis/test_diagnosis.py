import pytest

from energyopt import NoSolutionError
from tests.support import solve

SITE = {
    "demands": {"load": {"carrier": "heat", "profile": [50, 130, 80, 160]}},
    "imports": {"supply": {"carrier": "gas", "price": 0.1, "co2": 0.2}},
    "converters": {
        "boiler": {"input": "gas", "output": "heat", "efficiency": 1, "size": {"max": 200}, "capex": 10}
    },
}
ENGINES = ["highs", "stepwise", "benders", "local-search"]


def message(**changes):
    with pytest.raises(NoSolutionError) as failure:
        solve(SITE, **changes)
    return str(failure.value)


@pytest.mark.parametrize("engine", ENGINES)
def test_a_shortfall_names_the_carrier_the_time_the_amount_and_the_limit(engine):
    text = message(converters__boiler__size={"max": 100}, study__engine=engine)
    assert text.startswith("Infeasible: heat falls short in 2 steps, first at ")
    assert "-01-01 01:00, by up to 60 kW." in text
    assert "At their size limit then: boiler (max 100)." in text


def test_an_import_limit_is_named():
    assert "supply.max" in message(imports__supply__max=120)


def test_a_yearly_cap_is_named():
    assert "supply.yearly_max" in message(imports__supply__yearly_max=1000)


def test_a_surplus_says_how_to_get_rid_of_it():
    sun = {"output": "heat", "availability": 1, "size": 60, "curtail": False}
    text = message(generators__sun=sun)
    assert "heat is in surplus in 1 step" in text
    assert "by up to 10 kW" in text
    assert "sun (fixed at 60)" in text
    assert "curtail" in text


def test_a_least_load_is_named():
    assert "boiler.min_load" in message(converters__boiler__size=200, converters__boiler__min_load=0.3)


def test_a_carrier_that_nothing_supplies_falls_short():
    assert "cold falls short in 4 steps" in message(demands__cooling={"carrier": "cold", "profile": 5})


def test_sizes_that_do_not_fit_a_shared_limit():
    text = message(
        converters__boiler__size={"min": 170, "max": 200},
        limits={"room": {"sizes": {"boiler": 2}, "max": 300}},
    )
    assert "limits.room allows 300, but the least sizes take 340" in text


@pytest.mark.parametrize("engine", ENGINES)
def test_a_bound_out_of_reach_says_what_can_be_reached(engine):
    """The mean load is 105 kW: 105 x 8760 x 0.2 kg."""
    text = message(study={"engine": engine, "bounds": {"co2": {"max": 1000}}})
    assert text == "Infeasible: co2 must be at most 1,000, but the least that can be reached is 183,960."


def test_bounds_that_conflict_say_what_each_leaves_the_other():
    bounds = {"co2": {"max": 0}, "opex": {"max": 100_000}}
    text = message(imports__biogas={"carrier": "gas", "price": 0.2}, study__bounds=bounds)
    assert (
        "opex must be at most 100,000, but the least that can be reached within the bounds on co2 is 183,960"
        in text
    )


@pytest.mark.parametrize("engine", ENGINES)
def test_selling_above_the_buying_price_names_the_loop(engine):
    text = message(exports__resale={"carrier": "gas", "price": [0, 0, 0.2, 0]}, study__engine=engine)
    assert text.startswith(
        "Unbounded: cost improves without limit by buying from supply, selling to resale, in 1 step"
    )


@pytest.mark.parametrize("engine", ENGINES)
def test_a_profitable_size_without_a_limit_is_named(engine):
    text = message(
        exports__network={"carrier": "heat", "price": 1}, converters__boiler__size=None, study__engine=engine
    )
    assert "Give a size.max to boiler" in text
