"""Rows for days, rows for registers, repeated titles and rising counts."""

import numpy as np
import pandas as pd
import pytest

from energyopt import InputError, load_case
from tests.tables.support import ENERGY, assert_energy, meter, quarters

MIDNIGHT = pd.Timestamp("2023-02-14")


def joined(*rows, separator=";"):
    return "".join(separator.join(map(str, row)) + "\n" for row in rows)


@pytest.mark.parametrize("count", [24, 48, 96])
@pytest.mark.parametrize(
    "slot",
    [
        lambda n, start, end: f"{start:%H:%M}",
        lambda n, start, end: f"{end:%H:%M}",
        lambda n, start, end: f"{start:%H:%M} - {end:%H:%M}",
        lambda n, start, end: f"{end:%I:%M %p}",
        lambda n, start, end: f"{start:%H:%M} Uhr",
        lambda n, start, end: n,
        lambda n, start, end: n - 1,
        lambda n, start, end: f"HH{n:02}",
    ],
)
def test_a_row_for_each_day(tmp_path, count, slot):
    step = pd.Timedelta(days=1) / count
    slots = [slot(n + 1, MIDNIGHT + n * step, MIDNIGHT + (n + 1) * step) for n in range(count)]
    days = [[f"{14 + n}.02.2023", *ENERGY[n * count :][:count], 99] for n in range(2)]
    text = joined(["Werte in kWh"], ["Datum", *slots, "Summe"], *days)
    assert_energy(meter(tmp_path, text, "kWh"), 2 * count, hours=24 / count)


@pytest.mark.parametrize(("first", "lengths"), [("2023-03-25", [48, 46, 48]), ("2023-10-28", [48, 50, 48])])
def test_days_of_numbered_periods_with_flags_and_two_channels(tmp_path, first, lengths):
    rows = [["MPAN", "Type", "Date", *(f"{name} {n}" for n in range(1, 51) for name in ("kWh", "Flag"))]]
    for day, values in zip(
        pd.date_range(first, periods=3), np.split(ENERGY, np.cumsum(lengths)), strict=False
    ):
        for label, factor in (("Export", 0), ("Import", 1)):
            rows.append(
                [10**12, label, f"{day:%Y%m%d}", *(cell for x in values for cell in (factor * x, "A"))]
            )
    case = meter(tmp_path, joined(*rows, separator=","), "Import", "Europe/London")
    assert_energy(case, sum(lengths), first, hours=0.5)


def test_days_whose_unit_has_a_column_of_its_own(tmp_path):
    days = [["0000000000001", "kWh", f"{14 + n}/02/2023", *ENERGY[24 * n :][:24]] for n in range(2)]
    text = joined(["Meter", "Units", "Date", *(f"{hour:02}:00" for hour in range(24))], *days)
    for column in ("kWh", "value"):
        assert_energy(meter(tmp_path, text, column), 48, hours=1)


def test_a_day_with_an_empty_cell_for_the_skipped_hour(tmp_path):
    values = [*ENERGY[:26], "", *ENERGY[26:71]]
    days = [[f"2023-03-{25 + n}", *values[24 * n :][:24]] for n in range(3)]
    text = joined(["date", *(f"{hour}:00" for hour in range(24))], *days)
    assert_energy(meter(tmp_path, text, "value", "Europe/Rome"), 71, "2023-03-25", hours=1)


def test_daily_values_of_24_meters_stay_columns(tmp_path):
    text = joined(
        ["date", *(f"house_{n}" for n in range(1, 25))], *([f"2023-01-0{d}", *range(24)] for d in (1, 2))
    )
    assert meter(tmp_path, text, "house_3").columns["t.house_3"].tolist() == [2, 2]


def by_register(header, row, labels, order=list):
    rows = [row(t, label(t), x if n == 0 else 0.5) for t, x in quarters() for n, label in enumerate(labels)]
    return joined(header, *order(rows))


@pytest.mark.parametrize("order", [list, reversed, lambda rows: rows[1::2] + rows[::2]])
@pytest.mark.parametrize(
    ("header", "row", "labels", "column"),
    [
        (
            ["Du (date)", "De (heure)", "Code EAN", "Registre", "Volume", "Unité"],
            lambda t, label, x: [
                f"{t:%d/%m/%Y}",
                f"{t:%H:%M}",
                10**17,
                label,
                f"{x}".replace(".", ","),
                "kWh",
            ],
            [lambda t: f"Prélèvement {'jour' if 7 <= t.hour < 22 else 'nuit'}", lambda t: "Injection jour"],
            "Prélèvement",
        ),
        (
            ["OBIS", "Zeit", "Wert (kWh)", "Status"],
            lambda t, label, x: [label, t, x, 0],
            [lambda t: "1-1:1.29.0", lambda t: "1-1:2.29.0"],
            "1.29.0",
        ),
        (
            ["Read Value", "Read Type", "Read Date"],
            lambda t, label, x: [x, label, t],
            [lambda t: "Active Import Interval (kWh)", lambda t: "Active Export Interval (kW)"],
            "Import",
        ),
        (
            ["time", "channel", "amount", "uom"],
            lambda t, label, x: [t, label, x, "kWh" if label == 1 else "kvarh"],
            [lambda t: 1, lambda t: 2],
            "1",
        ),
    ],
)
def test_a_row_for_each_register(tmp_path, header, row, labels, column, order):
    assert_energy(meter(tmp_path, by_register(header, row, labels, order), column))


