"""Stamps as meters log them: at each change, a little late, with a change of interval, or as bare digits."""

import numpy as np
import pandas as pd
import pytest

from energyopt import InputError
from tests.tables.support import ENERGY, assert_energy, meter, quarters

MIDNIGHT = pd.Timestamp("2023-02-14")
MINUTES = [0, 7, 30, 41, 60, 62, 75, 109, 120, 150, 163, 190]


def table(heading, rows):
    return f"{heading}\n" + "".join(",".join(map(str, row)) + "\n" for row in rows)


def logged(heading, values):
    times = MIDNIGHT + pd.to_timedelta(MINUTES, unit="min")
    return table(f"time,{heading}", zip(times, values, strict=True))


def power(case):
    (values,) = case.columns.values()
    return values.tolist()


def test_a_count_rises_evenly_between_its_readings(tmp_path):
    """The count is 103 at 01:00 and 108 at 02:00. At 03:00 it is 17/27 of the way from 110 to 137."""
    counts = [100, 101, 102, 102, 103, 104, 105, 106, 108, 109, 110, 137]
    case = meter(tmp_path, logged("load (kWh)", counts), differences=True)
    assert power(case) == pytest.approx([3, 5, 19])
    assert "The longest pause is 34 min" in case.warnings[0]


@pytest.mark.parametrize(
    ("unit", "stamps", "expected"),
    [
        ("kW", "start", [6 * 23 / 60, 12 * 11 / 60, 3 * 17 / 60]),
        ("kW", "end", [6 * 7 / 60, 12 * 34 / 60, 3 * 13 / 60]),
        ("kWh", "start", [6, 12, 3 * 17 / 27]),
        ("kWh", "end", [6, 12, 3]),
    ],
)
def test_any_other_reading_holds_for_its_own_time(tmp_path, unit, stamps, expected):
    text = logged(f"load ({unit})", [0, 6, 0, 0, 0, 0, 0, 12, 0, 0, 3, 0])
    assert power(meter(tmp_path, text, stamps=stamps)) == pytest.approx(expected)


def test_a_log_by_the_local_clock_through_the_repeated_hour(tmp_path):
    minutes = np.append(0, np.cumsum(np.resize([7, 11, 19, 29], 24)))
    times = pd.Timestamp("2023-10-29", tz="Europe/Berlin") + pd.to_timedelta(minutes, unit="min")
    text = table("time,load (kWh)", zip(times.tz_localize(None), 500 + minutes / 30, strict=True))
    assert power(meter(tmp_path, text, zone="Europe/Berlin", differences=True)) == pytest.approx([2] * 6)


def test_a_log_of_two_meters_is_refused(tmp_path):
    text = logged("load (kW)", range(12))
    later = table("", ((MIDNIGHT + pd.Timedelta(minutes=3 + each), 1) for each in MINUTES))
    with pytest.raises(InputError, match="go back here"):
        meter(tmp_path, text + later.lstrip())


def test_stamps_that_are_seconds_late_are_rounded(tmp_path):
    rows = [(t + pd.Timedelta(seconds=int(100 * x) % 9 - 2), x) for t, x in quarters()]
    assert_energy(meter(tmp_path, table("time,load (kWh)", rows)))


@pytest.mark.parametrize("stamps", ["start", "end"])
@pytest.mark.parametrize("minutes", [[60] * 24 + [15] * 96, [30] * 6 + [45] * 44])
@pytest.mark.parametrize("kind", ["kW", "kWh", "count"])
def test_a_change_of_interval_keeps_each_rows_power(tmp_path, stamps, minutes, kind):
    edges = MIDNIGHT + pd.to_timedelta(np.append(0, np.cumsum(minutes)), unit="min")
    kw = ENERGY[: len(minutes)]
    values = kw if kind == "kW" else kw * minutes / 60
    rows = zip(edges[1:] if stamps == "end" else edges, values, strict=False)
    if kind == "count":
        rows = zip(edges, np.append(0, values.cumsum()) + 500, strict=True)
    text = table(f"time,load ({'kW' if kind == 'kW' else 'kWh'})", rows)
    case = meter(tmp_path, text, stamps=stamps, fill="linear")
    assert power(case) == pytest.approx(np.repeat(kw, np.array(minutes) // 15))
    assert case.horizon.clock[0] == MIDNIGHT


@pytest.mark.parametrize(
    ("heading", "form", "order"),
    [
        ("date,time", "%d%m%Y,%H:%M", "dmy"),
        ("date,time", "%m%d%Y,%H:%M", "mdy"),
        ("date,time", "%y%m%d,%H:%M", "ymd"),
        ("when", "%d%m%Y %H:%M", "dmy"),
        ("stamp", "%d%m%Y%H%M", "dmy"),
        ("date (DDMMYYYY),time", "%d%m%Y,%H:%M", None),
        ("MM.DD.YYYY hh:mm", "%m.%d.%Y %H:%M", None),
    ],
)
def test_dates_whose_order_is_given(tmp_path, heading, form, order):
    rows = [(t.strftime(form).lstrip("0"), x) for t, x in quarters(start="2023-07-09")]
    case = meter(tmp_path, table(f"{heading},load (kWh)", rows), **({"date_order": order} if order else {}))
    assert_energy(case, start="2023-07-09")


@pytest.mark.parametrize(("heading", "form"), [("date,time", "%d%m%Y,%H:%M"), ("time", "%d%m%Y %H:%M")])
def test_digits_without_an_order_name_the_key(tmp_path, heading, form):
    with pytest.raises(InputError, match="date_order"):
        meter(tmp_path, table(f"{heading},load (kWh)", [(t.strftime(form), x) for t, x in quarters()]))


def test_ranges_of_whole_hours_through_the_end_of_summer_time(tmp_path):
    hours = quarters(49, "2023-10-28", "h", "Europe/Oslo")
    rows = [(f"{t:%Y-%m-%d Kl. %H}-{t + pd.Timedelta(hours=1):%H}", x) for t, x in hours]
    assert_energy(meter(tmp_path, table("time,load", rows), zone="Europe/Oslo"), 49, "2023-10-28", hours=1)


def test_a_total_needs_no_label(tmp_path):
    text, total = table("time,load (kWh)", quarters()), f",{ENERGY[:192].sum():.1f}\n"
    for last in (total, "\n" + total, f"{total},{ENERGY[:192].mean():.2f}\n"):
        assert_energy(meter(tmp_path, text + last))
    with pytest.raises(InputError, match=r"t.csv:194: .* not a date"):
        meter(tmp_path, text + ",2.5\n")
    undated = meter(tmp_path, table("load", zip(ENERGY[:192], strict=True)) + total[1:])
    assert power(undated) == pytest.approx(ENERGY[:192])
    assert "t.csv:194 is the sum" in undated.warnings[0]
