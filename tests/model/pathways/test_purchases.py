"""What a pathway buys and when, and what that costs."""

import pytest
from pytest import approx

import energyopt
from energyopt.errors import InputError, NoSolutionError
from tests.model.pathways.site import BOILER, FUEL, SITE, by_year, column
from tests.model.test_invariance import site
from tests.support import SHARED, best, needs_shared, solve

CLEAN_IN_2040 = {"co2": {"max": by_year(9999, 9999, 0)}}


def test_a_purchase_serves_the_stages_that_start_within_its_life():
    results = solve(SITE)
    assert column(results, "added.boiler") == approx([10, 0, 10])
    assert column(results, "size.boiler") == approx([10, 10, 10])
    assert column(results, "years") == [5, 5, 10]
    assert column(results, "npc") == approx([3500, 2500, 6000])
    assert results.pareto.loc[0, ["npc", "cost", "capex"]].tolist() == approx([2000 + FUEL, 600, 100])


def test_a_life_that_ends_within_a_stage_is_renewed_until_its_end():
    """With 8 years, the first boiler is renewed in 2038, and 6/8 of that are credited in 2040. So is the next."""
    row = best(
        SITE,
        converters__boiler__lifetime=8,
        converters__boiler__grant=0.5,
        converters__boiler__max_added=by_year(10, 0, 10),
    )
    assert row["npc"] == approx(2 * (500 + 1000 - 750) + FUEL)


def test_existing_plant_goes_and_a_bound_holds_in_its_stage():
    """The boiler of 2035 has a second stage's life left, but may not run then."""
    results = solve(
        SITE,
        converters__boiler__existing={"size": 12, "until": 2035},
        study__bounds=CLEAN_IN_2040,
        converters__boiler__lifetime=5,
    )
    assert column(results, "size.boiler") == approx([12, 10, 0])
    assert column(results, "co2") == approx([2000, 2000, 0])
    assert results.pareto.loc[0, ["npc", "co2", "size.pump"]].tolist() == approx([11_000 + FUEL, 1000, 10])


def test_a_bound_that_is_a_number_is_a_carbon_budget():
    """Half of the 20 years must be clean. A heat pump for ten years replaces a boiler for ten."""
    assert best(SITE, study__bounds={"co2": {"max": 1000}})["npc"] == approx(11_000 + FUEL)


def test_prices_are_those_of_a_stages_first_year_and_are_discounted_to_the_start():
    price = {"by_year": {2030: "50 EUR/MWh", 2040: 0.07}, "between": "linear"}
    changes = {
        "economics__discount_rate": 0.1,
        "imports__gas__price": price,
        "imports__gas__escalation": 0.02,
    }
    bills = [500] * 5 + [600] * 5 + [700] * 10
    fuel = sum(bill * 1.02**year / 1.1 ** (year + 1) for year, bill in enumerate(bills))
    row = best(SITE, converters__pump=None, converters__boiler__capex=by_year(100, 900, 80), **changes)
    assert row["npc"] == approx(1000 + 800 / 1.1**10 + fuel)


@pytest.mark.parametrize("engine", ["highs", "benders", "barrier"])
@pytest.mark.parametrize(
    ("capex", "first", "both"),
    [
        ({"fixed": 3000, "per_unit": 100}, 20, 5000),
        ({"points": [[5, 3500], [50, 8000]]}, 20, 5000),
        ({"reference_cost": 4000, "reference_size": 10, "exponent": 0.5}, 20, 4000 * 2**0.5),
        (100, 10, 2000 - 250),
    ],
)
def test_a_cost_curve_applies_to_each_purchase(capex, first, both, engine):
    """The load doubles in 2035. One large boiler beats two small ones, unless a kW always costs the same."""
    changes = {
        "converters": {"boiler": BOILER | {"capex": capex, "lifetime": 20}},
        "study": {"engine": engine, "gap": 1e-6},
    }
    results = solve(SITE, demands__rooms__profile=by_year(10, 20, 20), **changes)
    assert column(results, "added.boiler")[0] == approx(first, rel=1e-3)
    assert results.pareto["npc"][0] == approx(both + 2500 + 15_000, rel=2e-6)


def test_an_optional_least_size_holds_for_the_total_in_a_stage_that_buys():
    """In 2035, 2 kW bring the total to its least of 12. In 2040 they stand alone, and serve the load that is left."""
    boiler = BOILER | {
        "size": {"min": 12, "max": 50, "optional": True},
        "existing": {"size": 10, "until": 2040},
        "lifetime": 15,
    }
    results = solve(SITE, converters={"boiler": boiler}, demands__rooms__profile=by_year(10, 11, 1))
    assert column(results, "size.boiler") == approx([10, 12, 2])


