"""What must hold whatever the case, on seeded random sites with real bills and equipment."""

import json
from copy import deepcopy
from functools import cache

import numpy as np
import pytest
from pytest import approx

from energyopt.case.structure.flow_limits import most_billed, most_bought, most_sold
from energyopt.model.components import bills, trade
from tests.model.tiny import cost, tiny
from tests.support import solve

SEEDS = range(6)
STEPS = 4


def random_site(seed, loads=1.0, prices=1.0, splits=1, has_memory=True):
    """Four long steps across two months. `loads` scales kW, kWh and lump sums, and `prices` all money."""
    random = np.random.default_rng(seed)

    def some(**keys):
        return {key: value for key, value in keys.items() if random.random() < 0.5}

    def series(*values, scale=1.0):
        return np.repeat(scale * random.choice(values, STEPS), splits).tolist()

    def blocks(up_to, *options):
        first, last = prices * random.choice(options, 2, replace=False)
        return [{"up_to": loads * up_to, "price": first}, {"price": last}]

    def sizing(capex):
        size = {"max": 60 * loads, **some(min=20 * loads), "optional": True}
        cost = {"per_unit": capex * prices, **some(fixed=100 * loads * prices)}
        return {"size": size, "capex": cost, **some(grant=0.3, existing=10 * loads, fixed_om=prices)}

    lump = loads * prices
    grid = some(
        peak_charge=[
            {"price": 5 * prices, "per": "month", **some(ratchet={"share": 0.7}, when=series(0, 1, 1))},
            {"per": "year", "blocks": blocks(20, 1, 9)},
        ],
        tiers={"per": "month", "blocks": blocks(6000, 0, 0.05, 0.1)},
        standing_charge=300 * lump,
        minimum_charge={"amount": 900 * lump, "per": "month"},
    )
    sale = {"price": series(0.02, 0.2, scale=prices), "meter": "grid", **some(net="year")}
    engine = {**sizing(20), **some(auxiliaries={"power": 0.05})}
    timing = some(
        running_cost=0.5 * lump, stop_cost=20 * lump, max_starts=1, max_running_hours=800, min_load=0.4
    )
    store = {
        "size": {"max": 9000 * loads},
        "capex": 0.02 * prices,
        "charge_efficiency": 0.9,
        **some(power=sizing(2), max_level=series(0.5, 1), variable_om=0.01 * prices),
    }
    site = tiny(
        series(0, 10, 45, scale=loads),
        time={"durations": [372 / splits] * STEPS * splits, "start": "2019-07-01"},
        imports={
            "grid": {"carrier": "power", "price": series(0.05, 0.3, scale=prices), **grid},
            "gas": {"carrier": "gas", "price": 0.05 * prices, **some(standing_charge=200 * lump)},
        },
        exports={"sale": {"carrier": "power", **sale}},
        generators={"pv": {"output": "power", "availability": series(0, 0.3, 0.8), **sizing(50)}},
        converters={"engine": {"input": "gas", "output": "power", "efficiency": 0.4, **engine}},
    )
    if has_memory:
        site["converters"]["engine"] |= timing
        site["storages"] = {"store": {"carrier": "power", **store}}
    return site


@cache
def least_cost(seed):
    return cost(random_site(seed))


@pytest.mark.parametrize("seed", SEEDS)
def test_another_option_never_raises_the_least_cost(seed):
    site = random_site(seed)
    spare = {**deepcopy(site["converters"]["engine"]), "efficiency": 0.5, "existing": 0}
    site["converters"]["spare"] = spare
    site["storages"]["tank"] = {"carrier": "gas", "size": {"max": 100}, "capex": 0.001}
    assert cost(site) <= least_cost(seed) + 1e-4


@pytest.mark.parametrize("seed", SEEDS)
def test_scaling_all_loads_or_all_prices_scales_the_cost(seed):
    assert cost(random_site(seed, loads=7)) == approx(7 * least_cost(seed), rel=1e-6)
    assert cost(random_site(seed, prices=0.3)) == approx(0.3 * least_cost(seed), rel=1e-6)


@pytest.mark.parametrize("seed", SEEDS)
def test_names_and_order_change_nothing(seed):
    site = random_site(seed)
    study, text = site.pop("study"), json.dumps(site)
    for name in ("grid", "engine", "store", "sale", "pv"):
        text = text.replace(f'"{name}"', f'"the.{name[::-1]}"')
    renamed = json.loads(text, object_pairs_hook=lambda pairs: dict(reversed(pairs)))
    assert cost(renamed | {"study": study}) == approx(least_cost(seed), rel=1e-6)


@pytest.mark.parametrize("seed", SEEDS)
def test_splitting_steps_changes_nothing_without_storage_or_commitment(seed):
    """The meter is a choice in each step too, so the site only buys."""
    whole, split = (random_site(seed, splits=splits, has_memory=False) | {"exports": {}} for splits in (1, 2))
    assert cost(split) == approx(cost(whole), rel=1e-6)


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("has_memory", [True, False])
def test_derived_limits_and_spared_binaries_change_nothing(seed, has_memory, monkeypatch):
    """A model with a meter's binary in every step, and limits far above the derived ones, has the same optimum."""
    site = random_site(seed, has_memory=has_memory)
    expected = cost(site)
    for steps in ("tempting_steps", "contested_steps"):
        monkeypatch.setattr(trade, steps, lambda case, meter: np.ones(STEPS, dtype=bool))
    monkeypatch.setattr(bills, "is_indispensable", lambda case, name: False)
    for module, limit in (
        (trade, most_bought),
        (trade, most_sold),
        (bills, most_bought),
        (bills, most_billed),
    ):
        monkeypatch.setattr(module, limit.__name__, lambda *given, limit=limit: 20 * limit(*given) + 200)
    assert cost(site) == approx(expected, rel=1e-6)


@pytest.mark.parametrize("seed", range(12))
def test_a_flat_loads_bill_is_the_same_for_any_steps_and_any_start(seed):
    """10 kW: 8,760 for the energy, 12 x 50 + 70 for the peaks, 12 x 5,000 x 0.02 in the first tier, and 99."""
    random = np.random.default_rng(seed)
    start = np.datetime64("2021-01-01T00") + random.integers(8760)
    hours = random.choice([2, 168, 744, 1000, 4000, 8760])
    cuts = np.unique([0, hours, *random.integers(4 * hours, size=random.integers(8)) / 4])
    grid = {
        "carrier": "power",
        "price": 0.1,
        "peak_charge": [{"price": 5, "per": "month", "ratchet": {"share": 0.9}}, {"price": 7, "per": "year"}],
        "tiers": {"per": "month", "blocks": [{"up_to": 5000, "price": 0.02}, {"price": 0}]},
        "standing_charge": 99,
    }
    time = {"start": f"{start}:00", "durations": np.diff(cuts).tolist(), "repeat": 8760 / hours}
    assert cost(tiny(10, time=time, imports={"grid": grid})) == approx(8760 + 670 + 1200 + 99)


def test_a_front_keeps_every_key():
    """Each point is verified, also at the end where no objective presses on the bills."""
    results = solve(
        random_site(1), study__objectives=["cost", "self_sufficiency"], study__points=3, study__gap=1e-7
    )
    assert results.complete and results.pareto["cost"][0] == approx(least_cost(1), rel=1e-6)
