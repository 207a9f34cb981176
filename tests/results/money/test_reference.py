"""The reference system is a solved case: what exists stays, and only what it names may be bought."""

import pandas as pd
import pytest
import xarray as xr
import yaml
from pytest import approx

import energyopt
from energyopt.errors import InputError, NoSolutionError
from tests.support import solve

SHOP = {
    "time": {"steps": 24},
    "economics": {"horizon": 20},
    "demands": {"shop": {"carrier": "power", "profile": 10}},
    "imports": {"grid": {"carrier": "power", "price": 0.1}},
    "generators": {"pv": {"output": "power", "availability": 0.5, "size": 12, "existing": 10, "capex": 4380}},
}
FLATS = {
    "time": {"steps": 96},
    "economics": {"horizon": 20},
    "demands": {"flats": {"carrier": "heat", "profile": 50}},
    "imports": {"gas": {"carrier": "gas", "price": 0.09}, "grid": {"carrier": "power", "price": 0.15}},
    "converters": {
        "boiler": {
            "input": "gas",
            "output": "heat",
            "efficiency": 0.9,
            "capex": 1000,
            "size": {"min": 200, "max": 300, "optional": True},
        },
        "pump": {"input": "power", "output": "heat", "efficiency": 3, "capex": 2000, "size": {"max": 100}},
    },
}
"""The least boiler costs 10,000 + 43,800 a year, and the heat pump 5,000 + 21,900."""
FORMS = [{"builds": []}, {"uses": ["grid"]}]
BOILER_FORMS = [{"builds": ["boiler"]}, {"uses": ["gas", "boiler"]}]


def economics(case, **changes):
    return solve(case, **changes).tables["economics"].iloc[0]


@pytest.mark.parametrize("reference", FORMS)
def test_existing_panels_stay(reference):
    """The 2 kW that are added cost 8,760, and save 1 kW x 8,760 h x 0.1."""
    row = economics(SHOP, reference=reference)
    assert row[["yearly_saving", "simple_payback"]].tolist() == approx([876, 10])


@pytest.mark.parametrize("reference", FORMS)
def test_existing_panels_sell_their_surplus(reference):
    """Of 15 kW, 5 are sold already. One more is sold at 0.04."""
    sale = {"carrier": "power", "price": 0.04, "meter": "grid"}
    row = economics(
        SHOP, reference=reference, exports__sale=sale, generators__pv__existing=30, generators__pv__size=32
    )
    assert row["yearly_saving"] == approx(8760 * 0.04)


@pytest.mark.parametrize("reference", FORMS)
def test_a_site_that_is_its_own_reference_saves_nothing_and_has_no_payback(reference):
    """A car with a lossy charger, and a battery that is run against the price, within the grid's limit."""
    car = {"carrier": "power", "size": 60, "existing": 60, "power": 11, "charge_efficiency": 0.85}
    car |= {"availability": {"by_hour": {0: 1, 8: 0, 18: 1}}, "drain": {"by_hour": {0: 0, 8: 30, 9: 0}}}
    row = economics(
        SHOP,
        reference=reference,
        generators=None,
        imports__grid={"carrier": "power", "price": {"by_hour": {0: 0.1, 4: 0.3}}, "max": 25},
        storages={"car": car, "battery": {"carrier": "power", "size": 90, "existing": 90}},
    )
    assert row[["yearly_saving", "npv"]].tolist() == [0, 0]
    assert row[["simple_payback", "discounted_payback", "irr"]].isna().all()


def test_uses_lifts_a_limit_that_leaves_no_solution():
    """The grid gives at most 4 kW, which the design can do with. The reference buys 5 all the same."""
    assert economics(SHOP, reference={"uses": ["grid"]}, imports__grid__max=4)["yearly_saving"] == approx(876)


def test_what_is_free_and_fixed_stays_under_builds():
    free = {"output": "power", "availability": 0.5, "size": 4}
    assert economics(SHOP, reference={"builds": []}, generators__free=free)["yearly_saving"] == approx(876)


def test_the_reference_ignores_the_bounds():
    row = economics(
        FLATS, reference={"builds": ["boiler"]}, imports__gas__co2=0.2, study__bounds={"co2": {"max": 0}}
    )
    assert row["npv"] == approx(20 * (53_800 - 26_900))