def test_registers_across_the_repeated_hour(tmp_path):
    steps = quarters(292, "2023-10-28", zone="Europe/Brussels")
    rows = [[t.tz_localize(None), label, x] for t, x in steps for label in ("In", "Out")]
    assert_energy(
        meter(tmp_path, joined(["time", "way", "kWh"], *rows), "In", "Europe/Brussels"), 292, "2023-10-28"
    )


@pytest.mark.parametrize(
    ("column", "message"),
    [
        ("Meter", "Meter A and Meter B have a value"),
        ("x", "name the register"),
        ("C", "rows name: Meter A, Meter B"),
    ],
)
def test_registers_that_are_not_told_apart_are_refused(tmp_path, column, message):
    labels = [lambda t: "Meter A", lambda t: "Meter B"]
    with pytest.raises(InputError, match=message):
        meter(tmp_path, by_register(["time", "way", "x"], lambda *cells: cells, labels), column)


def test_a_key_picks_among_several_columns_of_values(tmp_path):
    text = by_register(
        ["time", "way", "a", "b"], lambda *cells: [*cells, 7], [lambda t: "In", lambda t: "Out"]
    )
    with pytest.raises(InputError, match="`value_column`"):
        meter(tmp_path, text, "In")
    assert_energy(meter(tmp_path, text, "In", value_column="a", units={"In": "kWh"}))


def nem12(minutes=15, quality="A"):
    rows = [[100, "NEM12", 202303010000, "A", "B"]]
    for suffix, factor in (("B1", 0), ("E1", 1000)):
        rows.append([200, "NMI0000001", "B1E1", 1, suffix, "N1", 7, "WH", minutes, ""])
        for day in range(2):
            rows += [
                [300, 20230214 + day, *(factor * ENERGY[96 * day :][:96]), quality, "", ""],
                [400, 1, 96, "A"],
            ]
    return joined(*rows, [900], separator=",")


def test_nem12_keeps_market_time_in_sydneys_summer(tmp_path):
    assert_energy(meter(tmp_path, nem12(), "E1", "Australia/Sydney"), start="2023-02-14 01:00")
    for text, message in ((nem12(30), "t.csv:3: .* intervals"), (nem12(quality="N"), "has no value")):
        with pytest.raises(InputError, match=message):
            meter(tmp_path, text, "E1")


@pytest.mark.parametrize("title", [["Data for period starting: {} for 24 hours"], ["Tag", "{}", "Zähler 7"]])
def test_titles_that_repeat_for_each_day(tmp_path, title):
    rows = []
    for time, x in quarters():
        if time == time.normalize():
            rows += [[], [cell.format(time) for cell in title], ["period", "load (kWh)", "quality"]]
        rows.append([f"{time} to {time + pd.Timedelta('15min')}", x, ""])
    assert_energy(meter(tmp_path, joined(*rows)))


def counted(heading, first=5000, factor=1):
    counts = first + factor * np.append(0, ENERGY[:192].cumsum())
    return joined(
        ["time", heading], *([t, f"{x:.2f}"] for (t, _), x in zip(quarters(193), counts, strict=True))
    )


@pytest.mark.parametrize(("heading", "factor"), [("Import kWh", 1), ("Zählerstand [Wh]", 1000)])
@pytest.mark.parametrize("keys", [{}, {"stamps": "end"}], ids=str)
def test_a_rising_energy_is_a_register(tmp_path, heading, factor, keys):
    assert_energy(meter(tmp_path, counted(heading, factor=factor), heading, **keys))


@pytest.mark.parametrize("first", [0, 5000])
def test_a_rising_column_without_a_unit_needs_the_key(tmp_path, first):
    with pytest.raises(InputError, match="`differences`"):
        meter(tmp_path, counted("load", first))
    assert_energy(meter(tmp_path, counted("load", first), differences=True))
    assert_energy(meter(tmp_path, counted("load", first), differences=["load"]))
    assert meter(tmp_path, counted("load", first), differences=False).columns["t.load"][0] == first


def test_a_register_that_is_reset_is_refused_at_its_line(tmp_path):
    with pytest.raises(InputError, match=r"t.csv:4: column load falls"):
        meter(tmp_path, "load\n5\n7\n1\n", differences=True)


def test_monthly_readings_give_each_months_energy(tmp_path):
    for dates in (["2023-01-01", "2023-02-01", "2023-03-01"], ["2022-12-31", "2023-01-31", "2023-02-28"]):
        case = meter(
            tmp_path, joined(["date", "load"], *zip(dates, [100, 844, 2188], strict=True)), differences=True
        )
        assert (case.horizon.stamps[0].month, case.columns["t.load"].tolist()) == (1, [1] * 31 + [2] * 28)


def test_a_resting_register_and_a_price_stay_in_step_with_a_running_one(tmp_path):
    rows = [[t, 900 + 2 * n, 70, n / 100] for n, (t, _) in enumerate(quarters(30, step="h"))]
    (tmp_path / "t.csv").write_text(joined(["time", "a kWh", "b kWh", "price"], *rows))
    site = {
        "series": {"t": tmp_path / "t.csv"},
        "demands": {name: {"carrier": "power", "profile": f"t.{name} kWh"} for name in "ab"},
        "imports": {"grid": {"carrier": "power", "price": "t.price"}},
    }
    columns = [values.tolist() for values in load_case(site).columns.values()]
    assert columns == [[2] * 29, [0] * 29, [n / 100 for n in range(29)]]
