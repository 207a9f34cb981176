"""Draws agree with scipy's distributions."""

import numpy as np
import pytest
from scipy import stats

from energyopt.case.schema.studies.distributions import Distribution, draw


@pytest.mark.parametrize(
    ("written", "peer"),
    [
        ({"uniform": [2, 5]}, stats.uniform(2, 3)),
        ({"log_uniform": [0.1, 10]}, stats.loguniform(0.1, 10)),
        ({"triangular": [1, 2, 5]}, stats.triang(0.25, 1, 4)),
        ({"beta": [2, 5, 1, 4]}, stats.beta(2, 5, 1, 3)),
        ({"normal": [10, 2]}, stats.norm(10, 2)),
        ({"normal": [10, 2], "min": 9, "max": 14}, stats.truncnorm(-0.5, 2, 10, 2)),
    ],
)
def test_a_latin_hypercube_has_one_value_in_each_range(written, peer):
    values = draw({"key": Distribution(**written)}, 50, seed=1, latin=True)["key"]
    assert sorted(np.floor(50 * peer.cdf(values))) == list(range(50))


def test_choices_are_equally_likely():
    values = draw({"key": Distribution(choice=["a", "b"])}, 10, seed=0, latin=True)["key"]
    assert values.count("a") == values.count("b") == 5


def test_random_draws_depend_only_on_their_key_and_seed():
    unit = Distribution(uniform=(0, 1))
    more = draw({"first": unit, "second": unit}, 9, seed=3)
    assert draw({"second": unit}, 4, seed=3)["second"] == more["second"][:4]
    assert more["first"] != more["second"] != draw({"second": unit}, 9, seed=4)["second"]
