"""A pathway's problem as engines see it: one horizon in which the stages follow each other, each a cycle of its own."""

from dataclasses import replace

import numpy as np

from energyopt.model.builder import Builder
from energyopt.model.problem import DESIGN, Commitment, Labels, Problem


def in_a_row(problem: Problem, stages: list[Builder]) -> Problem:
    """Number the steps on from one stage to the next, and make one family of each flow or row that every stage has."""
    first_steps = {each.suffix: number * problem.steps for number, each in enumerate(stages)}
    units = [name for name in stages[0].commitments if all(name in each.commitments for each in stages)]
    joined = (_joined([each.commitments[name] for each in stages]) for name in units)
    return replace(
        problem,
        columns=_relabelled(problem.columns, first_steps),
        rows=_relabelled(problem.rows, first_steps),
        steps=problem.steps * len(stages),
        stages=len(stages),
        commitments=tuple(each for each in joined if each),
    )


def _relabelled(labels: Labels, first_steps: dict[str, int]) -> Labels:
    is_timed = np.bincount(labels.family, labels.step != DESIGN, len(labels.families)) > 0
    names, offsets = list(labels.families), np.zeros(len(labels.families), dtype=np.int64)
    for number in np.flatnonzero(is_timed):
        stem, dot, year = names[number].rpartition(".")
        if dot + year in first_steps:
            names[number], offsets[number] = stem, first_steps[dot + year]
    numbers = {name: number for number, name in enumerate(dict.fromkeys(names))}
    joined = np.array([numbers[name] for name in names])
    slots, first = np.unique(labels.slot, return_index=True)
    families = labels.family[first]
    places = slots - slots[np.searchsorted(families, families)]
    slot = np.unique(joined[families] * (places.max() + 1) + places, return_inverse=True)[1]
    step = labels.step + offsets[labels.family]
    return Labels(tuple(numbers), joined[labels.family], step, slot[np.searchsorted(slots, labels.slot)])


def _joined(stages: list[Commitment]) -> Commitment | None:
    """A unit over all stages.

    It only guides a search, so one that counts its starts in just some stages is left out.
    """
    starts = [each.start for each in stages if each.start is not None]
    if 0 < len(starts) < len(stages):
        return None
    return replace(
        stages[0],
        state=np.concatenate([each.state for each in stages]),
        sizes=tuple(size for each in stages for size in each.sizes),
        start=np.concatenate(starts) if starts else None,
        min_up=max(each.min_up for each in stages),
        min_down=max(each.min_down for each in stages),
    )
