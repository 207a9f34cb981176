"""A block of scenarios as one model. With fixed sizes and independent steps, they are just more steps."""

import numpy as np
from scipy.sparse import csr_array

from energyopt.case.derived.sampling import Block
from energyopt.case.structure.indicators import indicators_of
from energyopt.case.structure.loads import total_load
from energyopt.engines.common.decomposition import UnboundedDispatch
from energyopt.engines.query import FEASIBLE, DoesNotFit, Query, Status
from energyopt.engines.stepwise.template import split_steps
from energyopt.methods.runner import Runner
from energyopt.methods.uncertainty.scenarios.fronts import Fronts
from energyopt.methods.uncertainty.scenarios.templates import Templates
from energyopt.model.assembly import CompiledCase, compile_case
from energyopt.model.problem import DESIGN, Flags, Floats, Problem
from energyopt.model.terms import Term


def check_fit(runner: Runner, problem: Problem) -> None:
    """Raise `DoesNotFit` unless the case's own problem shows that its scenarios can be batched."""
    study, case = runner.study, runner.case
    is_front = len(study.objectives) > 1
    free = [column for column in problem.design if problem.lower[column] < problem.upper[column]]
    reasons = {
        f"the method is {study.chosen_method}": study.chosen_method not in ("single", "epsilon", "augmecon"),
        f"the engine is {study.engine}": study.engine not in ("auto", "stepwise"),
        "the study names a solver or its options": study.names_a_solver,
        "there are more than two objectives": len(study.objectives) > 2,
        "cost_reduction is not a sum over the steps": runner.reference is not None,
        "the study has bounds": bool(study.bounds),
        "the model has constraints of your own": runner.customize is not None,
        f"{problem.columns.name(free[0]) if free else ''} is not fixed": bool(free),
        "a front with yes-or-no choices in the steps is not convex": is_front and problem.integer.any(),
        "storage runs through the whole horizon": bool(case.spec.storages)
        and case.horizon.day_sequence is None,
    }
    for reason, applies in reasons.items():
        if applies:
            raise DoesNotFit(reason)
    if len(summed := split_steps(problem).summed_rows):
        raise DoesNotFit(f"{problem.rows.name(summed[0])} ties the steps together")


def solve_together(block: Block, fronts: Fronts, templates: Templates, is_trial: bool) -> None:
    """Fill in the block's scenarios. After `DoesNotFit` they are still to be solved.

    In a trial, one of them is also checked against a model of its own.
    """
    compiled = compile_case(block.in_a_row(np.ones(len(block))), keep_zeros=True)
    plans, is_served = _plans(compiled, templates, len(block), fronts.points)
    _check_rows(compiled.problem, plans, is_served)
    indicators = _indicators(compiled, plans, len(block))
    if is_trial and is_served.any():
        _check_alone(block, int(is_served.argmax()), compiled.problem, plans[:, -1], indicators)
    for row in np.flatnonzero(is_served & np.isin(block.numbers, fronts.checked)).tolist():
        alone = compile_case(block.scenario(row), keep_zeros=True)
        for point, plan in enumerate(plans[_columns_of(row, compiled.problem, alone.problem)].T):
            fronts.keep_steps(block.numbers[row], point, alone.readout.dataset(plan))
    numbers, hours = block.numbers[is_served], compiled.case.horizon.hours
    fronts.status[block.numbers] = np.where(is_served, Status.OPTIMAL.value, Status.INFEASIBLE.value)
    fronts.gap[numbers], fronts.size[numbers] = 0, list(compiled.readout.sizes(plans[:, 0]).values())
    for place, port in enumerate(compiled.builder.ports):
        fronts.energy[numbers, :, place] = _yearly(port.flow * hours, plans, len(block))[is_served]
        for row in np.flatnonzero(is_served & (block.numbers < len(fronts.flow))).tolist():
            steps = slice(row * len(block.case.horizon), (row + 1) * len(block.case.horizon))
            fronts.flow[block.numbers[row], :, place] = port.flow[steps](plans.T) + 0.0
    for name, values in indicators.items():
        fronts.indicators[name][numbers] = values[is_served]


