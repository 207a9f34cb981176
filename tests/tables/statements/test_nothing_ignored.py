"""A zone, unit or currency that a file states is used or refused. Where it states none, the reading is named."""

import numpy as np
import openpyxl
import pandas as pd
import pytest

from energyopt import InputError, load_case
from tests.tables.support import ENERGY, assert_energy, meter, quarters

HOURS = quarters(48, step="h")


def priced(folder, head, column="price", currency="EUR", factor=10, more="", **keys):
    (folder / "t.csv").write_text(head + "\n" + "".join(f"{t},{factor * x:g}{more}\n" for t, x in HOURS))
    return load_case(
        {
            "series": {"t": {"path": folder / "t.csv", **keys}},
            "economics": {"currency": currency},
            "demands": {"site": {"carrier": "power", "profile": 1}},
            "imports": {"grid": {"carrier": "power", "price": f"t.{column}"}},
        }
    )


@pytest.mark.parametrize(
    ("head", "start"),
    [
        *(
            (f"{name},load kWh", "01:00")
            for name in ("HourUTC", "Minutes5UTC", "utctime", "TIMEGMT", "timeUtc")
        ),
        ("UTCTimestamp,load kWh", "01:00"),
        ("time,load\nUTC,kWh", "01:00"),
        ("time,load kWh\n[UTC],", "01:00"),
        ("Time (Z),load kWh", "01:00"),
        ("time_est,load kWh", "06:00"),
        ("DateTimeEET,load kWh", "-1:00"),
        ("Dutch time,load kWh", "00:00"),
    ],
)
def test_a_zone_in_the_header(tmp_path, head, start):
    text = head + "\n" + "".join(f"{t},{x}\n" for t, x in quarters())
    first = pd.Timestamp("2023-02-14") + pd.Timedelta(hours=int(start[:2]))
    assert_energy(
        meter(tmp_path, text, zone="Europe/Berlin", column=head.split("\n")[0].split(",")[1]), start=first
    )


@pytest.mark.parametrize(
    "head",
    [
        'time,price\n,"Preis (EUR/MWh, EUR/tCO2)"',
        'time,price\n,"Price (EUR/tCO2, EUR/MWh)"',
        "time,price\n,Analog\n,mean\nYYYY-MM-DD hh:mm,[EUR/MWh]",
        "time,price\uff08EUR/MWh\uff09",
        "time,price\u3010EUR/MWh\u3011",
    ],
)
def test_a_unit_anywhere_in_the_header(tmp_path, head):
    case = priced(tmp_path, head)
    np.testing.assert_allclose(case.columns["t.price"], ENERGY[:48] / 100)
    assert not case.warnings


@pytest.mark.parametrize(
    ("head", "column", "more"),
    [
        ("time,SpotDKK", "SpotDKK", ""),
        ("time,price_dkk", "price_dkk", ""),
        ("time,price (DKK)", "price", ""),
        ("All prices in DKK\ntime,price", "price", ""),
        ("time,price,Currency", "price", ",DKK"),
    ],
)
def test_a_currency_without_an_energy(tmp_path, head, column, more):
    (values,) = priced(tmp_path, head, column, "DKK", 0.5, more).columns.values()
    np.testing.assert_allclose(values, ENERGY[:48] / 2)
    with pytest.raises(InputError, match="DKK is not the case's currency"):
        priced(tmp_path, head, column, "EUR", 0.1, more)
    with pytest.raises(InputError, match=r"too much for a kWh.*units.*DKK/MWh"):
        priced(tmp_path, head, column, "DKK", 100, more)
    (values,) = priced(tmp_path, head, column, "DKK", 100, more, units={column: "DKK/MWh"}).columns.values()
    np.testing.assert_allclose(values, ENERGY[:48] / 10)


@pytest.mark.parametrize(("currency", "usual"), [("EUR", 0.02), ("SEK", 0.2), ("JPY", 4), ("KRW", 30)])
def test_a_price_a_thousand_times_the_usual_is_warned_of(tmp_path, currency, usual):
    assert not priced(tmp_path, "time,price", currency=currency, factor=usual).warnings
    warnings = priced(tmp_path, "time,price", currency=currency, factor=1000 * usual).warnings
    assert f"units: {{price: {currency}/MWh}}" in " ".join(warnings)


def test_kw_or_kwh_is_asked_only_where_they_differ(tmp_path):
    text = "time,load\n" + "".join(f"{t},{x}\n" for t, x in quarters())
    (warning,) = meter(tmp_path, text).warnings
    assert "read as kW" in warning
    assert "units: {load: kWh}" in warning
    assert_energy(meter(tmp_path, text, units={"load": "kWh"}))
    assert not meter(tmp_path, "time,load\n" + "".join(f"{t},{x}\n" for t, x in HOURS)).warnings


@pytest.mark.parametrize("form", ["workbook", "semicolons"])
def test_a_weather_service_is_known_in_any_form(tmp_path, form):
    """Open-Meteo's radiation is that of the hour before: 10.5 at 01:00 UTC is for 01:00 to 02:00 in Berlin."""
    rows = [
        ["latitude", "longitude", "elevation", "utc_offset_seconds", "timezone"],
        [50.1, 8.7, 99, 0, "GMT"],
        [],
    ]
    rows += [["time", "shortwave_radiation (W/m²)"]]
    rows += [[t.to_pydatetime(), 10.5 * t.hour] for t, _ in HOURS]
    if form == "workbook":
        book = openpyxl.Workbook()
        for row in rows:
            book.active.append(row)
        book.save(tmp_path / "w")
    else:
        (tmp_path / "w").write_text("".join(";".join(map(str, row)).replace(".", ",") + "\n" for row in rows))
    panels = {"output": "power", "availability": {"model": "pv", "efficiency": 0.2, "irradiance": "w.ghi"}}
    case = load_case(
        {"series": {"w": tmp_path / "w"}, "time": {"zone": "Europe/Berlin"}, "generators": {"pv": panels}}
    )
    assert (case.horizon.clock[0], case.columns["w.ghi"][0]) == (pd.Timestamp("2023-02-14 01:00"), 10.5)


def test_a_plants_output_is_divided_by_the_size_in_its_title(tmp_path):
    def load(title):
        months = "".join(f",{month},0\n" for month in ("Jan", "Feb", "Mar", "Apr"))
        rows = "".join(f"1,1,{hour},{100 * hour}\n" for hour in range(24))
        (tmp_path / "t.csv").write_text(f"{title}\nLoss (%),\n{months}\nMonth,Day,Hour,Output (W)\n{rows}")
        panels = {"output": "power", "size": 5, "availability": "t.Output"}
        return load_case({"series": {"t": tmp_path / "t.csv"}, "generators": {"pv": panels}})

    np.testing.assert_allclose(load("DC System Size (kW),2.5").columns["t.Output"], np.arange(24) / 25)
    with pytest.raises(InputError, match="such as W/kW") as refusal:
        load("Module,Standard")
    assert len(str(refusal.value).splitlines()) == 1
