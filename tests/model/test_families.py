import numpy as np
import pytest

from energyopt import load_case
from energyopt.case.derived.typical_days import reduced
from energyopt.model.assembly import compile_case
from tests.methods.uncertainty.test_scenarios import random_site

CHANGES = [
    {},
    {"converters.chp.min_load": 0.5, "converters.chp.min_up": 7, "converters.chp.availability": [0, 1] * 20},
    {
        "storages.battery.control": "optimal",
        "storages.battery.max_level": [0.9, 1] * 20,
        "storages.battery.power": 5,
    },
    {
        "exports.sale.meter": "grid",
        "exports.sale.price": 0.2,
        "imports.grid.max": 500,
        "exports.sale.max": 50,
    },
    {"imports.grid.peak_charge": {"price": 3, "per": "month"}, "imports.supply.yearly_max": 1e7},
]


@pytest.mark.parametrize("changes", CHANGES)
def test_the_problem_is_the_one_that_linopy_gives(changes):
    case = reduced(load_case(random_site(0), changes))
    ours, theirs = compile_case(case).problem, compile_case(case, customize=lambda site: None).problem
    assert (ours.matrix != theirs.matrix).nnz == 0
    for name in ("row_lower", "row_upper", "lower", "upper", "integer"):
        np.testing.assert_array_equal(getattr(ours, name), getattr(theirs, name))
    for name in ("rows", "columns"):
        np.testing.assert_equal(vars(getattr(ours, name)), vars(getattr(theirs, name)))
    for name, indicator in theirs.indicators.items():
        np.testing.assert_equal(vars(ours.indicators[name]), vars(indicator))
