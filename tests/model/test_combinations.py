"""Features drawn at random: the model and the verification must agree on every combination."""

import numpy as np
import pytest
from pytest import approx

import energyopt
from tests.model.tiny import DUMP, GAS, GRID, solve_as_it_is, sun, tiny

STEPS = 4
CURVE = [0.2, 0.4, -0.2]


def random_site(seed):
    random = np.random.default_rng(seed)

    def one_of(*options):
        return options[random.integers(len(options))]

    def some(**keys):
        return {key: value for key, value in keys.items() if random.random() < 0.35}

    def series(*values):
        return random.choice(values, STEPS).tolist()

    def sizing(modules=True):
        sizes = [60, {"max": 90}, {"min": 20, "max": 90, "optional": True}, {"min": 10, "max": 90}]
        points = {"points": [[0, 0], [30, 50], [60, 60], [90, 120]]}
        return {
            "size": one_of(*sizes, *[{"max": 90, "module": 30}] * modules),
            "capex": one_of(0.5, {"fixed": 20, "per_unit": 1}, points),
            **some(embodied_co2=0.1, fixed_om=0.1, lifetime=2),
        }

    simple = {"input": "gas", "output": "power"}
    modes = {"efficiency": 0.4, **some(co2=0.1, variable_om=0.2, byproducts={"heat": 0.1})}
    curves = [
        {"part_load": CURVE, "pieces": 3, "breakpoints": one_of("even", "optimal")},
        {"part_load": {"points": [[0.3, 0.2], [0.7, 0.4], [1, 0.35]]}},
        {"part_load": CURVE, "pieces": 2, "formulation": "grid"},
    ]
    kind = one_of(
        *({**simple, "efficiency": each} for each in (series(0.3, 0.5), *curves)),
        {"output": "power", "fuels": {"gas": {"efficiency": 0.5}, "oil": modes}},
        {"input": "gas", "outputs": {"power": modes, "steam": {"efficiency": 0.9}}},
    )
    timing = some(start_cost=9, min_up=2.5, min_down=2, ramp_up=0.2, ramp_down=0.3)
    engine = {
        **kind,
        **sizing(modules=kind.get("efficiency") is not curves[2]),
        **timing,
        **(some(initial=one_of("on", "off")) if timing else {}),
        **some(min_load=0.4, availability=series(0, 0.3, 0.8, 1, 1), co2=0.1),
        "byproducts": {"heat": {**one_of({"efficiency": 0.3}, {"recovery": 0.7}), "dump": True}},
    }
    store = some(
        loss=0.1, charge_efficiency=0.8, max_rate=0.3, min_level=0.1, initial=0.5, simultaneous=False
    )
    flexible = some(shift={"share": 0.3, "window": 5}, shed={"price": 4, "share": 0.8})
    return tiny(
        0,
        time={"durations": series(0.5, 1, 2), "repeat": 2},
        economics={"horizon": 3, **some(discount_rate=0.05, co2_price=0.5)},
        demands={
            "load": {"carrier": "power", "profile": series(0, 10, 45, 80), **flexible},
            "heating": {"carrier": "heat", "profile": series(5, 30)},
        },
        imports={
            "grid": {**GRID, "co2": 0.6, **some(peak_charge={"price": 2, "per": "month"})},
            "gas": {**GAS, "co2": 0.2, **some(yearly_max=500)},
            "oil": {"carrier": "oil", "price": 0.5, "max": 30},
            "district": {"carrier": "heat", "price": 2, "co2": 0.1},
        },
        exports={
            "sale": {**DUMP, "price": series(0, 5), "max": 40, **some(**{"from": ["pv", "engine"]})},
            "dump": DUMP,
            "steam_sale": {"carrier": "steam", "price": 2, "max": 10},
        },
        converters={"engine": engine},
        generators={"pv": {**sun(series(0, 0.2, 0.7), **some(curtail=False)), **sizing()}},
        storages={"store": {"carrier": "power", **sizing(), **store}},
        reference={"uses": ["grid", "district"]},
        study={"objectives": [one_of("cost", "npc", "co2", "renewable_share", "cost_reduction")]},
    )


@pytest.mark.parametrize("seed", range(20))
def test_a_solution_is_verified_and_its_design_gives_it_again(seed):
    """Fixing the sizes changes the rows of most features, and must leave the optimum where it was."""
    site = random_site(seed)
    (objective,) = site["study"]["objectives"]
    point = solve_as_it_is(energyopt.load_case(site))
    for section in ("converters", "generators", "storages"):
        for name, spec in site[section].items():
            size, module = (
                float(point["size"].sel(technology=name)),
                isinstance(spec["size"], dict) and spec["size"].get("module"),
            )
            if "grid" not in str(spec.get("efficiency")):
                spec["size"] = {"min": size, "max": size, **({"module": module} if module else {})}
    again = solve_as_it_is(energyopt.load_case(site))
    assert float(again[objective]) == approx(float(point[objective]), rel=1e-6, abs=1e-6)
