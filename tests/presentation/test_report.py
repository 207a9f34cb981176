"""The report in a real browser."""

import shutil

import numpy as np
import pytest
import xarray as xr

import energyopt
from energyopt.methods.uncertainty.summary import scenario_summary
from energyopt.presentation.report import series, write_report
from energyopt.results.results import Results
from tests.methods.operation.test_rolling import STORE
from tests.methods.outages.test_outages import CLINIC
from tests.model.districts.sites import bought, district, needs
from tests.presentation.support import HEAT, LOAD, TARIFF_SITE
from tests.support import solve

QUIET_BROWSER = [
    *("--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync"),
    *("--disable-background-networking", "--disable-component-update"),
]
MARKUP = "</script><b id=typed>%{y}"


@pytest.fixture(scope="module")
def browser():
    playwright = pytest.importorskip("playwright.sync_api")
    program = next(filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])), None)
    if program is None:
        pytest.skip("Chromium is not installed")
    with playwright.sync_playwright() as driver:
        browser = driver.chromium.launch(executable_path=program, args=QUIET_BROWSER)
        yield browser
        browser.close()


@pytest.fixture
def opened(browser, tmp_path):
    """Open a folder's report, offline. It must raise no error, and ask for nothing but itself."""
    page, errors, requests = browser.new_page(offline=True), [], []
    page.set_default_timeout(120_000)
    page.on("pageerror", lambda error: errors.append(error))
    page.on("console", lambda message: message.type == "error" and errors.append(message.text))
    page.on("request", lambda request: requests.append(request.url))

    def open_report(folder):
        page.goto(write_report(folder, tmp_path / "report.html").as_uri())
        page.wait_for_selector("body[data-shown]")
        return page

    yield open_report
    page.close()
    assert errors == [] and set(requests) == {(tmp_path / "report.html").as_uri()}


def traces(page, chart):
    return page.evaluate(f"document.getElementById('{chart}').data")


def test_a_few_hours_that_occur_once_open_with_their_schedule(opened, tmp_path):
    solve(STORE).save(tmp_path / "out")
    page = opened(tmp_path / "out")
    headings = page.locator("h2:visible").all_inner_texts()
    assert headings[:2] == ["The 4 hours from 2019-01-01 00:00 cost 20.00 to run.", "The schedule"]
    assert "Yearly cost" not in headings and not page.locator("#tiles").is_visible()


def test_an_outage_shows_its_cost_and_its_reserve(opened, tmp_path):
    solve(CLINIC).save(tmp_path / "out")
    page = opened(tmp_path / "out")
    assert "makes cost 50 currency/year worse" in page.inner_text("#outages")
    assert page.evaluate("document.querySelector('.outage-chart').data[0].y") == [40, 20, 30, 50]


def test_clicking_a_point_shows_it(opened, site):
    page = opened(site / "out")
    assert "Not built: heater" in page.inner_text("#sizes")
    assert page.inner_text("#week-name") == "14 Jan to 20 Jan 2019"

    box = page.locator("#front .trace").first.locator(".point").nth(2).bounding_box()
    page.mouse.click(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2, delay=100)
    page.wait_for_selector("body[data-shown='2']")
    assert "heater\n40 kW" in page.inner_text("#sizes")
    costs = traces(page, "costs")[0]
    assert sorted(costs["x"])[-2:] == pytest.approx([40, 0.2 * HEAT], rel=1e-3)
    assert max(traces(page, "sankey")[0]["link"]["value"]) == pytest.approx(HEAT / 1000, rel=1e-4)

    page.fill("#week", "0")
    heater = next(trace for trace in traces(page, "dispatch-0") if trace["name"] == "heater")
    assert heater["x"][0] == "2019-01-07T00:00:00" and heater["y"][:168] == pytest.approx(
        LOAD[:168], abs=0.01
    )
    assert heater["line"]["color"] in costs["marker"]["color"]
    demand = traces(page, "duration-0")[-1]
    assert (demand["y"][0], demand["y"][-1], demand["x"][-1]) == pytest.approx((40, 10, 8760), abs=0.01)


