"""A small case whose front is known.

Demand alternates between 10 and 30 kW over two weeks, with one peak of 40 kW in the second. Gas heat costs
0.08 / 0.8 = 0.1 and emits 0.25 a kWh. Clean heat costs 0.2 and emits nothing. Sizes cost 1 a kW and year.
"""

import pandas as pd

STEPS, PEAK_STEP = 336, 200
LOAD = [40 if step == PEAK_STEP else 10 + 20 * (step % 2) for step in range(STEPS)]
HEAT = sum(LOAD) * 8760 / STEPS
CASE = """\
series: {load: load.csv}
economics: {currency: EUR, lifetime: 10}
demands:
  house: {carrier: heat, profile: load.heat}
imports:
  supply: {carrier: gas, price: 0.08, co2: 0.2}
  grid: {carrier: electricity, price: 0.2}
converters:
  boiler: {input: gas, output: heat, efficiency: 0.8, capex: 10, size: {max: 50, unit: kW}}
  heater: {input: electricity, output: heat, efficiency: 1, capex: 10}
study: {objectives: [cost, co2], points: 3}
"""


def write_load(file, load):
    times = pd.date_range("2019-01-07", periods=len(load), freq="h")
    pd.DataFrame({"time": times, "heat": load}).to_csv(file, index=False)


TARIFF_SITE = {
    "time": {"step": 6},
    "economics": {"lifetime": 10, "horizon": 10},
    "reference": {"uses": ["grid"]},
    "demands": {"shop": {"carrier": "electricity", "profile": [10, 10, 10, 30] * 2}},
    "imports": {
        "grid": {"carrier": "electricity", "price": 0.1, "peak_charge": [{"price": 20, "per": "month"}]}
    },
    "storages": {
        "battery": {"carrier": "electricity", "capex": 10, "power": {"size": {"max": 50}, "capex": 10}}
    },
}
"""Its optimum is derived in test_tariff_site.py."""
