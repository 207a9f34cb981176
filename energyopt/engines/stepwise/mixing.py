"""From a mix of plans that keeps the coupling constraints to one real dispatch that does."""

import itertools
from dataclasses import dataclass

import numpy as np
from highspy import HighsModelStatus
from scipy.sparse import csr_array, eye_array, kron, vstack

from energyopt.engines.common import programs
from energyopt.engines.common.programs import Program
from energyopt.engines.stepwise.pricing import Pricing
from energyopt.model.problem import Floats, Indices

_WHOLE = 1e-9
"""A share below this is 0."""
_MOST_ROUNDINGS = 256


@dataclass(frozen=True, eq=False)
class Mix:
    """A dispatch, or None where rounding broke the coupling constraints, and the step that rounding cost the most."""

    y: Floats | None
    split_step: int | None = None
    split_pattern: int = 0


def mix(pricing: Pricing) -> Mix:
    """Steps where the plans agree on the pattern blend them. Each other step must follow one plan.

    An LP chooses which. It splits at most one step for each coupling constraint, and every rounding of those is tried.
    """
    assert pricing.shares is not None
    used = np.flatnonzero(pricing.shares > 0)
    answers = [pricing.plans[number].answers for number in used]
    if len(answers) == 1:
        return Mix(answers[0].y)
    patterns = np.array([each.pattern for each in answers])
    differs = (patterns != patterns[0]).any(axis=0)
    shares = np.tile(pricing.shares[used], (len(differs), 1))
    split_step, split_pattern = None, 0
    if differs.any():
        # The steps that agree act as one group, the last. Each other step is a group of its own.
        totals = np.stack(
            [np.vstack([each.totals[differs], ~differs @ each.totals]) for each in answers], axis=1
        )
        chosen = _choose(pricing, totals, shares[0])
        steps = np.flatnonzero(differs)
        split = [
            group
            for group in range(len(steps))
            if chosen[group].max() < 1 - _WHOLE and np.ptp(patterns[chosen[group] > _WHOLE, steps[group]]) > 0
        ]
        if split:
            group = max(split, key=lambda group: np.ptp(totals[group] @ pricing.coupling.objective))
            split_step = int(pricing.best.steps[steps[group]])
            split_pattern = int(patterns[chosen[group].argmax(), steps[group]])
        rounded = _round(pricing, totals, chosen, split)
        if rounded is None:
            return Mix(None, split_step, split_pattern)
        shares[differs], shares[~differs] = rounded[:-1], rounded[-1]
    y = sum(share[:, None] * each.y for share, each in zip(shares.T, answers, strict=True))
    return Mix(y, split_step, split_pattern)


def _choose(pricing: Pricing, totals: Floats, known: Floats) -> Floats:
    """The cheapest shares, by group and plan, that are no further above the coupling constraints than the known mix."""
    (groups, plans, _), coupling = totals.shape, pricing.coupling
    changes = totals - np.einsum("p,gpt->gt", known, totals)[:, None]
    room = -np.minimum(0, coupling.excess(known @ totals.sum(axis=0) + pricing.design_part))
    effects = coupling.directions @ changes.reshape(groups * plans, -1).T
    units = np.abs(effects).max(axis=1) + 1e-30
    matrix = vstack(
        [kron(eye_array(groups), np.ones((1, plans))), csr_array(effects / units[:, None])], format="csr"
    )
    cost = changes.reshape(groups * plans, -1) @ coupling.objective
    row_lower, row_upper = np.append(np.ones(groups), room - np.inf), np.append(np.ones(groups), room / units)
    highs = Program(cost / programs.typical(cost), matrix, row_lower, row_upper, 0 * cost, 0 * cost + 1).load(
        presolve="off"
    )
    highs.run()
    if highs.getModelStatus() != HighsModelStatus.kOptimal:
        return np.tile(known, (groups, 1))
    chosen = programs.solution(highs).reshape(groups, plans)
    chosen[chosen < _WHOLE] = 0
    return chosen / chosen.sum(axis=1, keepdims=True)


def _round(pricing: Pricing, totals: Floats, chosen: Floats, split: list[int]) -> Floats | None:
    """The cheapest way to give each split group to one plan, within the coupling constraints."""
    best, least = None, np.inf
    options: list[Indices] = [np.flatnonzero(chosen[group]) for group in split]
    for picks in itertools.islice(itertools.product(*options), _MOST_ROUNDINGS):
        trial = chosen.copy()
        trial[split] = np.eye(chosen.shape[1])[list(picks)]
        sums = np.einsum("gp,gpt->t", trial, totals) + pricing.design_part
        if (
            pricing.coupling.excess(sums) <= 3 * pricing.coupling.tolerance
        ).all() and pricing.coupling.objective @ sums < least:
            best, least = trial, pricing.coupling.objective @ sums
    return best
