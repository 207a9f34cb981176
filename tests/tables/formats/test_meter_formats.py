"""NEM12 and Green Button XML, and the forms of NSRDB's files."""

import zipfile

import pandas as pd
import pytest

from energyopt import InputError
from energyopt.tables.cells import rows
from energyopt.tables.formats.weather.files import read_weather
from tests.tables.support import ENERGY, assert_energy, meter, quarters


def channel(minutes, day, value, quality="A", suffix="E1", unit="kWh"):
    values = ",".join([str(value)] * (1440 // minutes))
    return f"200,NMI0000001,E1,1,{suffix},N1,7,{unit},{minutes},\n300,2024010{day},{values},{quality},,\n"


def power(case):
    return next(iter(case.columns.values())).tolist()


@pytest.mark.parametrize(("unit", "first", "second"), [("kWh", 1.5, 0.5), ("kW", 3, 6)])
def test_nem12_with_a_change_of_interval(tmp_path, unit, first, second):
    """1.5 kWh in 30 minutes are 3 kW, and 0.5 kWh in 5 minutes are 6 kW."""
    text = channel(30, 1, first, unit=unit) + channel(5, 2, second, unit=unit) + channel(1, 1, 0, suffix="B1")
    assert power(meter(tmp_path, text, "E1")) == pytest.approx([3] * 288 + [6] * 288)


def test_nem12_intervals_without_data_are_gaps(tmp_path):
    text = channel(30, 1, 2) + channel(30, 2, 0, "V") + "400,1,10,N,,\n400,11,48,A,,\n"
    with pytest.raises(InputError, match="no value in 10 of 96 rows"):
        meter(tmp_path, text, "E1")
    assert power(meter(tmp_path, text, "E1", fill="previous")) == [4] * 58 + [0] * 38
    with pytest.raises(InputError, match=r"t\.csv:7: the 400 record"):
        meter(tmp_path, text + "400,40,49,N,,\n", "E1")


def entry(content, **links):
    named = [(relation, each) for relation, addresses in links.items() for each in addresses.split()]
    return (
        "<entry>"
        + "".join(f'<link rel="{a}" href="{b}"/>' for a, b in named)
        + f"<content>{content}</content></entry>\n"
    )


def reading_type(number, direction, exponent):
    fields = f"<e:flowDirection>{direction}</e:flowDirection><e:uom>72</e:uom>"
    fields += f"<e:powerOfTenMultiplier>{exponent}</e:powerOfTenMultiplier>"
    meter_reading = entry("<e:MeterReading/>", self=f"M/{number}", related=f"M/{number}/Block T/{number}")
    return meter_reading + entry(f"<e:ReadingType>{fields}</e:ReadingType>", self=f"T/{number}")


def block(number, factor):
    readings = "".join(
        f"<e:IntervalReading><e:cost>7</e:cost><e:timePeriod><e:duration>900</e:duration><e:start>{t.timestamp():.0f}"
        f"</e:start></e:timePeriod><e:value>{factor * x:.0f}</e:value></e:IntervalReading>\n"
        for t, x in quarters(zone="America/Denver")
    )
    return entry(f"<e:IntervalBlock>{readings}</e:IntervalBlock>", self=f"M/{number}/Block/1")


def feed(*entries):
    return f'<?xml version="1.0"?>\n<feed xmlns:e="http://naesb.org/espi">\n{"".join(entries)}</feed>'


def test_green_button_with_one_channel(tmp_path):
    assert_energy(meter(tmp_path, feed(reading_type(1, 1, -3), block(1, 1e6)), "value", "America/Denver"))


def test_green_button_channels_are_told_apart_by_their_links(tmp_path):
    text = feed(reading_type(1, 1, 0), reading_type(10, 19, 1), block(10, 200), block(1, 1000))
    assert_energy(meter(tmp_path, text, "delivered", "America/Denver"))
    assert_energy(meter(tmp_path, text, "received", "America/Denver"), factor=2)
    with pytest.raises(InputError, match="received Wh 1, delivered Wh 1"):
        meter(tmp_path, text, "value")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (feed(block(1, 1)), "no ReadingType"),
        (feed(reading_type(1, 1, 0), block(1, 1))[:-900], "damaged or cut off"),
        (feed(reading_type(1, 1, 0).replace("72", "5"), block(1, 1)), "uom 5"),
        ("<!DOCTYPE html><html>Please log in</html>", "web page"),
    ],
    ids=range(4),
)
def test_xml_that_cannot_be_read(tmp_path, text, cause):
    with pytest.raises(InputError, match=cause):
        meter(tmp_path, text, "value")


@pytest.mark.parametrize(
    ("more", "zones", "minute", "first"),
    [
        (",Local Time Zone", "5.5,5.5", ",30", "00:00"),
        (",Local Time Zone", "0,5.5", ",30", "05:30"),
        (",Local Time Zone", "5,", ",30", "00:00"),
        ("", "5", "", "00:00"),
    ],
)
def test_nsrdb_in_its_other_forms(more, zones, minute, first):
    text = f"Source,Location ID,Latitude,Longitude,Time Zone{more}\nNSRDB,1,28,77,{zones}\n"
    text += f"Year,Month,Day,Hour{minute and ',Minute'},Temperature\n"
    text += "".join(f"2014,1,1,{hour}{minute},{ENERGY[hour]}\n" for hour in range(24))
    weather = read_weather(text, "file")
    assert weather.frame.index[0] == pd.Timestamp(f"2014-01-01 {first}")
    assert weather.frame["temperature"].tolist() == ENERGY[:24].tolist()
    with pytest.raises(InputError, match="lacks the field 'Latitude'"):
        read_weather(text.replace("Latitude", "Lat"), "file")


def test_a_workbook_that_unpacks_beyond_the_limit(tmp_path, monkeypatch):
    monkeypatch.setattr(rows, "MAX_UNPACKED_BYTES", 2**20)
    with zipfile.ZipFile(tmp_path / "book", "w", zipfile.ZIP_DEFLATED) as book:
        book.writestr("xl/worksheets/sheet1.xml", " " * 2**21)
    with pytest.raises(InputError, match="unpacks to 2 MB, and the limit is 1 MB"):
        meter(tmp_path, (tmp_path / "book").read_bytes())
