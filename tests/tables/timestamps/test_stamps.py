"""Stamps in many spellings and zones, and across clock changes."""

import pandas as pd
import pytest

from energyopt import InputError
from tests.tables.support import ENERGY, assert_energy, meter, quarters

QUARTER, HOUR = pd.Timedelta("15min"), pd.Timedelta("1h")
CHANGES = {"2023-03-25": 71, "2023-10-28": 73}
"""Three days around each of Europe's clock changes, and their hours."""


def table(header, stamp, rows=None, title=""):
    return f"{title}{header};load (kWh)\n" + "".join(f"{stamp(t)};{x}\n" for t, x in rows or quarters())


def number(time, step=QUARTER):
    """The step's number in its day, from 1."""
    return (time - time.normalize()) // step + 1


@pytest.mark.parametrize(
    ("header", "stamp"),
    [
        ("Fra", lambda t: f"{t:%d.%m.%Y} Kl. {t:%H:%M}"),
        ("Aika", lambda t: f"{t.day}.{t.month}.{t.year} klo {t.hour}.{t:%M}"),
        ("Zeit", lambda t: f"Di, {t:%d.%m.%Y, %H:%M} Uhr"),
        ("Quand", lambda t: f"{t.day} février {t.year} à {t:%Hh%M}"),
        ("Cuándo", lambda t: f"{t.day} de febrero de {t.year} {t:%H:%M}"),
        ("日時", lambda t: f"{t.year}年{t.month}月{t.day}日 {t.hour}時{t:%M}分"),
        ("when", lambda t: f"{t:%H:%M %d/%m/%Y}"),
        ("when", lambda t: f"{t:%Y-%m-%d %H:%M}-{t + QUARTER:%H:%M}"),
        ("when", lambda t: f"{t:%Y-%m-%dT%H:%M}/{t + QUARTER:%Y-%m-%dT%H:%M}"),
        ("when", lambda t: f"{t:%d.%m.%Y %H:%M} bis {t + QUARTER:%H:%M}"),
        ("when", lambda t: f"{t:%d.%m.%Y %H:%M}\u2013{t + QUARTER:%d.%m.%Y %H:%M}"),
        ("MESS_DATUM", lambda t: f"{t:%Y%m%d%H%M}"),
        ("x", lambda t: f"{t:%Y%m%d_%H%M}"),
        ("x", lambda t: int(t.timestamp())),
        ("x;y", lambda t: f"{t:%Y%m%d;%H:%M}"),
        ("Giorno;Ora", lambda t: f"{t:%Y%m%d;%H%M}"),
        ("Datum;Uhrzeit", lambda t: f"{t:%d.%m.%Y;%H.%M}"),
        ("Dato;Tid", lambda t: f"{t:%d.%m.%Y};kl. {t:%H:%M}"),
        ("Datum;Von;Bis", lambda t: f"{t:%d.%m.%Y;%H:%M} Uhr;{t + QUARTER:%H:%M} Uhr"),
        ("Datum tot", lambda t: t + QUARTER),
        ("Exported;Read at", lambda t: f"2024-01-05;{t}"),
        ("Jahr;Monat;Tag;Stunde;Minute", lambda t: f"{t:%Y;%m;%d;%H;%M}"),
        ("Y;M;D;H;min", lambda t: f"{t.year}.0;{t.month}.0;{t.day}.0;{t.hour}.0;{t.minute}.0"),
        ("x", lambda t: f"{(t - pd.Timestamp('1899-12-30')) / pd.Timedelta('1D'):.6f}"),
        ("date;period", lambda t: f"{t:%Y-%m-%d};Q{number(t)}"),
        ("YY;MO;DY;HR;MI", lambda t: f"{t:%y;%m;%d;%H;%M}"),
        ("year;month;day;time", lambda t: f"{t:%Y;%b;%d;%H:%M}"),
        ("Year;DOY;HHMM", lambda t: f"{t:%Y;%j;%H%M}"),
        ("date;hour;minute", lambda t: f"{t:%Y-%m-%d;%H;%M}"),
        ("Settlement Date;Settlement Period", lambda t: f"{t:%d/%m/%Y};{number(t)}"),
        ("Data;Kwadrans", lambda t: f"{t:%Y-%m-%d};{number(t)}"),
    ],
)
def test_spellings(tmp_path, header, stamp):
    assert_energy(meter(tmp_path, table(header, stamp)))


