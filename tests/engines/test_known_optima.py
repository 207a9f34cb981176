"""The benchmark cases against optima that other programs proved. A pair is a proven bound and the best known."""

import pytest

from tests.support import SHARED, best, needs_shared

pytestmark = needs_shared
GAP = 1e-4


def check(name, objective, known, **changes):
    least, best_known = known if isinstance(known, tuple) else (known, known)
    point = best(
        SHARED / f"cases/{name}.yaml", study__objectives=[objective], study__method="single", **changes
    )
    rounding = 0.51 if best_known > 1e7 or name == "baden" else 0.06
    assert point["status"] == "optimal"
    assert point["gap"] <= GAP
    assert least - rounding <= point[objective] <= best_known * (1 + GAP) + rounding
    assert point["bound"] <= best_known + rounding


@pytest.mark.parametrize(
    ("day", "cost"), [("02-15", 1_300_420.96), ("06-14", 374_181.80), ("09-20", 1_040_941.94)]
)
def test_nantes_days(day, cost):
    check("nantes", "cost", cost, time={"start": f"2019-{day}", "steps": 24})


@pytest.mark.parametrize(
    ("share", "cost"),
    [
        (0, (980_823.7, 980_833.6)),
        (12.7, (982_298.8, 982_397.1)),
        (15.4, (987_515.6, 987_610.5)),
        (18.1, (1_034_860.4, 1_034_943.1)),
    ],
)
def test_nantes_year(share, cost):
    check("nantes", "cost", cost, study__bounds={"renewable_share": {"min": share}})


def test_nantes_most_renewable():
    point = best(SHARED / "cases/nantes.yaml", study={"objectives": ["renewable_share"]})
    assert 19.49 <= point["renewable_share"] <= 19.496
    assert point["renewable_share"] <= point["bound"] <= point["renewable_share"] * (1 + GAP)


@pytest.mark.parametrize(("share", "cost"), [(0, 975_718.93), (15.2, 982_366.57)])
def test_nantes_at_constant_efficiency_agrees_with_pypsa(share, cost):
    check(
        "nantes",
        "cost",
        cost,
        converters__chp__efficiency=0.3,
        study__bounds={"renewable_share": {"min": share}},
    )


@pytest.mark.parametrize(("day", "npc"), [("01-14", 15_526_879), ("07-01", 7_287_633)])
def test_baden_weeks(day, npc):
    check("baden", "npc", npc, time={"start": f"2019-{day}", "steps": 168})


@pytest.mark.parametrize(
    ("objective", "bounds", "value"),
    [
        ("cost", None, 186_866.96),
        ("co2", None, 1_216_314.6),
        ("cost", {"co2": {"max": 1_216_600}}, 186_978.86),
    ],
)
def test_utah(objective, bounds, value):
    check("utah", objective, value, study__bounds=bounds or {"co2": {"max": 1e9}})
