"""A table reads the same however it was saved. Expected values are those that the tests wrote."""

import csv
import datetime
import io

import numpy as np
import openpyxl
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from energyopt.errors import InputError
from energyopt.tables.reading import read_table
from energyopt.tables.table import HOUR, Dialect, as_index, shown

STAMPS = pd.date_range("2019-01-30", periods=72, freq="h")
LOAD = np.round(np.linspace(0.25, 2500, 72), 2)
NUMBERS = {
    "plain": "{:.2f}".format,
    "decimal comma": lambda x: f"{x:.2f}".replace(".", ","),
    "thousands commas": "{:,.2f}".format,
    "thousands points": lambda x: f"{x:,.2f}".translate(str.maketrans(",.", ".,")),
    "thousands spaces": lambda x: f"{x:,.2f}".translate(str.maketrans(",.", "\u202f,")),
    "swiss": lambda x: f"{x:,.2f}".replace(",", "'"),
    "exponent": "{:.8E}".format,
}
DATES = [
    "%Y-%m-%d %H:%M",
    "%Y-%m-%dT%H:%M:%S",
    "%Y-%m-%dT%H:%M:%S.000Z",
    "%Y-%m-%dT%H:%M+01:00",
    "%Y/%m/%d %H:%M",
    "%d.%m.%Y %H:%M",
    "%d.%m.%y %H:%M",
    "%m/%d/%Y %H:%M",
    "%d/%m/%Y %H:%M",
    "%m/%d/%Y %I:%M:%S %p",
    "%d-%b-%Y %H:%M",
    "%b %d, %Y %I %p",
    "%a, %d %B %Y %Hh%M",
    "%Y%m%d%H%M",
    "%Y%m%d:%H%M",
]
ENCODINGS = ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"]
LAYOUTS = {
    "clean": lambda rows: rows,
    "title": lambda rows: [["Meter export, building 7"], ["Meter", "12345"], [], *rows],
    "units below": lambda rows: [rows[0], ["", "kW", "°C"], *rows[1:]],
    "units above": lambda rows: [["", "[kW]", "[°C]"], *rows],
    "second heading": lambda rows: [rows[0], ["local", "measured", "outside"], *rows[1:]],
    "blank rows": lambda rows: [[], *rows[:5], [], ["", "", ""], *rows[5:], [], []],
    "trailing separators": lambda rows: [[*row, "", ""] for row in rows],
    "trailing separators below the header": lambda rows: [rows[0], *([*row, ""] for row in rows[1:])],
    "other case and spaces": lambda rows: [["Time ", " LOAD ", "Température"], *rows[1:]],
    "newest first": lambda rows: [rows[0], *rows[:0:-1]],
    "unsorted": lambda rows: [rows[0], *rows[40:], *rows[1:40]],
    "total and note": lambda rows: [*rows, ["Total", "99", ""], ["Source: the utility"]],
    "repeated header": lambda rows: [*rows[:25], rows[0], *rows[25:]],
    "time last": lambda rows: [row[::-1] for row in rows],
}


def written(
    number="plain", date=DATES[0], layout="clean", separator=",", encoding="utf-8", ending="\n", load=LOAD
):
    cells = [[stamp.strftime(date), NUMBERS[number](x), "3"] for stamp, x in zip(STAMPS, load, strict=True)]
    text = io.StringIO()
    rows = LAYOUTS[layout]([["time", "load", "température"], *cells])
    csv.writer(text, delimiter=separator, lineterminator=ending).writerows(rows)
    content = text.getvalue()
    return (content.replace("\u202f", "\xa0") if encoding == "cp1252" else content).encode(encoding)


def read(folder, content, wanted=("load",), name="t.csv", **dialect):
    (folder / name).write_bytes(content if isinstance(content, bytes) else content.encode())
    table = read_table(folder / name, wanted, Dialect(**dialect))
    if table.faults:
        raise InputError("\n".join(table.faults.values()))
    return table


def assert_clean(table, load=LOAD):
    assert (shown(table.timeline.start), table.timeline.step) == ("2019-01-30 00:00", HOUR)
    np.testing.assert_allclose(table.columns["load"].values, load, rtol=1e-8)
    assert not table.warnings


