"""Time, money, sizes and indicators."""

import pytest
import xarray as xr
from pytest import approx

import energyopt
from energyopt.engines.query import Query
from energyopt.errors import NoSolutionError
from energyopt.methods.runner import Runner
from energyopt.model.assembly import compile_case
from energyopt.model.cost_refinement import refine_costs
from energyopt.results.verification import check_point, cost_breakdown
from tests.model.tiny import ENGINE, GAS, GRID, cost, sun, tiny, with_engine
from tests.support import ROOT, best, solve

POWER_LAW = {"reference_cost": 100, "reference_size": 4, "exponent": 0.5}


@pytest.mark.parametrize(
    ("time", "kwh"),
    [
        ({"steps": 24}, 8760),
        ({"steps": 8, "step": 0.25}, 8760),
        ({"steps": 3, "step": 2, "repeat": 5}, 30),
        ({"steps": 366, "step": 24}, 8784),
        ({"durations": [700, 44]}, 744),
    ],
)
def test_results_are_for_a_year(time, kwh):
    """1 kW at 10 a kWh. A leap year and listed durations occur once; anything else fills 8760 hours."""
    assert cost(tiny(1, time={"repeat": None, **time})) == approx(10 * kwh)


@pytest.mark.parametrize(("rate", "factor"), [(0, 1 / 2), (0.1, 0.1 * 1.21 / 0.21)])
def test_capex_is_an_annuity(rate, factor):
    """100 kW at 3 over 2 years. opex is 40 of gas, 0.5 x 40 of variable and 2 x 100 of fixed O&M."""
    keys = {"capex": 3, "lifetime": 2, "fixed_om": 2, "variable_om": 0.5}
    row = best(with_engine([40], {"economics": {"discount_rate": rate}}, **keys))
    assert (row["capex"], row["opex"], row["cost"]) == approx((300 * factor, 260, 260 + 300 * factor))


@pytest.mark.parametrize(
    ("lifetime", "owning"), [(2, 1 + 1.1**-2 - 0.5 / 1.1**3), (3, 1), (12, 1 - 0.75 / 1.1**3)]
)
def test_npc_renews_and_salvages(lifetime, owning):
    """Over 3 years at 10 %: nothing is bought at the horizon itself, and what is left there is credited."""
    economics = {"discount_rate": 0.1, "horizon": 3}
    row = best(with_engine([40], {"economics": economics}, capex=3, lifetime=lifetime))
    assert row["npc"] == approx(300 * owning + 40 * (1.1**-1 + 1.1**-2 + 1.1**-3))


@pytest.mark.parametrize(
    ("size", "capex", "built", "total"),
    [
        ({}, 12, 10, 120 + 20 + 200),  # The first 10 kW run twice and save 18 each; the rest would save 9.
        ({"min": 25}, 12, 25, 300 + 35 + 50),
        ({"min": 25, "max": 99, "optional": True}, 12, 25, 385),
        ({"min": 40, "max": 99, "optional": True}, 12, 0, 400),  # Built, it would cost 480 + 40.
        ({"max": 99}, {"fixed": 300, "per_unit": 1}, 30, 330 + 40),
        ({"max": 99}, {"fixed": 340, "per_unit": 1}, 0, 400),
        (0, {"fixed": 340}, 0, 400),
        ({}, {"points": [[0, 0], [10, 200], [50, 240]]}, 30, 220 + 40),  # The chord would give 144 + 40.
        ({}, {"points": [[0, 0], [20, 20], [50, 920]]}, 20, 20 + 30 + 100),
        ({}, {"points": [[0, 390], [10, 391], [50, 392]]}, 0, 400),
        ({"min": 35, "optional": True}, {"points": [[35, 70], [40, 80], [50, 85]]}, 35, 70 + 40),
        ({"module": 20, "max": 99}, 3, 40, 120 + 40),  # One module: 60 + 30 + 100.
        ({"module": 20, "max": 39}, {"fixed": 5, "per_unit": 3}, 20, 195),
        (16, POWER_LAW, 16, 200 + 26 + 140),
    ],
)
def test_sizing(size, capex, built, total):
    """Loads of 10 and 30 cost 400 from the grid, and 40 from an engine of 30 kW."""
    row = best(with_engine([10, 30], size=size, capex=capex))
    assert (row["size.engine"], row["cost"]) == approx((built, total))


def test_an_unbuilt_unit_costs_nothing_when_cost_is_not_the_objective():
    """The grid is clean and gas is not. Nothing presses on the engine's fixed cost or its starts."""
    sections = {"imports": {"gas": {**GAS, "co2": 1}}, "study": {"objectives": ["co2"]}}
    keys = {"size": {"max": 50}, "capex": {"fixed": 7}, "embodied_co2": 1, "start_cost": 5, "min_load": 0.1}
    assert cost(with_engine([10, 30], sections, **keys)) == approx(400)


def test_a_limit_is_shared():
    """A roof of 10 takes 2 for each unit of `wide`, which gives 3 kW, or 1 for `slim`, which gives 1 kW."""
    generators = {"wide": sun(3, {"max": 4}), "slim": sun(1, {})}
    row = best(
        tiny([50], generators=generators, limits={"roof": {"sizes": {"wide": 2, "slim": 1}, "max": 10}})
    )
    assert (row["size.slim"], row["cost"]) == approx((2, 360))