def test_a_budget_spreads_the_purchases():
    """10 kW of heat pumps are needed by 2040, and a stage can pay for 6, after the grant."""
    changes = {"pathway__budget": 3000, "converters__pump__grant": 0.5, "converters__pump__lifetime": 20}
    results = solve(SITE, study__bounds=CLEAN_IN_2040, **changes)
    assert column(results, "added.pump")[2] == approx(6)
    assert column(results, "size.pump")[2] == approx(10)


def test_modules_and_a_shared_limit_hold_in_each_stage():
    limit = {"room": {"sizes": {"boiler": 1}, "max": by_year(50, 50, 8)}}
    results = solve(SITE, converters__boiler__size={"max": 48, "module": 4}, limits=limit)
    assert column(results, "size.boiler") == approx([12, 12, 8])


def test_embodied_co2_is_that_of_the_purchases_that_serve():
    results = solve(SITE, converters__boiler__embodied_co2=by_year(50, 999, 20), economics__co2_price=0.01)
    assert column(results, "co2") == approx([2050, 2050, 2020])


@pytest.mark.parametrize("seed", range(4))
def test_one_stage_gives_the_figures_of_no_pathway(seed):
    plain, staged = solve(site(seed)), solve(site(seed), pathway={"years": [2027]})
    columns = list(plain.indicators)
    assert staged.pareto[columns].iloc[0].tolist() == approx(plain.pareto[columns].iloc[0].tolist(), rel=1e-6)
    for name in ("economics", "cash_flow"):
        assert staged.tables[name].to_numpy() == approx(
            plain.tables[name].to_numpy(), rel=1e-5, abs=0.01, nan_ok=True
        )


@needs_shared
@pytest.mark.parametrize(
    ("name", "npc"),
    [
        ("pathway_0", 930_058.548),
        ("pathway_1", 3_349_837.704),
        ("pathway_3", 1_407_240.04),
        ("tax_1", 2_602_067.288),
    ],
)
def test_the_answers_of_an_independent_model(name, npc):
    assert best(SHARED / f"inputs/plans/{name}.yaml")["npc"] == approx(npc, rel=2e-6)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        (
            {"converters": {"boiler": BOILER | {"max_added": by_year(50, 0, 0)}}},
            r"(?s)heat falls short.* in the stage from 2040.*max_added in 2040",
        ),
        (
            {"converters__pump": None, "study__bounds": CLEAN_IN_2040},
            "co2 in 2040 must be at most 0, but the least .* is 2,000",
        ),
        ({"pathway__budget": 900}, "investment in 2030 must be at most 900, but the least .* is 1,000"),
    ],
)
def test_the_diagnosis_names_the_year(changes, message):
    with pytest.raises(NoSolutionError, match=message):
        solve(SITE, **changes)


@pytest.mark.parametrize(
    ("setting", "message"),
    [
        ("pathway.years=[2035, 2030]", "needs years that rise"),
        ("economics.horizon=10", "has 2040, but economics.horizon ends with 2039"),
        ("economics.horizon=null", "needs economics.horizon"),
        ("study.method=cuts", "is cuts, which cannot plan a pathway"),
        ("study.method=nsga2", "is nsga2, which cannot plan a pathway"),
        ("reference={uses: [gas, boiler]}", "cannot follow a pathway"),
        ("economics.discount_rate={by_year: {2030: 0.1}}", "discount_rate cannot be given by_year"),
        ("imports.gas.carrier={by_year: {2030: gas, 2035: oil}}", "by_year changes gas.import"),
        ("imports.gas.price={by_year: {2030: 1, soon: 2}}", "soon is not a year"),
        ("imports.gas.price={by_year: {2030: [1]}, between: linear}", "takes only numbers"),
        ("converters.pump.capex={by_year: {2030: 1, 2035: -2}}", r"capex.by_year.2035 must be at least 0"),
        (
            "converters.pump.must_run={by_year: {2030: 0, 2035: 1}}; converters.pump.availability=0.5",
            "in 2035 needs more",
        ),
        ("pathway=null; imports.gas.price={by_year: {2030: 1}}", "needs pathway.years"),
        ("pathway=null; converters.boiler.existing={size: 1, until: 2035}", "until needs pathway.years"),
    ],
)
def test_faults(setting, message):
    with pytest.raises(InputError, match=message):
        energyopt.load_case(SITE, setting.split("; "))


@pytest.mark.parametrize(
    ("setting", "text"),
    [
        (
            "converters.boiler.existing={size: 5, until: 2037}",
            "goes in 2035 already. Add 2037 to pathway.years",
        ),
        ("imports.gas.price={by_year: {2030: 0.1, 2037: 0.2}}", "takes effect only in 2040. Add 2037"),
        ("imports.gas.price={by_year: {2030: 0.1, 2045: 0.2}}", "never takes effect"),
    ],
)
def test_a_change_within_a_stage_is_warned_of(setting, text):
    assert text in " ".join(energyopt.load_case(SITE, [setting]).warnings)
