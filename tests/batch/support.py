"""A case whose optimum is known for any price, and ways to watch a sweep."""

import time

import pytest

from energyopt.results.storing.csv_files import read_csv

CASE = """\
series: {load: load.csv}
economics: {currency: EUR, lifetime: 10}
demands:
  house: {carrier: heat, profile: load.heat}
imports:
  gas: {carrier: gas, price: 0.1, co2: 0.2}
converters:
  boiler: {input: gas, output: heat, efficiency: 0.8, capex: 100, size: {max: 50}}
"""


def cost(price, capex=100):
    """The boiler covers the peak of 15 kW for 10 years, and the mean of 10 kW at an efficiency of 0.8."""
    return 15 * capex / 10 + 8760 * 10 / 0.8 * price


def assert_whole(out, prices):
    """The sweep's tables are those of an undisturbed one over these gas prices."""
    assert read_csv(out / "runs.csv")["status"].tolist() == ["done"] * len(prices)
    front = read_csv(out / "pareto.csv")
    assert front["imports.gas.price"].tolist() == prices
    assert front["cost"].tolist() == pytest.approx([cost(price) for price in prices])
    for run, value in zip(front["run"], front["cost"], strict=True):
        assert read_csv(out / "runs" / run / "pareto.csv")["cost"].tolist() == [value]
    assert not list(out.rglob(".draft-*"))


def wait_for(condition, seconds=180):
    deadline = time.monotonic() + seconds
    while not (found := condition()):
        assert time.monotonic() < deadline, "it did not happen in time"
        time.sleep(0.02)
    return found