def _plans(compiled: CompiledCase, templates: Templates, count: int, points: int) -> tuple[Floats, Flags]:
    """The solutions, by column and point; and which scenarios can be served."""
    from energyopt.methods.uncertainty.scenarios.step_fronts import (
        edge_shares,
        step_fronts,
    )  # It loads numba.

    problem, case_spec = compiled.problem, compiled.case.spec
    objectives = [
        Query({name: indicators_of(case_spec)[name].sign}).cost(problem)
        for name in case_spec.study.objectives
    ]
    try:
        fronts = step_fronts(problem, templates.read(problem, objectives))
    except (UnboundedDispatch, ArithmeticError):
        raise DoesNotFit("a step has no optimum") from None
    plans = fronts.moves.T @ edge_shares(fronts, fronts.step // (problem.steps // count), points).T
    plans += fronts.start[:, None]
    if compiled.builder.envelopes:
        plans = np.column_stack([compiled.readout.tighten(plan) for plan in plans.T])
    return plans, np.asarray(fronts.is_served.reshape(count, -1).all(axis=1))


def _check_rows(problem: Problem, plans: Floats, is_served: Flags) -> None:
    """Every plan of every scenario that is served must keep the model's rows and bounds."""
    counts = np.append(
        np.repeat(is_served, problem.steps // len(is_served)), is_served.any()
    )  # DESIGN is -1.
    sizes = np.maximum(np.abs(plans[:, 0]), np.abs(plans[:, -1]))
    for values, least, most, size, step in (
        (plans, problem.lower, problem.upper, sizes, problem.columns.step),
        (
            problem.matrix @ plans,
            problem.row_lower,
            problem.row_upper,
            abs(problem.matrix) @ sizes,
            problem.rows.step,
        ),
    ):
        margin = np.where(counts[step], FEASIBLE * (1 + size), np.inf)
        if not ((values >= (least - margin)[:, None]).all() and (values <= (most + margin)[:, None]).all()):
            raise DoesNotFit("a batched solution does not satisfy the model")


def _yearly(term: Term, plans: Floats, count: int) -> Floats:
    """By scenario and point. A term over time is summed for each scenario; any other holds for all."""
    if not term.shape:
        return np.tile(term(plans.T), (count, 1))
    starts = np.arange(count + 1) * (term.columns.size // count)
    sums = csr_array((term.coefficients.ravel(), term.columns.ravel(), starts), (count, len(plans)))
    return sums @ plans + term.constant.reshape(count, -1).sum(axis=1, keepdims=True)


def _indicators(compiled: CompiledCase, plans: Floats, count: int) -> dict[str, Floats]:
    case, nothing = compiled.case, np.zeros((count, plans.shape[1]))
    found = {
        name: sum((_yearly(term, plans, count) for term in compiled.builder.accounts[name]), nothing.copy())
        for name in compiled.problem.indicators
    }
    demands = (total_load(case) * case.horizon.hours).reshape(count, -1).sum(axis=1)
    # The model divides by the whole block's demand.
    scale = (demands.sum() / np.where(demands > 0, demands, np.inf))[:, None]
    found["renewable_share"] *= scale
    if "self_sufficiency" in found.keys() - case.spec.indicators.keys():
        found["self_sufficiency"] = np.where(scale > 0, 100 - (100 - found["self_sufficiency"]) * scale, 0)
    return found


def _columns_of(row: int, batch: Problem, alone: Problem) -> Flags:
    """Which columns of a batch make up the problem of one of its scenarios."""
    is_own = (batch.columns.step == DESIGN) | (batch.columns.step // alone.steps == row)
    if is_own.sum() != len(alone.lower):
        raise DoesNotFit("a scenario's model has other variables than in a batch")
    return np.asarray(is_own)


def _check_alone(block: Block, row: int, batch: Problem, plan: Floats, found: dict[str, Floats]) -> None:
    """One scenario's own model must agree, or some indicator is no plain sum over its steps."""
    alone = compile_case(block.scenario(row)).problem
    x = plan[_columns_of(row, batch, alone)]
    if not alone.violation(x) <= FEASIBLE:
        raise DoesNotFit("a scenario's model depends on its neighbours in a batch")
    for name, indicator in alone.indicators.items():
        if not np.isclose(indicator(x), found[name][row, -1], rtol=1e-9, atol=FEASIBLE):
            raise DoesNotFit(f"{name} is not a sum over the steps")