@pytest.mark.parametrize(
    ("header", "stamp"),
    [
        ("Datum", lambda t: f"{t:%d%m%Y%H}"),
        ("date;hour", lambda t: f"{t:%y%m%d;%H}"),
        ("x;time", lambda t: f"{t:%d.%m.;%H:%M}"),
        ("x;time", lambda t: f"{t.day} lutego {t:%Y;%H:%M}"),
        ("x;hour", lambda t: f"{t:%G-W%V-%u;%H}"),
        ("Ev;Honap;Nap;x", lambda t: f"{t:%Y;%m;%d;%H}"),
        ("x;y", lambda t: f"{t:%d%m%Y;%H}"),
        ("month;hour", lambda t: f"{t:%m;%H}"),
        ("day;hour", lambda t: f"{t:%j;%H}"),
        ("hour", lambda t: 24 * t.day_of_year + t.hour),
    ],
)
def test_a_column_that_tells_the_time_is_never_dropped(tmp_path, header, stamp):
    text = table(header, stamp, quarters(48, step="h"))
    with pytest.raises(InputError, match=r"seems to tell the time.*`align`"):
        meter(tmp_path, text)
    assert_energy(meter(tmp_path, text, align="position"), 48, "2019-01-01", hours=1)


@pytest.mark.parametrize(
    ("title", "header", "start"),
    [
        ("All times are UTC\n", "time", "01:00"),
        ("Zeitangaben in Weltzeit\n", "Zeit", "01:00"),
        ("Zeitzone;GMT+02:00\n", "time", "-01:00"),
        ("site;timezone;name\n7;America/New_York;a\n", "time", "06:00"),
        ("site;utc_offset_seconds;name\n7;-3600;a\n", "time", "02:00"),
        ("Time Zone: -7\n", "time", "08:00"),
        ("Times are Pacific Standard Time\n", "time", "09:00"),
        ("# local_time in Asia/Tokyo, time in UTC\n", "time;local_time", "01:00"),
        ("", "time (UTC+3)", "-02:00"),
        ("", "Datetime_EET", "-01:00"),
        ("Downloaded 2024-01-05 10:00 UTC\nTime zone: local\n", "time", "00:00"),
        ("Stamps mark the end of the interval\n", "time", "-00:15"),
    ],
)
def test_what_the_title_or_heading_says_of_the_clock_counts(tmp_path, title, header, start):
    text = table(header, lambda t: ";".join([str(t)] * (1 + header.count(";"))), title=title)
    first = pd.Timestamp("2023-02-14") + pd.Timedelta(f"{start}:00")
    assert_energy(meter(tmp_path, text, zone="Europe/Berlin"), start=first)


@pytest.mark.parametrize("title", ["Time zone: Romance", "Times in CST", "Times in UTC or Asia/Tokyo"])
def test_a_zone_in_doubt_is_refused(tmp_path, title):
    text = table("time", str, title=f"{title}\n")
    with pytest.raises(InputError, match="`zone`"):
        meter(tmp_path, text, zone="Europe/Berlin")


@pytest.mark.parametrize("title", ["Times are local standard time", "Winterzeit (keine Sommerzeit)", "MEZ"])
def test_a_summer_in_standard_time(tmp_path, title):
    text = table("time", str, quarters(start="2023-07-01"), f"{title}\n")
    assert_energy(meter(tmp_path, text, zone="Europe/Berlin"), start="2023-07-01 01:00")


