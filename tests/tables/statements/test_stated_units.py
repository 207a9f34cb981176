"""A unit that a file states anywhere is used, or the file is refused."""

import io
import json

import openpyxl
import pytest

from energyopt import InputError, load_case
from tests.tables.support import assert_energy, meter, quarters

KWH, KW, W = 1, 0.25, 0.00025
"""The kWh in a quarter hour for each of the unit."""


def table(heading="load", title="", footer="", cell="{}"):
    rows = "".join(f"{time};{cell.format(x)}\n" for time, x in quarters())
    return f"{title}time;{heading}\n{rows}{footer}"


@pytest.mark.parametrize(
    ("heading", "factor"),
    [
        *(
            (f"load ({unit})", KWH)
            for unit in ("kilowatt-hours", "Kilowatt Hours", "kW h", "kW·h", "k W h", "KWH")
        ),
        *(
            (f"load [{unit}]", KWH)
            for unit in ("kW-hr", "Kilowattstunden", "kilowattheures", "кВт·ч", "千瓦时")
        ),
        *(
            (name, KWH)
            for name in ("load_kwh", "kWh delivered", "EnergyKWh", "Verbruik in kilowattuur", "T1 kWh")
        ),
        ("Consumo (kilovatios hora)", KWH),
        ("Usage(Real energy in watt-hours)", 0.001),
        ("Cooling:Electricity [J](TimeStep)", 1 / 3.6e6),
        ("Zone Load [W](Hourly)", W),
        ("Puissance en W", W),
        ("Power W", W),
        ("P/W", W),
        ("load (kBtuh)", KW * 0.2930711),
        ("load (MM Btu)", 293.0711),
        *(
            (name, KWH)
            for name in ("Energy / kWh", "load (K.W.H.)", "load (kWatt-hr)", "load (kWh/interval)")
        ),
        ("power in watts", W),
        ("load MW", 250),
        ("load ( MWh )", 1000),
        ("gas_therms", 29.30711),
        ("load (north wing)", KW),
        ("load of the 5 kW pump", KW),
    ],
)
def test_in_a_heading(tmp_path, heading, factor):
    assert_energy(meter(tmp_path, table(heading), heading), factor=factor)


@pytest.mark.parametrize(
    ("title", "factor"),
    [
        ("Values in MW", 250),
        ("Alle Werte in Kilowattstunden", KWH),
        ("Unit;Wh\nMeter;7", 0.001),
        ("Maßeinheit: W", W),
        ("# Unit of measure = kWh", KWH),
        ("Lastgang [kWh]", KWH),
        ("Units: kWh per interval", KWH),
        ("Compteur;Début;Unité;Pas\n17;14/02/2023;W;15", W),
        ("Klant;Eenheid\nA7;kWh\n", KWH),
        ("# price in EUR/MWh, load in W", W),
        ("load   Mean demand of the site (MW)", 250),
        ("Contracted power: 2 MW\n12 W Main Street\nJ. Example", KW),
        ("Temperatures in °C", KW),
    ],
)
def test_in_the_title(tmp_path, title, factor):
    assert_energy(meter(tmp_path, table(title=f"{title}\n")), factor=factor)


@pytest.mark.parametrize(
    "form",
    [
        {"footer": "All values in kWh\n"},
        {"cell": "{} kWh"},
        {"heading": "load;Unit", "cell": "{};kWh delivered"},
        {"heading": "load;Mengeneinheit", "cell": "{};KWH"},
        {"heading": "Read Type;load", "cell": "Active Import (kWh);{}"},
        {"heading": "other;unit;load;unit;flag", "cell": "1;V;{};kWh;W"},
        {"heading": "load;Status", "cell": "{};W", "title": "Werte in kWh\n"},
    ],
    ids=str,
)
def test_below_or_beside_the_values(tmp_path, form):
    assert_energy(meter(tmp_path, table(**form)))


@pytest.mark.parametrize(
    "form",
    [
        {"heading": "load_w"},
        {"heading": "load of boiler 2 MW"},
        {"heading": "load kWh per day"},
        {"heading": "load_m3"},
        {"heading": "load (1000 kW)"},
        {"title": "Values in thousand kW\n"},
        {"heading": "load (kvarh)"},
        {"title": "Energy in kWh, power in MW\n"},
        {"title": "Annual use (MWh);123\n"},
        {"title": "kWh report for the school\n"},
        {"footer": "Total;912 kWh\n"},
    ],
    ids=str,
)
def test_a_unit_in_doubt_is_refused_until_the_key_settles_it(tmp_path, form):
    column = form.get("heading", "load")
    with pytest.raises(InputError, match=r"series\.t\.units"):
        meter(tmp_path, table(**form), column)
    assert_energy(meter(tmp_path, table(**form), column, units={column: "kWh"}))


