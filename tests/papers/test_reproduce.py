"""`eopt reproduce` on a site whose front is known.

10 kW all year are 87,600 kWh. Coal costs 0.1 and emits 0.5, wind 0.3 and 0.1. The front's three points
cost 8,760, 17,520 and 26,280, and emit 43,800, 26,280 and 8,760.
"""

import copy

import pandas as pd
import pytest
import yaml

from energyopt.case.text.document import Document
from energyopt.case.text.overrides import apply

CASE = {
    "demands": {"load": {"carrier": "power", "profile": [10, 10]}},
    "imports": {
        "coal": {"carrier": "power", "price": 0.1, "co2": 0.5},
        "wind": {"carrier": "power", "price": 0.3, "co2": 0.1},
    },
    "study": {"objectives": ["cost", "co2"], "points": 3, "engine": "highs"},
}
PUBLISHED = {"ends": {"columns": ["Cost", "CO2"], "rows": {"Cheap": [8, 43.8], "Clean": [30, None]}}}
PAPER = {
    "title": "Coal or wind",
    "source": "A test",
    "published": "published.yaml",
    "inputs": [{"what": "Prices", "origin": "assumed"}],
    "hypervolume": {"cost": [0, 35040], "co2": [0, 43800]},
    "studies": {
        "front": {"case": "case.yaml"},
        "prices": {
            "case": "case.yaml",
            "set": {"study.objectives": ["cost"]},
            "grid": {"imports.coal.price": [0.2, 0.4]},
        },
    },
    "tables": {
        "ends": {
            "title": "The ends",
            "reason": "Prices are assumed.",
            "read": {"study": "front", "scale": 0.001},
            "rows": {"Cheap": {"point": 0}, "Clean": {"point": -1, "reason": "Wind is cheaper."}},
            "columns": {"Cost": {"column": "cost", "unit": "k"}, "CO2": {"column": "co2"}},
        }
    },
}


@pytest.fixture(scope="module")
def out(tmp_path_factory):
    """One folder for all tests, so that each study is solved once."""
    return tmp_path_factory.mktemp("out")


@pytest.fixture
def reproduce(eopt, tmp_path, out):
    def call(changes=None, *arguments):
        paper = apply(Document(copy.deepcopy(PAPER)), changes).data
        for name, content in {"case": CASE, "published": PUBLISHED, "paper": paper}.items():
            (tmp_path / f"{name}.yaml").write_text(yaml.safe_dump(content, sort_keys=False))
        return eopt("reproduce", tmp_path / "paper.yaml", "--out", out, "--jobs", 1, *arguments)

    return call


def one_cell(reading):
    return {"tables.one": {"title": "One", "reason": "None.", "rows": {"r": reading}, "columns": {"c": {}}}}


def cheaper_than(limit):
    return {
        "claim": "Cheap",
        "tests": [{"label": "Cost", "study": "front", "column": "cost", "point": 0, "max": limit}],
    }


def costs_about(number, **keys):
    test = {"label": "Cost", "study": "front", "column": "cost", "point": 0, "about": number}
    return {"claim": "Its cost", "tests": [test | keys]}


def test_a_claims_number_may_be_off_by_a_fifth_either_way(reproduce, out):
    """8,760 is 1.2 times 7,300, and 0.8 times 10,950."""
    claims = [*map(costs_about, (7290, 7310, 10940, 10960)), costs_about(-10000, scale=-1)]
    lines = reproduce({"findings": claims}).out.splitlines()
    outcomes = [line.split(":")[0] for line in lines if line.endswith("Its cost")]
    assert outcomes == ["Not reproduced", "Reproduced", "Reproduced", "Not reproduced", "Reproduced"]
    assert "Cost: -8,760 (at least -12,000, at most -8,000)" in (out / "paper.md").read_text()


def test_a_variant_of_a_table_has_a_count_of_its_own(reproduce, out):
    """The three published cells are off by 0, 9.5 and 12.4 %."""
    reproduce({"tables.again": PAPER["tables"]["ends"] | {"published": "ends", "scored": False}})
    page = (out / "paper.md").read_text()
    assert "| 1 of 3 (33 %) | 3 of 3 (100 %) |" in page
    assert page.count("Of its 3 cells, 1 are within 5 %, and 3 within 20 %.") == 1


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"findings": [costs_about(1, max=2)]}, "neither min nor max"),
        ({"tables.ends.rows.Cheap.scored": ["Cots"]}, "names Cots, which is not a column"),
    ],
)
def test_an_unclear_test_or_mark_is_refused(reproduce, changes, message):
    ran = reproduce(changes)
    assert ran.code == 2 and message in ran.err