def test_alternatives_storage_and_typed_names(opened, tmp_path, monkeypatch):
    """The sun shines only in the first step, so the store takes 24 kWh for the second."""
    case = {
        "name": MARKUP,
        "time": {"durations": [24, 24]},
        "demands": {"load": {"carrier": "heat", "profile": [0, 1]}},
        "imports": {"bought": {"carrier": "heat", "price": 10}},
        "generators": {MARKUP: {"output": "heat", "availability": [1, 0], "capex": 1,
                                "size": {"min": 1, "max": 2, "optional": True}}},
        "storages": {"tank": {"carrier": "heat", "capex": 1}},
        "study": {"method": "cuts", "points": 2},
    }  # fmt: skip
    solve(case).save(tmp_path / "out")
    monkeypatch.setattr(series, "BUDGET", 1)
    page = opened(tmp_path / "out")
    assert page.inner_text("h1") == MARKUP and page.locator("#typed").count() == 0
    assert MARKUP in page.text_content("#sankey") and MARKUP in page.text_content("#dispatch-0")
    assert page.inner_text("#choices-title") == "Alternative designs"
    assert traces(page, "levels")[0]["y"] == pytest.approx([24, 0], abs=0.01)
    page.locator("#solutions tbody tr").nth(1).click()
    page.wait_for_selector("body[data-shown='1']")
    assert "left out" in page.inner_text("#operation-note") and not page.is_visible("#operation")


def test_scenarios_are_a_cloud_and_the_unserved_are_counted(opened, site, tmp_path):
    """Costs of 0 to 100 have their median at 50, and 90 % of them lie from 5 to 95."""
    values = np.append(np.arange(101.0), np.nan)[:, None]
    data = energyopt.open_results(site / "out").dataset
    values, status = xr.DataArray(values, dims=("scenario", "point")), ["optimal"] * 101 + ["infeasible"]
    scenarios = xr.Dataset({"status": ("scenario", status), "opex": values, "cost": values, "co2": values})
    for name, each in {
        "gap": 1,
        "capex": 1,
        "size": data["size"][0],
        "energy": data["flow"][0, :, 0],
    }.items():
        scenarios[name] = 0 * values * getattr(each, "variable", each)
    scenarios = scenarios.assign_coords(data[["technology", "carrier"]].coords).assign_coords(point=[0])
    tables = {"scenario_summary": scenario_summary(scenarios)}
    Results(data, tables, {"scenarios": scenarios}).save(tmp_path / "out")
    page = opened(tmp_path / "out")
    assert "Median 50 EUR/year\n90 % are from 5 to 95" in page.inner_text("#spreads")
    assert "1 infeasible" in page.inner_text("#unserved") and len(traces(page, "cloud")[1]["x"]) == 101


def test_a_sweep_shows_results_against_its_keys(opened, eopt, site, tmp_path):
    (tmp_path / "sweep.yaml").write_text(f"""
        case: {site / "case.yaml"}
        variants: {{"{MARKUP}": {{}}, none: {{converters.boiler.size: 0, converters.heater.size: 0}}}}
        grid: {{imports.supply.price: [0.04, 0.08]}}""")
    assert eopt("sweep", tmp_path / "sweep.yaml", "--out", tmp_path / "out", "--jobs", 1).code == 4
    page = opened(tmp_path / "out")
    assert page.inner_text("#verdict") == "2 done, 2 infeasible." and page.locator("#typed").count() == 0
    assert traces(page, "response")[0]["y"][:2] == pytest.approx(
        [0.05 * HEAT + 40, 0.1 * HEAT + 40], rel=1e-4
    )
    page.select_option("#measure", "size.boiler")
    page.wait_for_selector("body[data-shown='size.boiler']")
    assert "size.boiler (kW)" in page.text_content("#response")
    assert page.locator("#fronts .point").count() == 6 and page.locator("#runs tr.failed").count() == 2