@pytest.mark.parametrize(
    "form",
    [
        *({"number": number, "separator": separator} for number in NUMBERS for separator in ",;\t"),
        *({"date": date} for date in DATES),
        *({"layout": layout} for layout in LAYOUTS),
        *({"encoding": encoding} for encoding in ENCODINGS),
        *({"ending": ending} for ending in ("\r\n", "\r", "\r\r\n")),
    ],
    ids=str,
)
def test_each_form_reads_as_the_clean_file(tmp_path, form):
    assert_clean(read(tmp_path, written(**form), ("load", "température")))


@settings(max_examples=150)
@given(
    st.tuples(
        *map(st.sampled_from, (list(NUMBERS), DATES, list(LAYOUTS), ",;\t|", ENCODINGS, ["\n", "\r\n"]))
    ),
    st.integers(0, 2**31),
    st.sampled_from([1, 1e3, 1e6]),
)
def test_any_mix_of_forms_reads_back_the_same(tmp_path_factory, form, seed, size):
    load = np.round(np.random.default_rng(seed).normal(0, size, len(STAMPS)), 2)
    assert_clean(
        read(tmp_path_factory.getbasetemp(), written(*form, load=load), ("load", "température")), load
    )


@settings(max_examples=300)
@given(
    st.sampled_from(",;"),
    st.lists(
        st.tuples(
            st.integers(0, 400),
            st.integers(0, 30),
            st.sampled_from([*'",;\n\0:-.9x ', "", "\ufeff", "24:00", "9" * 30]),
        ),
        max_size=4,
    ),
)
def test_a_damaged_file_never_ends_in_a_traceback(tmp_path_factory, separator, edits):
    text = written(separator=separator).decode()[:400]
    for at, length, new in edits:
        text = text[:at] + new + text[at + length // 10 * length :]
    try:
        assert np.isfinite(read(tmp_path_factory.getbasetemp(), text).columns["load"].values).all()
    except InputError as error:
        assert "t.csv" in str(error)


def with_stamps(header, stamps):
    return f"{header},load\n" + "".join(f"{stamp},{x}\n" for stamp, x in zip(stamps, LOAD, strict=True))


@pytest.mark.parametrize(
    ("header", "stamp"),
    [
        ("time", lambda t: f"{t:%d.%m.%Y} {t.hour + 1:02}:00"),
        ("date,time", lambda t: f"{t:%m/%d/%Y},{t.hour + 1:02}:00"),
        ("Date,Hour", lambda t: f"{t:%Y-%m-%d},{t.hour + 1}"),
        ("Date,Hour", lambda t: f"{t:%Y%m%d},{t.hour}"),
        ("Year,Month,Day,Hour", lambda t: f"{t.year},{t.month},{t.day},{t.hour + 1}"),
        ("date,interval", lambda t: f"{t:%Y-%m-%d},{t:%H:%M}-{t.hour + 1:02}:00"),
        ("DATE,START TIME,END TIME", lambda t: f"{t:%Y-%m-%d},{t:%H:%M},{t:%H}:59"),
        ("MTU", lambda t: f"{t:%d.%m.%Y %H:%M} - {t + pd.Timedelta('1h'):%d.%m.%Y %H:%M}"),
        ("end,start", lambda t: f"{t + pd.Timedelta('1h')},{t}"),
        ("Interval end", lambda t: t + pd.Timedelta("1h")),
        ("timestamp", lambda t: int(t.timestamp())),
        ("timestamp", lambda t: 1000 * int(t.timestamp())),
        ("time", lambda t: f"{(t - pd.Timestamp('1899-12-30')) / pd.Timedelta('1D'):.5f}"),
    ],
)
def test_stamps_in_other_columns_and_conventions(tmp_path, header, stamp):
    assert_clean(read(tmp_path, with_stamps(header, map(stamp, STAMPS))))


def test_stamps_that_may_be_ends_warn_until_the_key_settles_it(tmp_path):
    text = with_stamps("time", STAMPS + pd.Timedelta("1h"))
    assert "`stamps`" in read(tmp_path, text).warnings[0]
    assert_clean(read(tmp_path, text, stamps="end"))


@pytest.mark.parametrize("zone", ["Europe/Zurich", "Europe/Lisbon", "America/Denver", "Australia/Melbourne"])
@pytest.mark.parametrize("form", ["local", "offsets", "newest first", "named zone", "ends"])
def test_local_time_with_both_clock_changes(tmp_path, zone, form):
    moments = pd.date_range("2019-03-01", "2019-11-10", freq="h", tz=zone)
    clock = moments.tz_localize(None)
    shown_times = {"offsets": moments, "ends": (moments + pd.Timedelta("1h")).tz_localize(None)}.get(
        form, clock
    )
    rows = [f"{stamp},{index}\n" for index, stamp in enumerate(shown_times.astype(str))]
    options = {"named zone": {"zone": zone}, "ends": {"stamps": "end", "zone": zone}}.get(form, {})
    table = read(tmp_path, "time,load\n" + "".join(rows[::-1] if form == "newest first" else rows), **options)
    line = table.timeline
    assert table.columns["load"].values.tolist() == list(range(len(moments)))
    assert (as_index(line.start + HOUR * np.arange(len(moments)) + line.shifts) == clock).all()
    assert line.shifts.min() == 0


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(content := io.BytesIO())
    return content.getvalue()


def test_a_workbook_is_read_from_the_sheet_that_has_the_columns(tmp_path):
    rows = [
        ["Title"],
        [],
        ["day", "time", "load"],
        *([t.date(), t.time(), x] for t, x in zip(STAMPS, LOAD, strict=True)),
    ]
    assert_clean(read(tmp_path, workbook(Notes=[["Read me"]], Data=rows), name="t.xlsx"))
    with pytest.raises(InputError, match=r"First and Second both fit.*`sheet`"):
        read(tmp_path, workbook(First=rows, Second=rows))
    assert_clean(read(tmp_path, workbook(First=rows[:9], Second=rows), sheet="second"))


def test_a_workbook_number_with_three_decimals_is_not_ambiguous(tmp_path):
    rows = [["time", "load"], *([datetime.datetime(2019, 1, 1, hour), 1.234] for hour in range(3))]
    assert read(tmp_path, workbook(Data=rows)).columns["load"].values.tolist() == [1.234] * 3


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("load\n1,5\n2,25\n", [1.5, 2.25]),
        ("load\n1.234\n2\n", [1.234, 2]),
        ("load;other\n1.234;0,5\n987;1\n", [1234, 987]),
        ('load,other\n"1,234",0.5\n987,1\n', [1234, 987]),
        ("sep=;\nload;other\n1;2\n", [1]),
        (",Load (kWh)\n0,4\n1,5\nTotal,9\n", [4, 5]),
    ],
)
def test_tables_without_stamps(tmp_path, text, expected):
    table = read(tmp_path, text)
    assert (table.timeline, table.columns["load"].values.tolist()) == (None, expected)


