"""Each case is feasible but for the keys that are named, which the first assertion shows."""

import numpy as np
import pytest

from energyopt import NoSolutionError, load_case
from energyopt.case.schema.case_spec import CaseSpec
from energyopt.methods.diagnosis.keys import Keys
from tests.support import solve

BOILER = {"input": "gas", "output": "heat", "efficiency": 1, "size": 100}
TANK = {"carrier": "heat", "size": 100}


def house(load, boiler=None, shift=False, **more):
    flexible = {"shift": {"share": 0.5, "window": 4}} if shift else {}
    return {
        "demands": {"rooms": {"carrier": "heat", "profile": load, **flexible}},
        "imports": {"supply": {"carrier": "gas", "price": 0.1}},
        "converters": {"boiler": BOILER | (boiler or {})},
        **more,
    }


def with_tank(load, **keys):
    return house(load, storages={"tank": TANK | keys})


def message(case, **changes):
    with pytest.raises(NoSolutionError) as failure:
        solve(case, **changes)
    return str(failure.value)


SELLING = house(
    [10] * 4,
    generators={"sun": {"output": "heat", "availability": 1, "size": 60, "curtail": False}},
    exports={"sale": {"carrier": "heat", "meter": "network"}},
)
SELLING["imports"]["network"] = {"carrier": "heat", "price": 1, "max": 100}
CASES = [
    (house([60, 0, 90, 50], {"min_load": 0.3}), "converters.boiler.min_down", 2, "02:00"),
    (house([0, 60, 0, 0], {"min_load": 0.3}), "converters.boiler.min_up", 2, "02:00"),
    (house([50, 50, 20, 50]), "converters.boiler.min_load", 0.3, "02:00"),
    (house([10, 10, 90, 50]), "converters.boiler.ramp_up", 0.5, "02:00"),
    (house([50, 90, 10, 30]), "converters.boiler.ramp_down", 0.5, "02:00"),
    (house([50, 10, 50, 50]), "converters.boiler.must_run", 0.3, "01:00"),
    (house([50, 50, 50, 90]), "converters.boiler.availability", 0.6, "03:00"),
    (
        house([50, 50, 50, 50], {"min_load": 0.3, "min_up": 2}),
        "converters.boiler.availability",
        [1, 0, 1, 1],
        "01:00",
    ),
    (house([50, 50, 90, 50]), "imports.supply.max", 60, "02:00"),
    (house([50, 50, 90, 50]), "imports.supply.yearly_max", 60, None),
    (with_tank([0, 0, 180, 0]), "storages.tank.max_rate", 0.5, "02:00"),
    (with_tank([0, 0, 180, 0]), "storages.tank.min_level", 0.5, "02:00"),
    (with_tank([0, 0, 0, 180]), "storages.tank.initial", 0.5, "03:00"),
    (with_tank([0, 0, 180, 0]), "storages.tank.power", 50, "02:00"),
    (with_tank([0, 0, 180, 0]), "storages.tank.power", {"size": {"max": 50}, "capex": 1}, "02:00"),
    (with_tank([0, 0, 180, 0]), "storages.tank.max_level", 0.5, "01:00"),
    (with_tank([0, 0, 180, 0], max_rate=1), "storages.tank.availability", [1, 1, 0, 1], "02:00"),
    (with_tank([100] * 4), "storages.tank.drain", [0, 0, 50, 0], "02:00"),
    (with_tank([0] * 4, power=10), "storages.tank.drain", [0, 0, 90, 0], "02:00"),
    (house([60, 0, 60, 0], {"min_load": 0.3}), "converters.boiler.max_starts", 10, None),
    (house([60, 0, 60, 0], {"min_load": 0.3}), "converters.boiler.max_running_hours", 10, None),
    (
        house([50, 150, 0, 50], shift=True),
        "demands.rooms.shift",
        {"share": 0.5, "window": 4, "max": [50, 150, 10, 50]},
        None,
    ),
    (with_tank([0, 0, 180, 0], power={"capex": 1}), "storages.tank.max_rate", 0.5, None),
    (with_tank([0, 0, 180, 0], max_rate=0.9), "storages.tank.power", {"size": {"max": 50}}, None),
    (SELLING, "exports.sale.net", "month", None),
    (SELLING, "exports.sale.from", ["boiler"], "00:00"),
]


@pytest.mark.parametrize(("case", "path", "value", "time"), CASES, ids=[each[1] for each in CASES])
def test_the_key_is_named_with_its_step(case, path, value, time):
    assert solve(case).complete
    text, key = message(case, **{path: value}), path.partition(".")[2]
    assert key in text
    if time:
        assert text.rpartition(key)[2].partition(")")[0].endswith(time)


def test_a_shift_that_is_too_small_is_named():
    assert "rooms.shift" in message(
        house([50, 150, 50, 50]), demands__rooms__shift={"share": 0.1, "window": 4}
    )


def test_what_exists_already_counts_against_a_shared_limit():
    case = house(
        [50] * 4, {"size": {"max": 100}, "existing": 80}, limits={"room": {"sizes": {"boiler": 1}, "max": 60}}
    )
    assert "limits.room allows 60, but the least sizes take 80" in message(case)


def test_a_key_that_is_not_in_the_way_is_not_named():
    text = message(house([60, 0, 90, 50], {"min_load": 0.3, "min_down": 2, "min_up": 1, "ramp_up": 0.9}))
    assert "min_down" in text
    assert "min_up" not in text
    assert "ramp_up" not in text


def test_limits_that_contradict_each_other_are_named():
    """The boiler must go from 0 to 90 % in one hour."""
    keys = {"availability": [1, 0, 1, 1], "must_run": [0, 0, 0.9, 0], "ramp_up": 0.5}
    text = message(house([50] * 4, keys))
    assert "whatever is supplied or demanded" in text
    assert all(f"boiler.{key} (at" in text for key in keys)


def test_a_rest_that_is_too_long_is_found_late_in_a_long_horizon():
    """Step 700 is 30 January, 04:00."""
    load = np.full(1000, 60.0)
    load[700] = 0
    text = message(house(load.tolist(), {"min_load": 0.3, "min_down": 2}), study__engine="highs")
    assert text.partition("boiler.min_down")[2].partition(")")[0].endswith("01-30 05:00")


def test_a_size_for_the_peak_that_is_too_large_weeks_later():
    load = np.full(1000, 60.0)
    load[[10, 700]] = 100, 20
    keys = {"min_load": 0.3, "min_up": 2, "size": {"max": 200}, "capex": 1}
    text = message(house(load.tolist(), keys), study__engine="highs")
    assert text.partition("boiler.min_load")[2].partition(")")[0].endswith("01-30 04:00")


def test_a_components_name_may_hold_dots():
    boiler = load_case(house([50] * 4)).spec.converters["boiler"]
    keys = Keys(CaseSpec(converters={"plant": boiler, "plant.boiler": boiler}))
    assert keys.split("plant.boiler.min_down.0") == ("plant.boiler", "min_down")
    assert keys.split("plant.min_down") == ("plant", "min_down")