def test_a_unit_that_changes_far_down_is_refused(tmp_path):
    rows = "".join(f"{time},{x},{'kWh' if time.day < 17 else 'Wh'}\n" for time, x in quarters(400))
    with pytest.raises(InputError, match="its rows are in Wh or kWh"):
        meter(tmp_path, f"time,load,unit\n{rows}")


@pytest.mark.parametrize(
    ("heading", "title", "cell", "price"),
    [
        ("price_eur_mwh", "", "50", 0.05),
        ("price", "Preise in ct/kWh\n", "50", 0.5),
        ("price", "Prices in € per megawatt-hour, volumes in MWh\n", "50", 0.05),
        ("price", "", "€0.25", 0.25),
        ("price (EUR)", "Prices in EUR/MWh\n", "50", 0.05),
        ("price", "", "(0.25)", -0.25),
        ("price", "", "0.25-", -0.25),
        ("price", "", "\uff10\uff0e\uff12\uff15", 0.25),
    ],
)
def test_prices(tmp_path, heading, title, cell, price):
    (tmp_path / "t.csv").write_text(table(heading, title, cell=cell), encoding="utf-8")
    site = {
        "series": {"t": tmp_path / "t.csv"},
        "imports": {"grid": {"carrier": "a", "price": f"t.{heading}"}},
    }
    assert load_case(site).columns[f"t.{heading}"] == pytest.approx(price)


def test_a_currency_alone_does_not_make_a_price_of_50_that_of_a_kwh(tmp_path):
    (tmp_path / "t.csv").write_text(table("price (EUR)", cell="50"))
    with pytest.raises(InputError, match="too much for a kWh"):
        load_case(
            {"series": {"t": tmp_path / "t.csv"}, "imports": {"a": {"carrier": "b", "price": "t.price"}}}
        )


def test_the_output_of_a_larger_plant_is_not_taken_for_that_of_one_kw(tmp_path):
    title = '# Renewables.ninja Wind\n# Units: time in UTC, load in kW\n# {"params": {"capacity": "5"}}\n'
    (tmp_path / "t.csv").write_text(table(title=title, cell="4"))
    site = {
        "series": {"t": tmp_path / "t.csv"},
        "generators": {"a": {"output": "b", "availability": "t.load"}},
    }
    with pytest.raises(InputError, match="suggests kW/5kW"):
        load_case(site)
    assert load_case(site, {"series.t.units.load": "kW/5kW"}).columns["t.load"] == pytest.approx(0.8)


@pytest.mark.parametrize(("number_format", "factor"), [("0.0_%", KW), ('0.00" kWh"', KWH), ("0.0\\ \\W", W)])
@pytest.mark.parametrize(
    "epoch", [openpyxl.utils.datetime.WINDOWS_EPOCH, openpyxl.utils.datetime.MAC_EPOCH], ids=str
)
def test_workbooks_with_number_formats_and_24_00_in_either_date_system(
    tmp_path, number_format, factor, epoch
):
    book = openpyxl.Workbook()
    book.epoch = epoch
    book.active.append(["day", "time", "load"])
    for row, (time, x) in enumerate(quarters(), 2):
        book.active.append([time.date(), (4 * time.hour + time.minute // 15 + 1) / 96, x])
        book.active.cell(row, 2).number_format = "h:mm"
        book.active.cell(row, 3).number_format = number_format
    book.save(content := io.BytesIO())
    assert_energy(meter(tmp_path, content.getvalue()), factor=factor)


@pytest.mark.parametrize(
    ("heading", "encoding"), [("用电量", "gbk"), ("使用電力量", "shift_jis"), ("Нагрузка", "cp1251")]
)
def test_a_heading_in_another_code_page_names_the_key(tmp_path, heading, encoding):
    for column, written in ((heading, heading), ("load", f"load ({heading})")):
        content = table(written).encode(encoding)
        with pytest.raises(InputError, match=f"`encoding`.*{encoding}"):
            meter(tmp_path, content, column)
        assert_energy(meter(tmp_path, content, column, encoding=encoding), factor=KW)


def test_check_shows_what_was_taken_and_where_it_was_found(tmp_path, eopt):
    (tmp_path / "t.csv").write_text(table(title="Unit: kWh\nTime zone: UTC+1\n"))
    (tmp_path / "site.yaml").write_text(
        "series: {t: t.csv}\ndemands: {a: {carrier: b, profile: t.load}}\nimports: {c: {carrier: b}}"
    )
    shown = (
        "t.load\n  unit: kWh, from line 1\n  zone: UTC+1, from line 2\n  stamps: start, from the default\n"
    )
    assert shown in eopt("check", tmp_path / "site.yaml").out
    (column,) = json.loads(eopt("check", tmp_path / "site.yaml", "--json").out)["columns"]
    assert column["unit"] == {"value": "kWh", "source": "line 1"}
