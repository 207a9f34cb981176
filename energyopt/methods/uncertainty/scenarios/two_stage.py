"""Two-stage sizing: one design, with a dispatch for each of a few weighted scenarios."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from energyopt.case.derived.sampling import Sampler
from energyopt.case.schema.sites import flat_path
from energyopt.errors import InputError
from energyopt.methods.findings import Findings
from energyopt.methods.reference import with_reference
from energyopt.methods.runner import Runner
from energyopt.methods.uncertainty.scenarios.picking import picked
from energyopt.model.problem import DESIGN, Floats, Indices, Problem
from energyopt.profiles.day_clustering import central_days, cluster_days, set_apart


def design_for_all(runner: Runner, sampler: Sampler, method: Callable[[Runner], Findings]) -> Findings:
    """The scenarios follow each other, with hours weighted by probability, so indicators are expectations."""
    numbers, probabilities = _representatives(sampler)
    case = picked(sampler, numbers).in_a_row(probabilities)
    together = with_reference(runner.for_case(case))
    _refuse_links(together.compiled.problem, len(numbers))
    findings = method(together)
    starts = case.horizon.stamps[:: len(sampler.case.horizon)].strftime("%Y-%m-%d %H:%M")
    draws = {key: values[numbers] for key, values in sampler.draws.items()}
    findings.tables["two_stage"] = pd.DataFrame(
        {"scenario": numbers, "probability": probabilities, "start": starts, **draws}
    )
    return findings


def _representatives(sampler: Sampler) -> tuple[Indices, Floats]:
    """k-means on the scenarios' yearly totals. The scenario with each demand's highest peak stands alone."""
    totals, peaks, hours = [], [], sampler.case.horizon.hours
    demands = [path for path in sampler.sampled if flat_path(path)[0] == "demands"]
    for block in map(sampler.block, sampler.blocks):
        totals.append([block.values[path] @ hours for path in sampler.sampled] or [np.zeros(len(block))])
        peaks.append(
            np.reshape([block.values[path].max(axis=1) for path in demands], (len(demands), len(block)))
        )
    features = list(np.hstack(totals)[:, :, None])
    groups = cluster_days(features, sampler.spec.two_stage or 1, sampler.case.spec.study.seed)
    groups = set_apart(groups, (int(each.argmax()) for each in np.hstack(peaks) if np.ptp(each) > 0))
    numbers = central_days(features, groups)
    return np.sort(numbers), (np.bincount(groups) / len(groups))[numbers.argsort()]


def _refuse_links(problem: Problem, count: int) -> None:
    entries = problem.matrix.tocoo()
    is_timed = problem.columns.step[entries.col] != DESIGN
    rows, scenario = (
        entries.row[is_timed],
        problem.columns.step[entries.col[is_timed]] // (problem.steps // count),
    )
    links = rows[1:][(rows[1:] == rows[:-1]) & (scenario[1:] != scenario[:-1])]
    if len(links):
        raise InputError(
            "scenarios.two_stage needs scenarios that only share the design, but "
            f"{problem.rows.name(links[0])} would tie one to another. "
            "Starts, ramps and shifts need time.typical_days; yearly caps do not fit."
        )
