"""The keys that state the present, in ordinary solves."""

import pytest

import energyopt
from energyopt.case.derived.editing import edited
from energyopt.errors import InputError
from energyopt.results.verification import check_point
from tests.methods.operation.test_rolling import ENGINE, site
from tests.support import solve

BATTERY = {"carrier": "power", "size": 20}
PEAK, TIERS = (
    {"per": "month", "price": 5},
    {"per": "month", "blocks": [{"up_to": 15, "price": 1}, {"price": 4}]},
)
FALLING = {"per": "month", "blocks": [{"up_to": 50, "price": 3}, {"price": 0.5}]}


def plain(price, **changes):
    return site(10, price, fuel=2, study={"gap": 0}), {
        key.replace("__", "."): value for key, value in changes.items()
    }


def unit(price, initial, **keys):
    return plain(price, converters__engine=ENGINE | keys | {"initial": initial})


CASES = {
    "on for one of three hours": (unit(0, {"state": "on", "hours": 1}, min_load=1, min_up=3), 2 * 20),
    "on for long enough": (unit(0, {"state": "on", "hours": 3}, min_load=1, min_up=3), 0),
    "off for half an hour": (
        unit(5, {"state": "off", "hours": "30 min"}, min_load=1, min_down=2),
        2 * 50 + 2 * 20,
    ),
    "ramping down": (unit(0, {"state": "on", "output": 8}, ramp_down=0.25), 2 * (5.5 + 3 + 0.5)),
    "ramping up": (unit(5, {"state": "on", "output": 5}, min_load=0.5, ramp_up=0.2), 2 * 36 + 5 * 4),
    "one of two modules": (
        unit(
            0,
            {"state": "on", "hours": 1, "output": 5},
            min_load=1,
            min_up=2,
            size={"min": 10, "max": 10, "module": 5},
        ),
        10,
    ),
    "not built, so not on": (unit(0, {"state": "on", "hours": 1}, min_load=1, min_up=3, size={"max": 10}), 0),
    "kWh in store": (plain(1, storages__battery=BATTERY | {"initial": "0.015 MWh", "final": "free"}), 25),
    "kWh to be there again": (plain(1, storages__battery=BATTERY | {"initial": "15 kWh"}), 40),
    "a last share": (plain(1, storages__battery=BATTERY | {"initial": "15 kWh", "final": 0.5}), 35),
    "last kWh": (plain(1, storages__battery=BATTERY | {"initial": 0, "final": "4 kWh"}), 44),
    "a store large enough for its kWh": (
        plain(
            1,
            storages__battery=BATTERY
            | {"size": {"max": 20}, "fixed_om": 2, "initial": "15 kWh", "final": "free"},
        ),
        25 + 30,
    ),
    "a peak so far": (plain(1, imports__grid__peak_charge=PEAK | {"so_far": 6}), 6 * 5 + 24 + 16 * 2),
    "a peak of the first month only": (
        plain(1, imports__grid__peak_charge=PEAK | {"so_far": 6}, time__start="2019-01-31 22:00"),
        6 * 5 + 12 + 28 * 2,
    ),
    "a peak outside its hours": (
        plain(
            1,
            imports__grid__peak_charge=PEAK | {"so_far": 6, "when": [0, 0, 1, 1], "ratchet": {"share": 0.5}},
            time__start="2019-01-31 22:00",
        ),
        (6 + 3) * 5 + 26 + 14 * 2,
    ),
    "kWh so far": (plain(0, imports__grid__tiers=TIERS | {"so_far": 12}), 15 + 37 * 2),
    "kWh so far before a cheaper block": (
        plain(0, imports__grid__tiers=FALLING | {"so_far": 45}),
        50 * 3 + 35 * 0.5,
    ),
}


@pytest.mark.parametrize("name", CASES)
def test_derived_costs(name):
    (case, changes), cost = CASES[name]
    assert energyopt.solve(energyopt.load_case(case, changes)).pareto["cost"].item() == pytest.approx(
        cost, abs=1e-6
    )


@pytest.mark.parametrize(
    ("name", "key", "value", "fault"),
    [
        ("on for one of three hours", "converters.engine.initial.hours", 0.5, "stops before its min_up"),
        ("off for half an hour", "converters.engine.min_down", 3, "starts before its min_down"),
        ("ramping down", "converters.engine.initial.output", 9, "exceeds its ramp_down"),
        ("a last share", "storages.battery.final", 0.6, "below its final level"),
        ("kWh in store", "storages.battery.initial", "14 kWh", "a level that its flows do not give"),
        ("a peak so far", "imports.grid.peak_charge.so_far", 7, "opex"),
        ("kWh so far", "imports.grid.tiers.so_far", 13, "opex"),
    ],
)
def test_verification_sees_another_present(name, key, value, fault):
    results = energyopt.solve(energyopt.load_case(*CASES[name][0]))
    faults = check_point(
        edited(results.case, {tuple(key.split(".")): value}), results.dataset.isel(point=0, drop=True)
    )
    assert fault in " ".join(faults)


def test_a_peak_so_far_is_that_of_the_first_real_month_with_typical_days():
    """January pays for 14 kW, and February for 10."""
    case = {
        "time": {"steps": 48, "repeat": 1, "start": "2019-01-31", "typical_days": {"count": 1}},
        "demands": {"load": {"carrier": "power", "profile": 10}},
        "imports": {"grid": {"carrier": "power", "peak_charge": PEAK | {"so_far": 14}}},
    }
    assert solve(case).pareto[["cost", "full_year.cost"]].iloc[0].tolist() == pytest.approx([120, 120])


@pytest.mark.parametrize(
    ("given", "message"),
    [
        (unit(0, {"state": "off", "output": 3}, min_up=2), "is off, and so cannot have an output"),
        (unit(0, {"state": "on", "output": 11}, min_up=2), "more than the size of 10"),
        (unit(0, {"state": "on", "output": 3}, min_up=2, min_load=0.5), "below the least load of 5"),
        (unit(0, {"state": "on", "output": 3}, min_up=2, size={"max": 10}), "needs a fixed size"),
        (plain(1, storages__battery=BATTERY | {"initial": "21 kWh"}), "more than the 20 kWh"),
        (plain(1, storages__battery=BATTERY | {"initial": 15}), "write its unit: `15 kWh`"),
        (plain(1, storages__battery=BATTERY | {"initial": "15 kW"}), "does not convert to kWh"),
        (
            plain(1, storages__battery=BATTERY | {"final": 0.9, "max_level": 0.8}),
            "above the last step's max_level",
        ),
        (
            plain(
                1,
                imports__grid__peak_charge=PEAK | {"so_far": 6},
                pathway__years=[2030],
                economics__horizon=5,
            ),
            "so_far cannot go with a pathway",
        ),
    ],
)
def test_refusals(given, message):
    with pytest.raises(InputError, match=message):
        energyopt.load_case(*given)