def test_a_name_without_its_site_stands_for_every_site():
    sections = {key: FLATS[key] for key in ("demands", "imports", "converters")}
    district = {key: FLATS[key] for key in ("time", "economics")} | {"sites": {"a": sections, "b": sections}}
    assert economics(district, reference={"builds": ["boiler"]})["npv"] == approx(2 * 20 * 26_900)
    assert economics(district, reference={"builds": ["a.boiler", "b.pump"]})["npv"] == approx(20 * 26_900)


@pytest.mark.parametrize("reference", BOILER_FORMS)
def test_fixing_the_sizes_leaves_the_reference_alone(reference, eopt, tmp_path):
    """So it is over the full year, and for an exported design, whose boiler is fixed at 0."""
    results = solve(
        FLATS, reference=reference, time__typical_days={"count": 1}, study__objectives=["cost_reduction"]
    )
    assert results.pareto.loc[0, ["cost_reduction", "full_year.cost_reduction"]].tolist() == approx([50, 50])
    results.save(tmp_path / "out")
    assert eopt("export", tmp_path / "out", tmp_path / "design.yaml").code == 0
    assert solve(tmp_path / "design.yaml").pareto["cost_reduction"][0] == approx(50)


def test_a_reference_without_a_solution_says_so():
    with pytest.raises(NoSolutionError, match="in the reference system, heat falls short in 96 steps"):
        solve(FLATS, reference={"builds": []})


def test_a_reference_that_earns_money_has_an_npv_but_no_cost_reduction(tmp_path, eopt):
    """The panels that exist sell 5 kW, and those that are added one more."""
    changes = {
        "demands": None,
        "exports__sale": {"carrier": "power", "price": 0.06},
        "reference": {"builds": []},
    }
    results = solve(SHOP, **changes)
    assert results.pareto["cost_reduction"].isna().all()
    assert results.tables["economics"]["npv"][0] == approx(20 * 525.6 - 8760)
    results.save(tmp_path)
    assert eopt("verify", tmp_path).code == 0
    with pytest.raises(InputError, match="needs a cost above 0"):
        solve(SHOP, **changes, study__objectives=["cost_reduction"])


@pytest.mark.parametrize(
    ("reference", "message"),
    [
        ({"builds": ["boilr"]}, "Did you mean boiler"),
        ({"builds": [], "cost": 5}, "only one of them"),
        ({"builds": [], "sizes": {"tank": 1}}, "is not a technology"),
    ],
)
def test_faults_of_the_section(reference, message):
    with pytest.raises(InputError, match=message):
        energyopt.load_case(FLATS, {"reference": reference})


def test_verify_checks_the_reference_like_any_other_case(eopt, tmp_path):
    solve(SHOP, reference={"builds": []}).save(tmp_path)
    stored = xr.load_dataset(tmp_path / "reference.nc")
    stored["flow"].loc[{"port": "grid.import"}] *= 2
    stored.to_netcdf(tmp_path / "reference.nc")
    assert "the reference system, point 0: power does not balance" in eopt("verify", tmp_path).err


@pytest.mark.parametrize(("existing", "code"), [(0, 0), (10, 1)])
def test_an_older_bundle_has_its_reference_solved_again(existing, code, eopt, tmp_path):
    """Older releases stored none, and left the existing panels out: a cost of 8,760."""
    results = solve(SHOP, reference={"uses": ["grid"]}, generators__pv__existing=existing)
    older = results.dataset.assign(cost_reduction=100 * (1 - results.dataset["cost"] / 8760))
    type(results)(older.assign_attrs(versions="energyopt 0.2.0"), results.tables).save(tmp_path)
    verdict = eopt("verify", tmp_path)
    assert verdict.code == code
    assert ("Older releases left existing plant" in verdict.err) == bool(code)
    assert eopt("report", tmp_path).code == 0


def test_a_sweep_lists_the_paybacks(eopt, tmp_path):
    (tmp_path / "shop.yaml").write_text(yaml.safe_dump(SHOP | {"reference": {"builds": []}}))
    (tmp_path / "sweep.yaml").write_text("case: shop.yaml\ngrid: {imports.grid.price: [0.1, 0.2]}")
    assert eopt("sweep", tmp_path / "sweep.yaml", "--out", tmp_path / "out", "--jobs", 1).code == 0
    table = pd.read_csv(tmp_path / "out/pareto.csv")
    assert table["simple_payback"].tolist() == table["discounted_payback"].tolist() == approx([10, 5])
    assert table["npv"].tolist() == approx([8760, 26_280])
    assert ((1 - (1 + table["irr"]) ** -20) / table["irr"]).tolist() == approx([10, 5], rel=1e-5)
