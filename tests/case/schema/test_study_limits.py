import pytest

from energyopt import InputError, load_case

SITE = {"demands": {"load": {"carrier": "heat", "profile": 1}}, "imports": {"network": {"carrier": "heat"}}}
KEYS = ["points", "designs.per_point", "emoo.evaluations", "nsga2.population", "nsga2.generations"]


@pytest.mark.parametrize("key", [*(f"study.{key}" for key in KEYS), "scenarios.bins", "scenarios.two_stage"])
def test_a_count_that_could_never_finish_is_refused_with_its_limit(key):
    with pytest.raises(InputError, match=rf"{key} .*(10,?000|1,?000,?000|1e\+06)"):
        load_case(SITE | {"scenarios": {"count": 2}}, {key: 1e7})
