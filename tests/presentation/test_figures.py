import numpy as np
import pytest
from matplotlib.colors import to_hex
from matplotlib.figure import Figure

from energyopt import load_case, open_results
from energyopt.presentation.colours import colours
from energyopt.presentation.figures import draw_dispatch, draw_front
from energyopt.presentation.time_windows import days_from
from tests.presentation.support import HEAT, LOAD
from tests.support import ROOT


@pytest.mark.parametrize(("suffix", "start"), [("png", b"\x89PNG"), ("svg", b"<?xml"), ("pdf", b"%PDF")])
def test_the_suffix_sets_the_format(eopt, site, tmp_path, suffix, start):
    assert eopt("plot", site / "out", "--out", tmp_path / f"front.{suffix}").code == 0
    assert (tmp_path / f"front.{suffix}").read_bytes().startswith(start)


def test_the_default_week_is_that_of_the_peak(eopt, site, tmp_path):
    assert eopt("plot", site / "out", "dispatch", "--out", tmp_path / "week.svg").code == 0
    assert "14 Jan to 20 Jan 2019" in (tmp_path / "week.svg").read_text()


def test_the_front_has_its_points_and_units(site):
    axes = Figure().add_subplot()
    draw_front(axes, open_results(site / "out"))
    assert axes.lines[0].get_xdata() == pytest.approx([0.25 * HEAT, 0.125 * HEAT, 0], abs=1)
    assert axes.get_xlabel().endswith("(kg/year)") and axes.get_ylabel().endswith("(EUR/year)")


def test_supplies_stack_up_to_the_demand_in_their_own_colours(site):
    results, axes = open_results(site / "out"), Figure().add_subplot()
    draw_dispatch(axes, results, 1, "heat", days_from(results.case.horizon, "2019-01-14"))
    boiler, heater, demand = axes.patches
    assert np.allclose([heater.get_data().values, demand.get_data().values], LOAD[168:])
    assert to_hex(boiler.get_facecolor()) == colours(results.case)["boiler"]


def test_many_components_all_differ_in_colour():
    found = colours(load_case(ROOT / "configs/fazlollahi.yaml"))
    assert len(set(found.values())) == len(found) > 14


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["dispatch", "--point", "9"], "no point 9"),
        (["dispatch", "--start", "03/04/2019"], "is not a date"),
        (["dispatch", "--start", "2020-01-01"], "have no steps"),
        (["--point", "1"], "are for the dispatch"),
        (["--out", "front.bmp"], "must end in .png"),
    ],
)
def test_bad_choices_are_explained(eopt, site, tmp_path, monkeypatch, arguments, message):
    monkeypatch.chdir(tmp_path)
    ran = eopt("plot", site / "out", *arguments)
    assert ran.code == 2 and message in ran.err and not list(tmp_path.iterdir())