def test_published_ours_and_the_difference(reproduce, out):
    assert reproduce().code == 0
    table = pd.read_csv(out / "paper.csv").set_index(["row", "column"])
    numbers = table[["published", "ours", "difference", "relative"]]
    assert numbers.loc["Cheap", "Cost"].tolist() == pytest.approx([8, 8.76, 0.76, 0.095])
    assert numbers.loc["Clean", "CO2"].isna().tolist() == [True, False, True, True]
    assert table["reason"].tolist() == 2 * ["Prices are assumed."] + 2 * ["Wind is cheaper."]
    page = (out / "paper.md").read_text()
    assert "| Cheap | paper | 8 | 43.8 |\n|  | ours | 8.76 | 43.8 |\n|  | difference | +9.5 % | 0 % |" in page
    assert "| Prices | assumed |" in page
    assert "- Clean: Wind is cheaper." in page


@pytest.mark.parametrize(
    ("reading", "expected"),
    [
        ({"study": "front", "column": "cost", "take": "mean"}, 17520),
        ({"study": "front", "column": "cost", "take": "cv"}, 50 * (2 / 3) ** 0.5),
        ({"study": "front", "column": "cost", "point": -1, "scale": 100, "per": {"point": 0}}, 300),
        ({"study": "prices", "column": "cost", "where": {"imports.coal.price": 0.2}}, 17520),
        (
            {"study": "front", "column": "cost", "point": 1, "scale": 100, "per": {"point": 0}, "plus": -100},
            100,
        ),
        ({"study": "front", "column": "status", "take": "distinct"}, 1),
        ({"study": "prices", "column": "cost", "take": "sum"}, 17520 + 26280),
        (
            {
                "study": "front",
                "table": "energy",
                "column": "energy",
                "point": 1,
                "where": {"component": "wind"},
            },
            43800,
        ),
        ({"study": "front", "table": "summary", "column": "hypervolume"}, 0.25 * 0.4 + 0.25 * 0.8),
        ({"study": "front", "against": "front", "table": "summary", "column": "max_error"}, 0),
        ({"study": "front", "column": "cost", "take": "count", "where": {"cost": {"min": 9000}}}, 2),
        ({"study": "front", "column": "cost", "take": "count", "where": {"cost": {"max": 1}}}, 0),
        ({"study": "front", "column": "cost", "point": 7}, float("nan")),
    ],
)
def test_readings(reproduce, out, reading, expected):
    assert reproduce(one_cell(reading)).code == 0
    ours = pd.read_csv(out / "paper.csv")["ours"].iloc[-1]
    assert ours == pytest.approx(expected, rel=1e-6, nan_ok=True)


def test_findings_are_judged_by_their_tests(reproduce):
    cost = {"label": "cost", "study": "front", "column": "cost", "point": 0}
    claims = {
        "cheap": [cost | {"max": 9000}],
        "very cheap": [cost | {"max": 9000}, cost | {"max": 8000}],
        "far": [cost | {"point": 7, "min": 0}],
    }
    printed = reproduce(
        {"findings": [{"claim": claim, "tests": tests} for claim, tests in claims.items()]}
    ).out
    assert printed.splitlines()[:3] == ["Reproduced: cheap", "Not reproduced: very cheap", "Not tested: far"]


@pytest.mark.parametrize(
    ("changes", "score"),
    [
        ({}, "| 1 of 3 (33 %) | 3 of 3 (100 %) | 0 of 0 | 0 |"),
        ({"tables.ends.rows.Cheap.fitted": ["CO2"]}, "| 0 of 2 (0 %) | 2 of 2 (100 %) | 0 of 0 | 1 |"),
        ({"tables.ends.columns.Cost.fitted": True}, "| 1 of 1 (100 %) | 1 of 1 (100 %) | 0 of 0 | 2 |"),
        ({"tables.ends.rows.Clean.scored": False}, "| 1 of 2 (50 %) | 2 of 2 (100 %) | 0 of 0 | 0 |"),
        ({"tables.ends.rows.Cheap.scored": ["Cost"]}, "| 0 of 2 (0 %) | 2 of 2 (100 %) | 0 of 0 | 0 |"),
        ({"tables.ends.rows.Clean.point": 7}, "| 1 of 3 (33 %) | 2 of 3 (67 %) | 0 of 0 | 0 |"),
        # Without the fit, every cell would be half as large.
        ({"tables.ends.unfitted": {"scale": 0.0005}}, "| none to score | none to score | 0 of 0 | 3 |"),
        # 4 % more moves no cell by 5 %, and none out of its band.
        ({"tables.ends.unfitted": {"scale": 0.00104}}, "| 1 of 3 (33 %) | 3 of 3 (100 %) | 0 of 0 | 0 |"),
        ({"tables.ends.fitted": True}, "| none to score | none to score | 0 of 0 | 3 |"),
        (
            {"findings": [cheaper_than(9000), cheaper_than(8000), cheaper_than(9000) | {"fitted": True}]},
            "| 1 of 3 (33 %) | 3 of 3 (100 %) | 1 of 2 | 0 |",
        ),
    ],
)
def test_the_score_leaves_out_what_is_fitted_and_counts_a_missing_value_as_a_miss(
    reproduce, out, changes, score
):
    """The three published cells are off by 0, 9.5 % (8.76 for 8) and 12.4 % (26.28 for 30)."""
    assert reproduce(changes).code == 0
    assert (out / "paper.md").read_text().splitlines()[4] == score


