"""The page on districts, and what is listed, drawn and exported of one."""

import json
import re
import shlex
import shutil

import numpy as np
import pytest
from matplotlib.figure import Figure
from pytest import approx

from energyopt import load_case, open_results
from energyopt.presentation.figures import draw_dispatch
from energyopt.presentation.maps.layout import lay_out
from energyopt.presentation.time_windows import weeks
from energyopt.results.verification import cost_breakdown
from tests.model.districts.sites import MAIN, district, pair
from tests.support import ROOT, solve
from tests.test_docs import blocks

PAGE = ROOT / "docs/districts.md"


def test_the_worked_example(village, tmp_path, monkeypatch, eopt):
    monkeypatch.chdir(tmp_path)
    shutil.copy(village / "village.yaml", tmp_path)
    ran = [eopt(*shlex.split(line)[1:]) for line in blocks(PAGE, "sh")[0].splitlines()]
    assert [each.code for each in ran] == [0] * 5 and (tmp_path / "map.png").stat().st_size
    assert (
        re.search(r"spur +heat +school <-> farm +500", ran[0].out) and "rooms, grid, heat_pump" in ran[0].out
    )
    results = open_results("village")
    found = {
        name: money
        for (name, _), money in cost_breakdown(results.case, results.dataset.isel(point=0)).items()
    }
    rows = re.findall(r"^\| `(\S+)` \|.*\| ([\d,]+) \|$", PAGE.read_text(), re.M)
    assert found == approx({name: float(money.replace(",", "")) for name, money in rows}, abs=0.5)
    assert open_results("dearer").pareto["size.spur"][0] == approx(15)


def test_geojson(village, tmp_path, eopt):
    assert eopt("export", village / "village", tmp_path / "map.geojson").code == 0
    features = {
        each["properties"]["name"]: each
        for each in json.loads((tmp_path / "map.geojson").read_text())["features"]
    }
    assert features["plant"]["geometry"] == {"type": "Point", "coordinates": [8.306, 47.473]}
    assert features["main"]["geometry"] == {
        "type": "LineString",
        "coordinates": [[8.306, 47.473], [8.3095, 47.475]],
    }
    main, school, farm = (features[name]["properties"] for name in ("main", "school", "farm"))
    assert [main[key] for key in ("size", "forward", "backward", "losses")] == approx(
        [103.5, 103.5 * 8760, 0, 7 * 8760]
    )
    assert [school["demand"], school["from_links"], farm["from_links"]] == approx([876_000, 876_000, 0])
    assert (school["is_connected"], farm["is_connected"], features["spur"]["properties"]["is_built"]) == (
        True,
        False,
        False,
    )
    assert sum(each["properties"]["cost"] for each in features.values()) == approx(46_866 + 7362.25 + 10_512)


def test_what_cannot_be_mapped(site, tmp_path, eopt):
    solve(pair([1])).save(tmp_path / "none")
    solve(pair([1], {"position": [47, 8]})).save(tmp_path / "some")
    assert eopt("plot", tmp_path / "none", "map", "--out", tmp_path / "graph.svg").code == 0
    assert "no geometry: school" in eopt("export", tmp_path / "some", tmp_path / "some.geojson").err
    for arguments, message in [
        (["export", tmp_path / "none", tmp_path / "map.geojson"], "needs the sites' positions"),
        (["plot", site / "out", "map"], "no sites"),
        (["plot", tmp_path / "none", "dispatch", "--site", "scool"], "Did you mean school?"),
        (["plot", tmp_path / "none", "map", "--site", "school"], "are for the dispatch"),
    ]:
        ran = eopt(*arguments)
        assert ran.code == 2 and message in ran.err


@pytest.mark.parametrize(
    ("site", "labels"),
    [
        (None, ["waste_heat", "heat_pump", "link losses", "demand"]),
        ("plant", ["waste_heat", "into main", "standing losses"]),
    ],
)
def test_the_dispatch_of_one_site_or_all(village, site, labels):
    results, axes = open_results(village / "village"), Figure().add_subplot()
    draw_dispatch(axes, results, 0, "heat", weeks(results.case.horizon)[0], site)
    assert [text.get_text() for text in axes.get_legend().get_texts()] == labels


def test_positions_become_metres():
    """A minute of latitude is 1852 m. At 60 degrees, one of longitude is half that, also across the date line."""
    sites = {"a": {"position": [60, 180 - 1 / 120]}, "b": {"position": [60 + 1 / 60, 1 / 120 - 180]}}
    layout = lay_out(load_case(district(sites, {}, time={"steps": 1})).spec)
    assert layout.is_to_scale and layout.sites["b"] - layout.sites["a"] == approx([926, 1852], rel=2e-3)


def test_a_graph_keeps_neighbours_near_and_parallel_links_apart():
    links = {name: {**MAIN, "between": list(name)} for name in ("ab", "ba", "bc", "cd")}
    layout = lay_out(load_case(district({name: {} for name in "abcd"}, links, time={"steps": 1})).spec)
    assert [np.linalg.norm(layout.sites[name] - layout.sites["a"]) for name in "bcd"] == approx(
        [1, 2, 3], rel=0.05
    )
    assert np.linalg.norm(layout.links["ab"][1] - layout.links["ba"][1]) > 0.1


def test_the_starter_is_a_dozen_buildings_without_a_warning(tmp_path, eopt):
    assert eopt("new", tmp_path, "--example", "district").code == 0
    case = load_case(tmp_path / "case.yaml")
    assert (len(case.spec.demands), len(case.spec.links), case.warnings) == (12, 14, ())
    assert case.values(case.spec.demands["farm.rooms"].profile).sum() == approx(90_000, rel=1e-3)
