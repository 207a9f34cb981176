"""Solving a block of scenarios as one model. With fixed sizes and independent steps, they are just more steps."""

from dataclasses import replace

import numpy as np
from scipy.sparse import csr_array

from energyopt.case.indicators import indicators_of
from energyopt.case.sampling import Block
from energyopt.engines.query import FEASIBLE, DoesNotFit, Status
from energyopt.engines.stepwise.dispatch import Dispatcher, UnboundedStep
from energyopt.engines.stepwise.template import split_steps
from energyopt.methods.runner import Runner
from energyopt.methods.scenarios.fronts import Fronts
from energyopt.methods.scenarios.step_fronts import edge_shares, step_fronts
from energyopt.model.assembly import CompiledCase, compile_case
from energyopt.model.problem import DESIGN, Flags, Floats, Problem


def check_fit(runner: Runner, problem: Problem) -> None:
    """Raise `DoesNotFit` unless the case's own problem shows that its scenarios can be batched."""
    study, case = runner.study, runner.case
    is_front = len(study.objectives) > 1
    free = [column for column in problem.design if problem.lower[column] < problem.upper[column]]
    reasons = {
        f"the method is {study.chosen_method}": study.chosen_method not in ("single", "epsilon", "augmecon"),
        f"the engine is {study.engine}": study.engine not in ("auto", "stepwise"),
        "there are more than two objectives": len(study.objectives) > 2,
        "the study has bounds": bool(study.bounds),
        "the model has constraints of your own": runner.customize is not None,
        f"{problem.columns.name(free[0]) if free else ''} is not fixed": bool(free),
        "a front with yes-or-no choices in the steps is not convex": is_front and problem.integer.any(),
        "storage runs through the whole horizon": bool(case.site.storages)
        and case.horizon.day_sequence is None,
    }
    for reason, applies in reasons.items():
        if applies:
            raise DoesNotFit(reason)
    if len(summed := split_steps(problem).summed_rows):
        raise DoesNotFit(f"{problem.rows.name(summed[0])} ties the steps together")


def solve_together(block: Block, fronts: Fronts) -> None:
    """Fill in the block's scenarios."""
    compiled = compile_case(block.in_a_row(np.ones(len(block))))
    plans, is_served = _plans(compiled, len(block), fronts.points)
    checked = _on_served(compiled.problem, is_served)
    plans = np.array([compiled.readout.tighten(plan) for plan in plans])
    if not max(map(checked.violation, plans)) <= FEASIBLE:
        raise DoesNotFit("a batched solution does not satisfy the model")
    numbers, hours = block.numbers[is_served], block.case.horizon.hours
    fronts.status[block.numbers] = np.where(is_served, Status.OPTIMAL.value, Status.INFEASIBLE.value)
    fronts.gap[numbers], fronts.size[numbers] = 0, list(compiled.readout.sizes(plans[0]).values())
    is_kept = numbers < len(fronts.flow)
    for place, port in enumerate(compiled.builder.ports):
        flow = port.flow(plans).reshape(len(plans), len(block), -1).transpose(1, 0, 2)[is_served] + 0.0
        fronts.energy[numbers, :, place] = flow @ hours
        fronts.flow[numbers[is_kept], :, place] = flow[is_kept]
    for name, values in _indicators(compiled, plans, len(block)).items():
        fronts.indicators[name][numbers] = values[is_served]
    if is_served.any():
        _check_alone(block, int(is_served.argmax()), compiled.problem, plans[-1], fronts)


def _plans(compiled: CompiledCase, count: int, points: int) -> tuple[Floats, Flags]:
    """By point, a solution for all scenarios; and which scenarios can be served."""
    problem, site = compiled.problem, compiled.case.site
    dispatcher, steps, indicators = (
        Dispatcher.of(split_steps(problem)),
        problem.steps // count,
        indicators_of(site),
    )
    objectives = [
        [indicators[name].sign * (name == each) for each in problem.indicators]
        for name in site.study.objectives
    ]
    try:
        fronts = step_fronts(dispatcher, problem.lower[problem.design], np.array(objectives))
    except (UnboundedStep, ArithmeticError):
        raise DoesNotFit("a step has no optimum") from None
    edges, plans = np.arange(len(fronts.step)), []
    for shares in edge_shares(fronts, fronts.step // steps, points):
        y = (
            fronts.start
            + csr_array((shares, (fronts.step, edges)), (problem.steps, len(edges))) @ fronts.change.y
        )
        plans.append(dispatcher.fill(problem.lower.copy(), y[dispatcher.order]))
    return np.array(plans), np.bincount(fronts.unserved // steps, minlength=count) == 0


def _on_served(problem: Problem, is_served: Flags) -> Problem:
    """The problem without the rows of the scenarios that cannot be served."""
    step = problem.rows.step
    holds = (step == DESIGN) | is_served[step // (problem.steps // len(is_served))]
    return replace(
        problem,
        row_lower=np.where(holds, problem.row_lower, -np.inf),
        row_upper=np.where(holds, problem.row_upper, np.inf),
    )


def _indicators(compiled: CompiledCase, plans: Floats, count: int) -> dict[str, Floats]:
    """By scenario and point. A term over time is summed for each scenario; any other holds for all."""
    case, found = compiled.case, {}
    for name in compiled.problem.indicators:
        found[name] = np.zeros((count, len(plans)))
        for term in compiled.builder.accounts[name]:
            values = term(plans)
            found[name] += values.reshape(len(plans), count, -1).sum(axis=2).T if term.shape else values
    loads = sum((case.values(each.profile) for each in case.site.demands.values()), 0 * case.horizon.hours)
    demands = (loads * case.horizon.hours).reshape(count, -1).sum(axis=1)
    found["renewable_share"] *= (demands.sum() / np.where(demands > 0, demands, np.inf))[:, None]
    return found


def _check_alone(block: Block, row: int, batch: Problem, plan: Floats, fronts: Fronts) -> None:
    """One scenario's own model must agree, or some indicator is no plain sum over its steps."""
    alone = compile_case(block.scenario(row)).problem
    x = plan[(batch.columns.step == DESIGN) | (batch.columns.step // alone.steps == row)]
    if len(x) != len(alone.lower) or not alone.violation(x) <= FEASIBLE:
        raise DoesNotFit("a scenario's model depends on its neighbours in a batch")
    for name, indicator in alone.indicators.items():
        if not np.isclose(
            indicator(x), fronts.indicators[name][block.numbers[row], -1], rtol=1e-9, atol=FEASIBLE
        ):
            raise DoesNotFit(f"{name} is not a sum over the steps")
