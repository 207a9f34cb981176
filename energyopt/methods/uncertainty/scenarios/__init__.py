"""Uncertain years: a front for each scenario, or one design for all of them."""

from collections.abc import Callable
from dataclasses import replace
from itertools import compress, takewhile

from energyopt.case.derived.sampling import Block, Sampler
from energyopt.engines.query import DoesNotFit, Status
from energyopt.methods.findings import Findings
from energyopt.methods.runner import Runner
from energyopt.methods.uncertainty.scenarios.batched import check_fit, solve_together
from energyopt.methods.uncertainty.scenarios.fronts import Fronts
from energyopt.methods.uncertainty.scenarios.one_by_one import OneByOne
from energyopt.methods.uncertainty.scenarios.resuming import SavedScenarios
from energyopt.methods.uncertainty.scenarios.templates import Templates
from energyopt.methods.uncertainty.scenarios.two_stage import design_for_all
from energyopt.model.problem import Indices

_MOST_BATCHES = 3
"""At once. More would take memory and gain little."""
_REPORTS = 10
"""How many times progress is reported."""


def run_scenarios(
    first: Runner, main: Runner, sampler: Sampler, method: Callable[[Runner], Findings]
) -> Findings:
    """The method's findings for the case itself, on the `first` runner, with the scenarios' added."""
    if sampler.spec.two_stage is not None:
        findings = design_for_all(first, sampler, method)
    else:
        solver = OneByOne(main, method)
        findings = solver.learn(first)
        fronts = Fronts(sampler, findings)
        saved = SavedScenarios(main.journal, sampler.case, first.compiled.problem, fronts)
        try:
            check_fit(main, first.compiled.problem)
            left = _in_batches(main, sampler, fronts, saved)
        except DoesNotFit as reason:
            main.progress.note(f"The scenarios are solved one by one, since {reason}.")
            left = list(sampler.blocks)
        for number in takewhile(lambda _: not main.clock.expired, left):
            _one_by_one(solver, sampler.block(number), fronts, saved)
        if saved.restored:
            main.progress.note(f"{saved.restored} scenarios were resumed from an earlier run.")
        fronts.add_to(findings)
    findings.warnings += sampler.warnings()
    return findings


def _in_batches(runner: Runner, sampler: Sampler, fronts: Fronts, saved: SavedScenarios) -> list[int]:
    """Blocks are trials until one has a scenario that is served. Returns those that the kernel failed on."""
    templates = Templates()

    def solve(number: int, is_trial: bool) -> bool:
        if runner.clock.expired:
            return False
        block = sampler.block(number)
        if not saved.restore(block):
            solve_together(block, fronts, templates, is_trial)
            saved.save(block)
        _report(runner, block.numbers, len(fronts.status))
        return Status.OPTIMAL.value in fronts.status[block.numbers]

    def fails(number: int) -> bool:
        try:
            solve(number, is_trial=False)
        except DoesNotFit:
            return True
        return False

    tried = next((number for number in sampler.blocks if solve(number, is_trial=True)), sampler.blocks[-1])
    runner.engines_used.add("stepwise")
    rest, few = sampler.blocks[tried + 1 :], replace(runner, jobs=min(runner.jobs, _MOST_BATCHES))
    return list(compress(rest, few.map(fails, rest)))


def _one_by_one(solver: OneByOne, block: Block, fronts: Fronts, saved: SavedScenarios) -> None:
    def solve(row: int) -> None:
        if solver.runner.clock.expired:
            return
        values = {path: each[row : row + 1] for path, each in block.values.items()}
        alone = Block(block.case, block.numbers[row : row + 1], values)
        if not saved.restore(alone):
            solver.solve(block.scenario(row), block.numbers[row], fronts)
            saved.save(alone)
        _report(solver.runner, alone.numbers, len(fronts.status))

    solver.runner.map(solve, range(len(block)))


def _report(runner: Runner, solved: Indices, count: int) -> None:
    if solved[0] * _REPORTS // count < (solved[-1] + 1) * _REPORTS // count:
        runner.progress.note(f"scenario {solved[-1] + 1} of {count}")