def test_ten_points_of_a_year_fit_even_if_they_are_noise():
    random = np.random.default_rng(0)
    arrays = {"flow": ("port", 28), "level": ("storage", 2)}
    data = xr.Dataset(
        {
            name: (("point", dim, "time"), random.random((10, count, 8760)))
            for name, (dim, count) in arrays.items()
        }
    )
    packed = series.packed_points(data.assign(pareto=("point", [True] * 10)), 1)
    assert all(packed) and sum(len(each["bytes"]) for each in packed) < 10e6


def test_a_bundle_that_does_not_hold_gets_no_report(eopt, site, tmp_path):
    shutil.copytree(site / "out", tmp_path / "out")
    (tmp_path / "out/pareto.csv").write_text("point\n0\n")
    assert eopt("report", tmp_path / "out").code == 1 and not (tmp_path / "out/report.html").exists()


def test_bills_cash_flow_and_peaks_are_drawn(opened, tmp_path):
    """The battery costs 1,050, and halves a peak charge of 600 a month."""
    solve(TARIFF_SITE).save(tmp_path / "out")
    page = opened(tmp_path / "out")
    peaks = {each["offsetgroup"]: each["y"] for each in traces(page, "bill-chart") if each["name"] == "Peaks"}
    assert peaks == {"before": [600], "after": [300]}
    assert traces(page, "cash-flow")[1]["y"] == pytest.approx([3600 * year - 1050 for year in range(11)])
    assert traces(page, "peaks-0")[-1]["y"][0] == pytest.approx(15)
    assert "battery.power\n15 kW" in page.inner_text("#sizes")


def test_typical_days_are_shown_with_their_full_year(opened, tmp_path):
    solve(TARIFF_SITE, time__typical_days={"count": 1}).save(tmp_path / "out")
    page = opened(tmp_path / "out")
    assert page.inner_text("#full-year").count("16,845") == 2
    assert traces(page, "peaks-0")[-1]["y"] == pytest.approx([15])


def test_choosing_a_site_on_the_map(opened, village):
    """The figures are those that docs/districts.md derives."""
    page = opened(village / "village")
    main, spur, _, sites = traces(page, "map")
    assert (main["name"], spur["name"], sites["customdata"]) == (
        "heat",
        "not built",
        ["plant", "school", "farm"],
    )
    flows = {trace["name"]: trace["y"][0] for trace in traces(page, "dispatch-0")}
    assert flows == pytest.approx({"waste_heat": 107, "heat_pump": 10, "link losses": -7, "demand": 110})
    assert sorted(traces(page, "costs")[0]["x"]) == pytest.approx([7362.25, 10_512, 46_866])

    page.locator("#map").scroll_into_view_if_needed()
    box = page.locator("#map .trace").last.locator(".point").nth(2).bounding_box()
    page.mouse.click(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2, delay=100)
    page.wait_for_selector("body[data-site='farm']")
    assert "Total, without links\t10,512" in page.inner_text("#site-tables")
    assert traces(page, "costs")[0]["x"] == pytest.approx([10_512])

    page.select_option("#site", "school")
    page.wait_for_selector("body[data-site='school']")
    flows = {trace["name"]: trace["y"][0] for trace in traces(page, "dispatch-0")}
    assert flows == pytest.approx({"from main": 103.5, "standing losses": -3.5, "demand": 100})


def test_a_district_without_positions_and_with_markup_in_its_names(opened, tmp_path):
    school = {"demands": needs([1, 2]), "storages": {MARKUP: {"carrier": "heat", "size": 1}}}
    sites = {"__proto__": {"imports": {"cheap": bought(1)}}, MARKUP: school, "fork": {}}
    solve(district(sites, {MARKUP: {"carrier": "heat", "between": ["__proto__", MARKUP]}})).save(
        tmp_path / "out"
    )
    page = opened(tmp_path / "out")
    for site in sites:
        page.select_option("#site", site)
        pytest.importorskip("playwright.sync_api").expect(page.locator("body")).to_have_attribute(
            "data-site", site
        )
        assert f"Flows at {site}" in page.inner_text("#site-tables") and not page.locator("#typed").count()
