"""The value of each form of series."""

import numpy as np
import pytest

from energyopt import load_case
from energyopt.errors import InputError


def price(series, **time):
    case = load_case({"time": time, "imports": {"grid": {"carrier": "power", "price": series}}})
    return case.values(case.spec.imports["grid"].price).tolist()


def availability(series, **time):
    case = load_case({"time": time, "generators": {"unit": {"output": "power", "availability": series}}})
    return case.values(case.spec.generators["unit"].availability)


def test_a_tariff_holds_until_the_next_hour_and_wraps_at_midnight():
    assert price({"by_hour": {22: 1, 2: 5}}, steps=24) == [1] * 2 + [5] * 20 + [1] * 2
    assert price({"by_hour": {0: 1, "00:20": 2}}, steps=3, step="20 min") == [1, 2, 2]


def test_a_step_in_which_the_tariff_changes_gets_its_mean():
    """06:00 to 08:00 is half at 1 and half at 3. Two days have 7 of each 24 hours at 1."""
    tariff = {"by_hour": {0: 1, 7: 3}}
    assert price(tariff, step=2, steps=5) == [1, 1, 1, 2, 3]
    assert price(tariff, durations=[48, 1]) == pytest.approx([(7 + 17 * 3) / 24, 1])


def test_tariffs_nest_by_month_weekday_and_hour():
    """29 March 2019 was a Friday, so 1 April was a Monday."""
    winter = {"by_weekday": {"mon": {"by_hour": {0: 1, 12: 2}}, "Saturday": 3}}
    found = price({"by_month": {"oct": winter, 4: "9 EUR/kWh"}}, start="2019-03-29", step=12, steps=8)
    assert found == [1, 2, 3, 3, 3, 3, 9, 9]


def test_a_tariff_follows_the_clock_change_of_the_zone():
    """In Paris 31 March 2019 had no 02:00, so 08:00 is seven steps after midnight."""
    found = price({"by_hour": {0: 0, 8: 1}}, start="2019-03-31", steps=9, zone="Europe/Paris")
    assert found == [0] * 7 + [1] * 2


def test_a_series_can_be_scaled():
    assert price({"scale": "150 %", "series": [2, "4000 EUR/MWh"]}) == [3, 6]


def test_pv():
    """At 800 W/m2 and 25 degrees, Tcell is 38.75: 0.2 x 0.9 x (1 - 0.004 x 13.75) x 0.8 = 0.13608."""
    model = {"model": "pv", "irradiance": [800, -3], "temperature": "77 °F", "efficiency": 0.2}
    model |= {"inverter_efficiency": 0.9, "temperature_coefficient": "0.4 %/K"}
    assert availability(model) == pytest.approx([0.13608, 0])
    assert availability({**model, "power_density": "100 W/m2"}) == pytest.approx([0.1, 0])


def test_solar_thermal():
    """0.8 x 500 - 5 x (45 - 5) = 200 W/m2. At 100 W/m2 the loss is larger than the gain."""
    model = {"model": "solar_thermal", "irradiance": [500, 100], "temperature": 5, "optical_efficiency": 0.8}
    assert availability({**model, "loss_coefficient": 5, "water_temperature": 45}) == pytest.approx([0.2, 0])


def test_wind():
    """Halfway from cut-in to rated speed it gives 0.5^3."""
    model = {"model": "wind", "speed": [2, 7, 12, 26], "cut_in": 3, "rated_speed": 11, "cut_out": "90 km/h"}
    assert availability(model) == pytest.approx([0, 0.125, 1, 0])


def test_heat_pump():
    """From 0 to 35 degrees, half of Carnot's COP is 0.5 x 308.15 / 35. A small or no lift meets the cap."""
    model = {
        "model": "heat_pump",
        "source": [0, 34, 35, 40],
        "sink": 35,
        "carnot_fraction": 0.5,
        "max_cop": 6,
    }
    case = load_case({"converters": {"pump": {"input": "power", "output": "heat", "efficiency": model}}})
    assert case.values(case.spec.converters["pump"].efficiency) == pytest.approx([0.5 * 308.15 / 35, 6, 6, 6])


def test_grid_mix():
    """(0.6 x 1 + 0.2 x 0.5) x (1 - 0.25) = 0.525."""
    fuels = {"coal": {"share": 0.6, "co2": 1}, "gas": {"share": "20 %", "co2": "500 g/kWh"}}
    site = {
        "imports": {
            "grid": {"carrier": "a", "co2": {"model": "grid_mix", "fuels": fuels, "green_share": 0.25}}
        }
    }
    case = load_case(site, {"time.steps": 1})
    assert case.values(case.spec.imports["grid"].co2) == pytest.approx([0.525])
    with pytest.raises(InputError, match=r"add up to 1\.1"):
        load_case(site, {"imports.grid.co2.fuels.gas.share": 0.5})


def test_a_tilted_plane_at_the_equinox():
    """At 45 north the noon sun is 45 degrees from the zenith, and meets a tilt of 45 squarely."""
    plane = {"model": "tilted", "ghi": 800 * np.cos(np.pi / 4), "dni": 800, "dhi": 0, "tilt": 45, "albedo": 0}
    model = {"model": "pv", "efficiency": 1, "irradiance": plane}
    with pytest.raises(InputError, match="needs latitude and longitude and utc_offset"):
        availability(model, steps=1)
    plane |= {"latitude": 45, "longitude": 0, "utc_offset": 0}
    assert availability(model, start="2019-03-21 11:37", steps=1) == pytest.approx([0.8], rel=1e-3)


@pytest.mark.parametrize(
    ("series", "message"),
    [
        ({"by_hour": {24: 1}}, "An hour is from 0 to below 24"),
        ({"by_hour": {8: 1, "08:00": 2}}, "same time twice"),
        ({"by_hour": {}}, "1 or more"),
        ({"by_weekday": {"weekend": 1}}, "A day is one of"),
        ({"by_month": {13: 1}}, "A month is"),
        ({"by_hours": {0: 1}}, r"Did you mean by_hour\?"),
        ({"model": "wnd"}, r"Did you mean wind\?"),
        ({"model": "pv", "irradiance": 1, "efficiency": 0.2}, "another quantity"),
        ([1, 2], "has 2 values, but the case has 3 steps"),
        ([1, "x", 3], "price.1 must be a number"),
        ("meter.load", "names the table meter"),
    ],
)
def test_a_wrong_series_is_refused(series, message):
    with pytest.raises(InputError, match=message):
        price(series, steps=3)