def test_the_page_shows_and_counts_the_values_without_the_fit(reproduce, out):
    """A tenth less gives 7.884, 39.42 and 23.65, which are 1.5, 10 and 21 % off."""
    reproduce({"tables.ends.unfitted": {"scale": 0.0009}})
    page = (out / "paper.md").read_text()
    assert "|  | without the fit | 7.884 | 39.42 |" in page
    assert (
        "Without the fit, 1 of the 3 cells that show both values are within 5 %, and 2 within 20 %." in page
    )


def test_a_study_can_generate_its_series(reproduce, out, tmp_path):
    """A load of 175,200 kWh a year costs 17,520 from coal."""
    load = {"model": "schedule", "total": 175_200}
    recipe = {"year": 2019, "columns": {"load": load | {"total": 1}}}
    (tmp_path / "recipe.yaml").write_text(yaml.safe_dump(recipe))
    study = {
        "case": "case.yaml",
        "series": {"site": {"recipe": "recipe.yaml", "set": {"columns.load": load}}},
        "set": {"demands.load.profile": "site.load", "study.objectives": ["cost"]},
    }
    assert reproduce({"studies.year": study} | one_cell({"study": "year", "column": "cost"})).code == 0
    assert pd.read_csv(out / "paper.csv")["ours"].iloc[-1] == pytest.approx(17520, rel=1e-3)


def test_a_rerun_solves_only_what_changed(reproduce):
    reproduce()
    assert reproduce().err.count("reused") == 3
    assert reproduce(None, "--set", "studies.front.set={study.points: 2}").err.count("reused") == 2


def test_set_reaches_every_case(reproduce, out):
    reproduce({"studies.prices": None}, "--set", "demands.load.profile=[20, 20]")
    assert pd.read_csv(out / "paper.csv")["ours"][0] == pytest.approx(17.52)


def test_a_run_without_a_solution_in_time_is_a_finding(reproduce, out):
    status = one_cell({"study": "front", "table": "summary", "column": "status"})
    assert reproduce(status | {"studies.front.set": {"study.time_limit": 1e-9}}).code == 0
    assert "| r | no solution |" in (out / "paper.md").read_text()


def test_each_kind_of_figure(reproduce, out):
    read = {"caption": "A figure.", "read": {"study": "front"}}
    x, y = {"column": "cost"}, {"column": "co2"}
    figures = {
        "front": read
        | {"kind": "lines", "x": x, "y": y, "published": {"table": "ends", "x": "Cost", "y": "CO2"}},
        "axes": read | {"kind": "parallel", "axes": [x, y]},
        "week": read | {"kind": "dispatch", "carriers": ["power"], "panels": {"A": {}, "B": {"point": 1}}},
        "table": {"kind": "bars", "caption": "A figure.", "table": "ends"},
    }
    assert reproduce({"figures": figures}).code == 0
    for name in figures:
        assert (out / f"paper-{name}.png").read_bytes().startswith(b"\x89PNG")
        assert f"(paper-{name}.png)" in (out / "paper.md").read_text()


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"tables.ends.read.study": "frnt"}, "Did you mean front?"),
        ({"tables.ends.rows.Clean": None}, "lacks Clean"),
        ({"tables.ends.rows.Clean.fitted": ["CO3"]}, "Did you mean CO2?"),
        ({"tables.ends.published": "end"}, "Did you mean ends?"),
        ({"tables.ends.reason": None}, "tables.ends.reason"),
        ({"tables.ends.columns.CO2.column": "co3"}, "Did you mean co2?"),
        ({"studies.front.set": {"study.ponts": 2}}, "studies.front"),
        (one_cell({"study": "front", "column": "cost"}), "3 rows of pareto match"),
        (one_cell({"study": "front", "column": "status", "take": "mean"}), "is text"),
        (
            one_cell({"study": "front", "table": "energy", "column": "energy", "where": {"port": "x"}}),
            "no row has",
        ),
        (
            one_cell({"study": "front", "against": "prices", "table": "sizes", "column": "error"}),
            "2 runs of prices",
        ),
    ],
)
def test_slips_are_named_with_their_place(reproduce, changes, message):
    ending = reproduce(changes)
    assert ending.code == 2
    assert message in ending.err
    assert "paper.yaml:" in ending.err
