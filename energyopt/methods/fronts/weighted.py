"""The `weighted` method: the least weighted sum of the objectives, for evenly spread weights.

It finds only the corners of the front's convex hull. Its gaps refer to the weighted sum, so the points
between the ends have no bound on the first objective.
"""

import itertools
import math
from dataclasses import replace

import numpy as np

from energyopt.engines.query import Outcome
from energyopt.methods.findings import Findings
from energyopt.methods.fronts.dominance import SAME
from energyopt.methods.fronts.payoff_table import missing, payoff_table
from energyopt.methods.runner import Runner
from energyopt.model.problem import Floats


def run(runner: Runner) -> Findings:
    payoff = payoff_table(runner)
    findings, spans = payoff.findings, payoff.worst - payoff.best
    varies = spans > SAME * np.abs(payoff.worst)
    if not varies.any():
        return findings
    # Each objective counts by its range over the ends. The sum is in units of the widest range.
    scales = spans.max() / np.where(varies, spans, np.inf) * list(runner.signs.values())
    mixes = _mixes(len(spans), runner.study.points)
    labels = ["weights " + " ".join(f"{weight:.3g}" for weight in mix) for mix in mixes]

    def solve(number: int) -> Outcome:
        query = runner.query(dict(zip(runner.signs, (mixes[number] * scales).tolist(), strict=True)))
        return runner.solve(query, labels[number], payoff.outcomes, 1.5 * runner.jobs / (len(mixes) - number))

    for label, outcome in zip(labels, runner.map(solve, range(len(mixes))), strict=True):
        if outcome.x is None:
            findings.missing.append(missing(label, outcome))
        else:
            findings.points.append(replace(runner.point(outcome), bound=math.nan))
    return findings


def _mixes(objectives: int, points: int) -> list[Floats]:
    """The finest even lattice of weights with at most `points` members, less its corners: the ends."""
    parts = max((n for n in range(1, points) if math.comb(n + objectives - 1, n) <= points), default=1)
    draws = itertools.combinations_with_replacement(range(objectives), parts)
    mixes = [np.bincount(draw, minlength=objectives) / parts for draw in draws]
    # A weight of 0 would leave ties in that objective unbroken.
    return [np.maximum(mix, 1e-3) for mix in mixes if mix.max() < 1]