def test_a_power_law_is_never_overstated_and_is_exact_once_refined():
    """An engine of 30 kW costs 100 sqrt(30 / 4), and its gas 40."""
    case = energyopt.load_case(
        with_engine([10, 30], {"imports": {"grid": None}}, size={"max": 90}, capex=POWER_LAW)
    )
    true = 100 * 7.5**0.5 + 40
    points = [
        xr.Dataset({"size": ("technology", [size])}, {"technology": ["engine"]}) for size in (30.0, 0.0, 90.0)
    ]
    refined = refine_costs(compile_case(case), points[:1])
    assert refine_costs(compile_case(refined), points) is refined
    on_pieces = []
    for each in (case, refined):
        runner = Runner(each)
        compiled = runner.compiled
        x = runner.solve(Query({"cost": 1}, gap=1e-9)).x
        on_pieces.append(compiled.problem.indicators["cost"](x))
        assert compiled.readout.indicators(x)["cost"] == approx(true)
        assert check_point(each, compiled.readout.dataset(x)) == []
    assert on_pieces[0] < true - 0.01
    assert on_pieces[1] == approx(true)


def test_emissions_and_their_price():
    """20 kWh of gas emit 0.2 + 0.1 each, 5 of sun 0.4 each, and building the engine 100 x 3 / 10 years."""
    sections = {
        "imports": {"gas": {**GAS, "co2": 0.2}},
        "generators": {"pv": sun(5, co2=0.4)},
        "economics": {"co2_price": 2},
    }
    results = solve(with_engine([15], sections, efficiency=0.5, co2=0.1, embodied_co2=3, lifetime=10))
    assert results.pareto.loc[0, ["co2", "cost"]].tolist() == approx([38, 20 + 76])
    assert cost_breakdown(results.case, results.dataset.isel(point=0)) == approx(
        {
            ("gas", "purchases"): 20,
            ("gas", "CO2 price"): 8,
            ("engine", "CO2 price"): 64,
            ("pv", "CO2 price"): 4,
        }
    )


@pytest.mark.parametrize(("bounds", "total"), [({"co2": {"max": 4}}, 4 + 60), ({"cost": {"min": 55}}, 55)])
def test_bounds(bounds, total):
    """Of 10 kWh, the engine makes as many as the bound allows."""
    sections = {"imports": {"gas": {**GAS, "co2": 1}}, "study": {"bounds": bounds}}
    assert cost(with_engine([10], sections)) == approx(total)


def test_cost_reduction_against_a_reference_system():
    """The reference buys 40 kWh at 10 with a peak of 30 at 2, and heats 8 and 4 kW at 50 % with a boiler
    for 5 + 8: 400 + 60 + 24 + 13 = 497. With the engine, power costs 40 instead of 460.
    """
    boiler = {
        **ENGINE,
        "output": "heat",
        "efficiency": 0.5,
        "size": {"max": 9},
        "capex": {"fixed": 5, "per_unit": 1},
    }
    case = tiny(
        [10, 30],
        demands={"heating": {"carrier": "heat", "profile": [8, 4]}},
        imports={"grid": {**GRID, "peak_charge": {"price": 2, "per": "year"}}},
        converters={"engine": ENGINE, "boiler": boiler},
        reference={"uses": ["grid", "gas", "boiler"]},
        study={"objectives": ["cost_reduction"]},
    )
    assert best(case)["cost_reduction"] == approx(100 * (1 - 77 / 497))
    assert best(case, reference={"cost": 154})["cost_reduction"] == approx(50)


def test_own_indicators_count_flows_as_positive():
    """Water is limited to 6: 2 for each kWh of gas in the first hour, 1 in the second, less 0.01 x 100."""
    water = {"flows": {"engine.input": [2, 1]}, "sizes": {"engine": -0.01}}
    row = best(
        with_engine([10, 5], {"indicators": {"water": water}, "study": {"bounds": {"water": {"max": 6}}}})
    )
    assert (row["water"], row["cost"]) == approx((6, 6 + 90))


@pytest.mark.parametrize(
    ("order", "payoff"),
    [
        (["cost", "co2", "imported"], (3_075_000, 62_460, 33_000)),
        (["co2", "imported", "cost"], (3_855_000, 45_180, 37_000)),
        (["imported", "cost", "co2"], (3_225_000, 55_260, 23_000)),
    ],
)
def test_the_payoff_table_of_mavrotas(order, payoff):
    """Mavrotas (2009). Each objective is optimised in turn, and then held."""
    bounds = {}
    for name in order:
        row = best(
            ROOT / "configs/mavrotas.yaml", study={"objectives": [name], "bounds": bounds, "engine": "highs"}
        )
        bounds[name] = {"max": row[name] * (1 + 1e-10)}
    assert (row["cost"], row["co2"], row["imported"]) == approx(payoff)


@pytest.mark.parametrize("generators", [{}, {"pv": sun([1, 0], curtail=False)}])
def test_a_demand_that_nothing_can_serve_is_infeasible(generators):
    """The balance has no variable, or none with a coefficient, and must still hold."""
    with pytest.raises(NoSolutionError):
        solve(
            tiny([1, 1], imports={"grid": None, "gas": None}, generators=generators)
            if generators
            else {"demands": tiny([1, 1])["demands"]}
        )


def test_own_constraints_see_sizes_and_flows():
    """The engine may burn 10 kWh of gas in all, and a kW of size for each 2 kWh of demand is prescribed."""

    def customize(site):
        site.model.add_constraints((-site.flow("engine.input") * site.hours).sum() <= 10)
        site.model.add_constraints(2 * site.size("engine") + site.flow("load.demand").sum() >= 0)

    case = energyopt.load_case(with_engine([10, 30], size={}, capex=1))
    assert energyopt.solve(case, jobs=1, customize=customize).pareto["cost"][0] == approx(20 + 10 + 300)