def test_times_alone_below_a_date_draw_a_warning(tmp_path):
    text = table("time", lambda t: f"{t:%H:%M}", title="Datum: 14.02.2023\n")
    assert "t.csv:1 holds a date" in meter(tmp_path, text).warnings[0]


def test_a_bar_in_a_name_is_no_separator(tmp_path):
    assert_energy(meter(tmp_path, table("time;area", lambda t: f"{t};BZN|DE").replace(";", ",")))


def local(time):
    return time.tz_localize(None)


@pytest.mark.parametrize("day", CHANGES)
@pytest.mark.parametrize(
    ("header", "stamp"),
    [
        ("Fecha;Hora", lambda t: f"{t:%d/%m/%Y};{number(t, HOUR)}"),
        ("Fecha;Hora", lambda t: f"{t:%Y/%m/%d};{number(t, HOUR):02}:00"),
        ("Data;Ora", lambda t: f"{t:%Y%m%d};{number(t, HOUR)}"),
        ("date;hour", lambda t: f"{t:%Y-%m-%d};{number(t, HOUR) - 1}"),
        ("Jahr;Monat;Tag;Stunde", lambda t: f"{t:%Y;%m;%d};{number(t, HOUR)}"),
        ("date;Hour Ending", lambda t: f"{t:%Y-%m-%d};{t.hour + 1}"),
        ("date;hours", lambda t: f"{t:%d-%m-%Y};{t:%H} - {(t.hour + 1) % 24:02}"),
        ("MTU (CET/CEST)", lambda t: f"{t:%d.%m.%Y %H:%M} - {local(t) + HOUR:%d.%m.%Y %H:%M}"),
        (
            "MTU",
            lambda t: f"{t:%d/%m/%Y %H:%M:%S}{f' ({t:%Z})' * (t.hour == 2)} - {t + HOUR:%d/%m/%Y %H:%M:%S}",
        ),
        ("Zeit (MEZ)", lambda t: f"{t:%d.%m.%Y %H:%M}"),
        ("Zeit", lambda t: f"{t:%d.%m.%Y %H}{'AB'[t.fold] * (t.hour == 2)}:00"),
    ],
)
def test_both_clock_changes(tmp_path, day, header, stamp):
    text = table(header, stamp, quarters(CHANGES[day], day, "h", "Europe/Madrid"))
    assert_energy(meter(tmp_path, text, zone="Europe/Madrid"), CHANGES[day], day, hours=1)


@pytest.mark.parametrize("zone", ["Europe/Berlin", None])
@pytest.mark.parametrize("keys", [{}, {"fill": "linear"}], ids=str)
@pytest.mark.parametrize("empty", ["", "-", "N/A"])
def test_an_empty_row_for_the_skipped_hour_is_no_gap(tmp_path, zone, keys, empty):
    rows = [(local(t), x) for t, x in quarters(71, "2023-03-25", "h", "Europe/Berlin")]
    rows.insert(26, ("2023-03-26 02:00:00", empty))
    assert meter(tmp_path, table("time", str, rows), zone=zone, **keys).columns["t.load"].tolist() == [
        *ENERGY[:71]
    ]


def test_a_gap_among_stamps_with_offsets_is_named(tmp_path):
    rows = quarters(zone="Europe/Berlin")
    with pytest.raises(InputError, match="leaves a gap"):
        meter(tmp_path, table("time", str, rows[:9] + rows[10:]), zone="Europe/Berlin")


def test_no_message_advises_filling_the_skipped_hour(tmp_path):
    text = table("time", local, quarters(71, "2023-03-25", "h", "Europe/Berlin"))
    with pytest.raises(InputError, match="clock change skips this hour") as error:
        meter(tmp_path, text, zone="Asia/Tokyo")
    assert "`fill`" not in str(error.value)