HOURS = "time,load\n2019-01-01 00:00,1\n2019-01-01 01:00,2\n"


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (HOURS + "2019-01-01 04:00,5\n", r"t.csv:4: column time: 2019-01-01 04:00 follows .* gap .*`fill`"),
        (HOURS + "2019-01-01 01:00,3\n", r"t.csv:4: column time: .* repeats the stamp .* line 3"),
        (HOURS + "2019-01-01 02:00,3\n2019-01-01 03:20,3\n", r"t.csv:5: .* step is 1 h"),
        (HOURS + "2019-01-01 02:00,\n", r"t.csv:4: column load has no value .*`fill`"),
        (HOURS + "2019-01-01 02:00,off\n", r"t.csv:4: column load holds 'off'"),
        (HOURS + "2019-01-01 02:00,inf\n", r"t.csv:4: column load holds 'inf'"),
        (HOURS + "2019-01-01 02:00,3,5\n", r"t.csv:4: the row has more cells"),
        (HOURS + "2019-02-30 02:00,3\n", r"t.csv:4: column time holds '2019-02-30"),
        (HOURS + ",3\n", r"t.csv:4: column time holds ''"),
        (HOURS + "2019-01-01 02:00Z,3\n", r"t.csv:4: .* UTC offset"),
        (HOURS + "Total,3\n2019-01-01 02:00,3\n", r"t.csv:4: a total"),
        ('load,note\n1,"open\n2,b\n3,c\n', r"t.csv:2: a quote is never closed"),
        ("time,load\nnoon,1\ndusk,2\n", r"t.csv:2: column time holds 'noon'"),
        ("time,load\n01/02/2019 00:00,1\n01/02/2019 01:00,2\n", r"t.csv:2: .*`date_order`"),
        ("time,load\n01/01/2019,1\n01/02/2019,2\n01/03/2019,2\n", r"t.csv:3: .*`date_order`"),
        ("load;n\n1.234;1\n987;2\n", r"t.csv:2: column load holds 1.234, which may be .*`decimal`"),
        ('load,n\n"1,234",1\n987,2\n', r"may be 1.234 or 1234"),
        ("load;n\n1,5;1\n2,5;1\n3.5;2\n", r"t.csv:4: .* decimal mark"),
        ("load\n1\n\n3\n", r"t.csv:3: column load has no value"),
        ("LOAD,Load \n1,2\n", r"2 columns named load"),
        ("time,loud\n2019-01-01,1\n", r"no column load. Did you mean loud\?"),
        ("time,load\n", "no rows"),
        ("", "empty"),
        ("1,2\n3,4\n", "no header"),
        (b"\xd0\xcf\x11\xe0", "Excel"),
        (b"PK\x03\x04 broken", "workbook"),
        ("load," + "x," * 20_000, "more than 10,000 columns"),
    ],
    ids=lambda value: str(value)[-30:],
)
def test_what_cannot_be_settled_is_refused_with_its_place(tmp_path, content, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, content)


