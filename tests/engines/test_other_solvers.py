import json
import re

import numpy as np
import pytest
from linopy import solvers
from scipy.sparse import csr_array

import energyopt
from energyopt.engines.clock import Clock
from energyopt.engines.common.programs import Program
from energyopt.engines.common.whole_model import Request
from energyopt.engines.other_solvers.engine import OtherSolverEngine
from energyopt.engines.query import Context
from energyopt.errors import InputError, NoSolutionError
from energyopt.model.assembly import compile_case
from tests.engines.random_cases import Draw, assert_agrees_with_highs
from tests.engines.test_highs import oversized
from tests.support import ROOT, best, run_eopt, solve

COMMON_OPTIONS = {
    "highs": {"presolve": "off", "time_limit": 60},
    "scip": {"presolving/maxrounds": 0, "limits/time": 60},
    "gurobi": {"Presolve": 0, "TimeLimit": 60},
    "cplex": {"preprocessing.presolve": 0, "timelimit": 60},
}


def installed(name):
    if not (status := solvers.check_solver_licenses(name)[name]).ok:
        pytest.skip(f"{name}: {status.message}")
    return name


@pytest.fixture(params=["scip", "gurobi", "cplex"])
def solver(request):
    return installed(request.param)


@pytest.mark.parametrize("most", [1e2, 1e5, 1e7])
def test_it_proves_the_derived_optimum_whatever_the_size_limit(solver, most):
    results = solve(oversized(most), study__solver=solver)
    point = results.pareto.iloc[0]
    assert (point["status"], point["cost"]) == ("optimal", pytest.approx(90, rel=1e-4))
    assert 90 * (1 - 1e-4) <= point["bound"] <= 90 + 1e-6
    assert results.dataset.attrs["engine"] == solver


def test_it_claims_no_proof_where_its_tolerances_cannot_give_one(solver):
    assert solve(oversized(1e9), study__solver=solver).pareto["bound"].isna().all()


@pytest.mark.parametrize("seed", range(4))
def test_it_agrees_with_highs(solver, seed):
    draw = Draw(seed)
    assert_agrees_with_highs(lambda problem: OtherSolverEngine(problem, solver, {}), draw.site(), draw)


def test_infeasible_and_unbounded_cases_are_told_apart(solver):
    without_district = {**oversized(100), "imports": {"gas": {"carrier": "gas", "price": 1}}}
    with pytest.raises(NoSolutionError, match="Infeasible"):
        solve(without_district, study__solver=solver)
    with pytest.raises(NoSolutionError, match="Unbounded"):
        solve(oversized(100), study__solver=solver, exports__resale={"carrier": "heat", "price": 6})


def test_a_search_that_runs_out_of_time_keeps_its_solution_and_bound(solver):
    """A market split problem (Cornuejols and Dawande 1999): its relaxation is 0, and no search ends soon."""
    weights = np.random.default_rng(0).integers(100, size=(6, 50))
    half, is_slack = weights.sum(axis=1) // 2, np.arange(62) >= 50
    matrix = csr_array(np.hstack([weights, np.eye(6), -np.eye(6)]))
    program = Program(1.0 * is_slack, matrix, half, half, np.zeros(62), 1.0 + 1e4 * is_slack, ~is_slack, 7.0)
    engine = OtherSolverEngine(compile_case(energyopt.load_case(oversized(100))).problem, solver, {})
    clock = Clock.after(1)
    run = engine.run(program, Request(1e-4, 1e-6, is_cautious=False), Context(clock=clock))
    assert clock.expired
    assert run.x is None or (matrix @ run.x == pytest.approx(half) and run.bound < program.cost @ run.x + 7)


@pytest.mark.parametrize("name", COMMON_OPTIONS)
def test_options_are_accepted_and_unknown_ones_refused(name):
    point = best(oversized(100), study={"solver": installed(name), "solver_options": COMMON_OPTIONS[name]})
    assert point["cost"] == pytest.approx(90, rel=1e-4)
    for wrong in ({"no_such": 1}, {next(iter(COMMON_OPTIONS[name])): "sideways"}):
        with pytest.raises(InputError, match=f"study.solver_options.{next(iter(wrong))}: {name}"):
            solve(oversized(100), study={"solver": name, "solver_options": wrong})


@pytest.mark.parametrize(("name", "option"), [("highs", "log_file"), ("gurobi", "LogFile")])
def test_options_reach_the_solver(name, option, tmp_path):
    options = {option: str(tmp_path / "log"), "output_flag" if name == "highs" else "OutputFlag": True}
    solve(oversized(100), study={"solver": installed(name), "solver_options": options})
    assert "integer" in (tmp_path / "log").read_text()


@pytest.mark.parametrize("spelling", ["timelimit", "TIME_LIMIT"])
def test_gurobis_time_limit_holds_in_any_spelling(spelling, tmp_path):
    options = {spelling: 77, "outputflag": 1, "LogFile": str(tmp_path / "log")}
    solve(oversized(100), study={"solver": installed("gurobi"), "solver_options": options, "time_limit": 900})
    limits = re.findall(r"TimeLimit +(?:to value )?([\d.]+)", (tmp_path / "log").read_text())
    assert limits
    assert max(map(float, limits)) <= 77


def test_a_solver_that_succeeds_prints_no_error(solver, capfd):
    solve(oversized(100), study={"solver": solver})
    assert "Error" not in "".join(capfd.readouterr())


def test_a_model_too_large_for_the_licence_is_an_input_error():
    """A front is solved outside the main thread, where Gurobi's error has no text."""
    changes = {"time__steps": 300, "study__solver": installed("gurobi"), "study__time_limit": 10}
    with pytest.raises(InputError, match=r"gurobi refuses this case: .*too large"):
        solve(ROOT / "configs/nantes.yaml", **changes)
        pytest.skip("this Gurobi has a full licence")


def test_the_console_names_the_solver_and_shows_nothing_of_its_log(tmp_path):
    (tmp_path / "case.yaml").write_text(
        json.dumps({**oversized(100), "study": {"solver": installed("scip")}})
    )
    done = run_eopt("solve", "case.yaml", "--out", "out", "--json", cwd=tmp_path)
    assert json.loads(done.stdout)
    assert "Engine scip." in done.stderr


@pytest.mark.parametrize(
    ("study", "message"),
    [
        ({"solver": "gurobbi"}, "no solver 'gurobbi'. Choose from .*gurobi"),
        ({"solver": "mosek"}, "mosek is not installed. Install it with: pip install mosek"),
        ({"solver": "scip", "engine": "benders"}, "solver: scip would have no effect"),
        (
            {"solver_options": {"presolve": "off"}, "engine": "stepwise"},
            "solver_options would have no effect",
        ),
    ],
)
def test_a_solver_that_cannot_be_used_is_an_input_error(study, message, monkeypatch):
    monkeypatch.setattr(solvers, "available_solvers", ["highs"])
    with pytest.raises(InputError, match=message):
        solve(oversized(100), study=study)
