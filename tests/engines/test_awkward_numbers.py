"""Every engine against HiGHS on the whole model, where scales are badly matched, limits generous and penalties high."""

import pytest

from energyopt import load_case
from energyopt.engines.choice import choose_engine
from energyopt.engines.clock import Clock
from energyopt.engines.query import Context, Query, Status
from energyopt.methods.safeguards import checked
from energyopt.model.assembly import compile_case
from tests.engines.awkward_cases import AwkwardDraw
from tests.support import best

GAP = 5e-3
FITTING = {
    "barrier": {},
    "local-search": {},
    "benders": {"switches": False},
    "stepwise": {"stores": False},
}
"""For each engine, the sites that it fits."""
SHORT = [seed for seed in range(27) if seed % 3 == 0]


def assert_sound(name, case):
    """The engine's own search, before HiGHS could finish it. It may fall short, but must claim nothing false."""
    compiled, query = compile_case(load_case(case)), Query({"cost": 1}, gap=GAP)
    engine = choose_engine(compiled.problem, name).engine
    found = checked(
        compiled, query, getattr(engine, "search", engine.solve)(query, Context(clock=Clock.after(20)))
    )
    exact = choose_engine(compiled.problem, "highs").engine.solve(Query({"cost": 1}, gap=1e-4), Context())
    margin = 2e-6 * abs(exact.value)
    assert exact.x is not None and found.status is not Status.FAILED, found.reason
    assert found.bound <= exact.value + margin, "a false proof"
    assert found.value >= exact.bound - margin
    return found


@pytest.mark.parametrize("seed", SHORT)
@pytest.mark.parametrize("name", FITTING)
def test_no_engine_claims_more_than_highs_allows(name, seed):
    assert_sound(name, AwkwardDraw(seed).site(**FITTING[name]))


@pytest.mark.parametrize("seed", range(1, 13))
def test_barrier_proves_the_gap_where_all_integers_are_in_the_design(seed):
    assert assert_sound("barrier", AwkwardDraw(seed).site(switches=False)).status is Status.OPTIMAL


@pytest.mark.parametrize("seed", [35, 60, 73])
def test_a_penalty_drowns_no_price_in_the_cuts_of_benders(seed):
    """With costs scaled by their median, a penalty, the dispatch ended short of its optimum and the cuts were false."""
    assert_sound("benders", AwkwardDraw(seed).site(switches=False))


@pytest.mark.parametrize("seed", SHORT[:4])
def test_auto_proves_what_highs_finds(seed):
    case = AwkwardDraw(seed).site()
    found, exact = best(case, study={"gap": GAP}), best(case, study={"engine": "highs", "gap": 1e-5})
    assert found["status"] == "optimal"
    assert (
        found["bound"] - 1e-6 * abs(exact["cost"]) <= exact["cost"] == pytest.approx(found["cost"], rel=GAP)
    )
