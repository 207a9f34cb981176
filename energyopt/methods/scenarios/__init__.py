"""Uncertain years: a front for each scenario, or one design for all of them."""

import time
from collections.abc import Callable
from dataclasses import replace

from energyopt.case.sampling import Block, Sampler
from energyopt.engines.query import DoesNotFit
from energyopt.methods.findings import Findings
from energyopt.methods.runner import Runner
from energyopt.methods.scenarios.batched import check_fit, solve_together
from energyopt.methods.scenarios.fronts import Fronts
from energyopt.methods.scenarios.one_by_one import OneByOne
from energyopt.methods.scenarios.two_stage import design_for_all

_MOST_BATCHES = 3
"""At once. More would take memory and gain little, since models are built one at a time."""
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
        try:
            check_fit(main, first.compiled.problem)
            _in_batches(main, sampler, fronts)
        except DoesNotFit as reason:
            main.progress.note(f"The scenarios are solved one by one, since {reason}.")
            _one_by_one(solver, sampler, fronts)
        fronts.add_to(findings)
    findings.warnings += sampler.warnings()
    return findings


def _in_batches(runner: Runner, sampler: Sampler, fronts: Fronts) -> None:
    began = time.monotonic()

    def solve(number: int) -> None:
        if not runner.clock.expired:
            block = sampler.block(number)
            solve_together(block, fronts)
            if (number + 1) % max(1, len(sampler.blocks) // _REPORTS) == 0:
                _report(runner, block.numbers[-1], sampler, began)

    solve(0)  # Alone, as it may still find that the case does not fit.
    runner.engines_used.add("stepwise")
    replace(runner, jobs=min(runner.jobs, _MOST_BATCHES)).map(solve, sampler.blocks[1:])


def _one_by_one(solver: OneByOne, sampler: Sampler, fronts: Fronts) -> None:
    runner, began = solver.runner, time.monotonic()
    for number in sampler.blocks:
        if runner.clock.expired:
            return
        block = sampler.block(number)

        def solve(row: int, block: Block = block) -> None:
            if not runner.clock.expired:
                solver.solve(block.scenario(row), block.numbers[row], fronts)
                if (block.numbers[row] + 1) % max(1, sampler.spec.count // _REPORTS) == 0:
                    _report(runner, block.numbers[row], sampler, began)

        runner.map(solve, range(len(block)))


def _report(runner: Runner, number: int, sampler: Sampler, began: float) -> None:
    runner.progress.note(f"scenario {number + 1} of {sampler.spec.count}, {time.monotonic() - began:.1f} s")
