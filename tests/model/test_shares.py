"""`self_sufficiency`, and the warnings where `renewable_share` misleads."""

from pytest import approx

from tests.model.tiny import GRID, sun, tiny
from tests.support import best, solve

BATTERY = {
    "carrier": "power",
    "capex": 300,
    "size": {"max": 500},
    "charge_efficiency": 0.9,
    "discharge_efficiency": 0.9,
}
NIGHT = tiny(
    [0, 80],
    imports={"grid": {**GRID, "price": 0.2}},
    generators={"pv": sun([1, 0], 200)},
    storages={"battery": BATTERY},
)
HEATED = tiny(
    0,
    demands={"load": {"carrier": "heat", "profile": [30]}},
    converters={"pump": {"input": "power", "output": "heat", "efficiency": 3, "size": 30}},
    generators={"pv": sun(1, 10)},
)


def doubts(results):
    return " ".join(each for each in results.warnings if "self_sufficiency" in each)


def test_losses_cannot_raise_self_sufficiency():
    """The night's 80 kWh must come out of the battery."""
    results = solve(NIGHT, study__bounds={"self_sufficiency": {"min": 100}})
    assert (results.pareto["size.battery"][0], doubts(results)) == (approx(80 / 0.9), "")


def test_a_share_that_is_raised_by_losses_is_warned_of():
    assert "losses of battery" in doubts(solve(NIGHT, study__bounds={"renewable_share": {"min": 100}}))
    assert "more than all demand" in doubts(solve(NIGHT, study__objectives=["renewable_share"]))


def test_a_heat_pump_is_warned_of_only_where_the_study_uses_the_share():
    """10 kW of sun make all 30 kW of heat."""
    results = solve(HEATED)
    assert results.pareto[["renewable_share", "self_sufficiency"]].iloc[0].tolist() == approx([100 / 3, 100])
    assert doubts(results) == ""
    assert "power that pump takes" in doubts(solve(HEATED, study__objectives=["renewable_share"]))


def test_an_honest_share_is_not_warned_of():
    assert doubts(solve(tiny([10], generators={"pv": sun(4)}), study__objectives=["renewable_share"])) == ""


def test_an_own_indicator_keeps_the_name():
    assert best(HEATED, indicators={"self_sufficiency": {"flows": {"pv.output": 2}}})[
        "self_sufficiency"
    ] == approx(20)