def test_keys_settle_what_is_ambiguous(tmp_path):
    dates = "time,load\n01/02/2019 00:00,1\n01/02/2019 01:00,2\n"
    assert shown(read(tmp_path, dates, date_order="dmy").timeline.start) == "2019-02-01 00:00"
    assert shown(read(tmp_path, dates, date_order="mdy").timeline.start) == "2019-01-02 00:00"
    for mark, value in ((".", 1.234), (",", 1234)):
        assert read(tmp_path, "load;n\n1.234;1\n", decimal=mark).columns["load"].values[0] == value
    assert (
        read(tmp_path, "負荷\n7\n".encode("shift_jis"), ("負荷",), encoding="shift_jis")
        .columns["負荷"]
        .values[0]
        == 7
    )


def test_even_steps_settle_the_date_order(tmp_path):
    text = with_stamps("time", pd.date_range("2019-01-02", periods=72, freq="h").strftime("%m/%d/%Y %H:%M"))
    assert shown(read(tmp_path, text).timeline.start) == "2019-01-02 00:00"


@pytest.mark.parametrize(("rule", "expected"), [("linear", [3, 4]), ("previous", [2, 2]), ("zero", [0, 0])])
def test_gaps_are_filled_only_by_a_chosen_rule_and_reported(tmp_path, rule, expected):
    table = read(tmp_path, HOURS + "2019-01-01 03:00,n/a\n2019-01-01 04:00,5\n", fill=rule)
    assert table.columns["load"].values.tolist() == [1, 2, *expected, 5]
    assert "2 of 5 rows" in table.warnings[0]


def test_a_table_is_parsed_once_until_its_content_changes(tmp_path):
    first = read(tmp_path, "load\n1\n")
    assert read(tmp_path, "load\n1\n") is first
    assert read(tmp_path, "load\n2\n").columns["load"].values[0] == 2


def test_an_oversized_file_is_refused_unread(tmp_path):
    with (tmp_path / "t.csv").open("wb") as handle:
        handle.truncate(257 * 2**20)
    with pytest.raises(InputError, match="limit of 256 MB"):
        read_table(tmp_path / "t.csv", (), Dialect())
