"""The arrays that the compiled pass reads, works in and fills. Kernels cannot allocate, so it is done here."""

from typing import Any, NamedTuple, TypeVar

import numpy as np

from energyopt.engines.stepwise.patterns import Patterns
from energyopt.engines.stepwise.simplex import Lp, Scratch, make_scratch
from energyopt.engines.stepwise.template import Template
from energyopt.model.problem import Flags, Floats, Indices

_BASES_PER_PATTERN = 24
"""Room in the pool. A year needs about ten for each pattern; a full pool starts again."""
NONE = -1
Record = TypeVar("Record", bound=tuple[Any, ...])


class Steps(NamedTuple):
    """The template under each pattern. Steps with the same matrix, or the same totals, share one copy."""

    matrices: Floats
    """By kind, y and row."""
    matrix_of: Indices
    totals: Floats
    """By kind, total and y."""
    totals_of: Indices
    rhs: Floats
    sense: Indices
    link_start: Indices
    """Where each design column's entries begin."""
    link_row: Indices
    link_value: Floats
    lower: Floats
    upper: Floats
    free: Indices
    """By pattern, the columns that it does not fix, padded with NONE."""


class Request(NamedTuple):
    """Which steps to solve, for which design and objective, and over which box of designs to bound them."""

    steps: Indices
    design: Floats
    weights: Floats
    below: Floats
    """The box's lower corner less the design."""
    above: Floats
    with_box: bool
    allowed: Flags
    """By step and pattern."""


class Answers(NamedTuple):
    """For each step of a request, in its order."""

    pattern: Indices
    """The cheapest pattern, or NONE where the step cannot be served."""
    y: Floats
    totals: Floats
    value: Floats
    slope: Floats
    """The derivative of the value by the design."""
    floor: Floats
    """The step's value is at least floor + slope . (x - design) for every x in the box."""
    rival: Indices
    """The pattern that pushed the floor below the value."""


class Pool(NamedTuple):
    """Bases that are dual feasible for the current costs. Each bounds its pattern's LP in every such step."""

    filled: Indices
    """The number of entries, as an array so that kernels can change it."""
    pattern: Indices
    duals: Floats
    """By row and entry, so that all entries are priced in one sweep."""
    constant: Floats
    is_ray: Flags
    basis: Indices
    inverse: Floats
    value: Floats
    shift: Floats
    """What the fixed and nonbasic columns take from the rhs."""
    priced: Floats
    """Each entry's bound in the current step."""
    over_box: Floats
    drift: Floats


class Work(NamedTuple):
    """Every pattern's LP, with the pattern as the first axis, and working memory."""

    lps: Lp
    box_lp: Lp
    scratch: Scratch
    cost: Floats
    """By y."""
    rhs: Floats
    shift: Floats
    """By pattern and row, what the fixed columns take from the rhs."""
    fixed_cost: Floats
    bound: Floats
    """By pattern, the best bound in the current step."""
    entry: Indices
    """By pattern, the pool's entry that gives it."""


def lay_out(template: Template, patterns: Patterns, designs: int) -> Steps:
    """Keep the rows that the patterns need, and store each kind of step once."""
    own, linked, kept = template.own, template.linked, patterns.rows
    place = np.cumsum(kept) - 1
    used = kept[own.row]
    values, matrix_of = _kinds(own.value[:, used])
    matrices = np.zeros((len(values), len(template.lower), kept.sum()))
    matrices[:, own.column[used], place[own.row[used]]] = values
    totals, totals_of = _kinds(template.totals)
    is_free = patterns.lower != patterns.upper
    free = np.argsort(~is_free, axis=1, kind="stable")[:, : is_free.sum(axis=1).max()]
    arrays = (
        *(matrices, matrix_of, totals, totals_of, template.rhs[:, kept], template.sense[kept]),
        *(np.searchsorted(linked.column, np.arange(designs + 1)), place[linked.row], linked.value),
        *(patterns.lower, patterns.upper, np.where(np.take_along_axis(is_free, free, axis=1), free, NONE)),
    )
    return Steps(*(np.array(each, order="C") for each in arrays))


def with_slack(steps: Steps) -> Steps:
    """The same steps, where any row may be broken. The only total is by how much."""
    kinds, columns, rows = steps.matrices.shape
    patterns = len(steps.free)
    breaks = np.vstack([np.eye(rows)[steps.sense <= 0], -np.eye(rows)[steps.sense >= 0]])
    more = len(breaks)
    return steps._replace(
        matrices=np.concatenate([steps.matrices, np.tile(breaks, (kinds, 1, 1))], axis=1),
        totals=np.append(np.zeros(columns), np.ones(more)).reshape(1, 1, -1),
        totals_of=np.zeros_like(steps.totals_of),
        lower=np.hstack([steps.lower, np.zeros((patterns, more))]),
        upper=np.hstack([steps.upper, np.full((patterns, more), np.inf)]),
        free=np.hstack([steps.free, np.tile(columns + np.arange(more), (patterns, 1))]),
    )


def make_answers(steps: Steps, count: int) -> Answers:
    designs, (_, totals, columns) = len(steps.link_start) - 1, steps.totals.shape
    return Answers(
        pattern=np.empty(count, dtype=np.int64),
        y=np.empty((count, columns)),
        totals=np.zeros((count, totals)),
        value=np.empty(count),
        slope=np.zeros((count, designs)),
        floor=np.empty(count),
        rival=np.full(count, NONE),
    )


def make_pool(steps: Steps) -> Pool:
    (patterns, free), rows = steps.free.shape, len(steps.sense)
    room = _BASES_PER_PATTERN * (patterns + 2)
    return Pool(
        filled=np.zeros(1, dtype=np.int64),
        pattern=np.empty(room, dtype=np.int64),
        duals=np.empty((rows, room)),
        constant=np.empty(room),
        is_ray=np.empty(room, dtype=bool),
        basis=np.empty((room, rows), dtype=np.int64),
        inverse=np.empty((room, rows, rows)),
        value=np.empty((room, rows + free)),
        shift=np.empty((room, rows)),
        priced=np.empty(room),
        over_box=np.empty(room),
        drift=np.empty(room),
    )


def make_work(steps: Steps) -> Work:
    """Each LP has a slack for each row, then its free columns. The box's LP also has the design's."""
    (patterns, free), rows, designs = steps.free.shape, len(steps.sense), len(steps.link_start) - 1
    lps = _slack_lp(steps, (patterns,), rows + free)
    for bounds, known in ((lps.lower, steps.lower), (lps.upper, steps.upper)):
        bounds[:, rows:] = np.where(steps.free == NONE, 0, np.take_along_axis(known, steps.free, axis=1))
    return Work(
        lps=lps,
        box_lp=_slack_lp(steps, (), rows + free + designs),
        scratch=make_scratch(rows, rows + free + designs),
        cost=np.zeros(steps.lower.shape[1]),
        rhs=np.zeros(rows),
        shift=np.zeros((patterns, rows)),
        fixed_cost=np.zeros(patterns),
        bound=np.zeros(patterns),
        entry=np.zeros(patterns, dtype=np.int64),
    )


def copied(record: Record) -> Record:
    """Copying working memory is ten times as quick as making it."""
    return type(record)(*(copied(each) if isinstance(each, tuple) else each.copy() for each in record))


def _slack_lp(steps: Steps, copies: tuple[int, ...], width: int) -> Lp:
    rows = len(steps.sense)
    cost, lower, upper, value = np.zeros((4, *copies, width))
    lower[..., :rows], upper[..., :rows] = (
        np.where(steps.sense < 0, -np.inf, 0),
        np.where(steps.sense > 0, np.inf, 0),
    )
    columns, inverse = (np.tile(np.eye(height, rows), (*copies, 1, 1)) for height in (width, rows))
    return Lp(
        columns,
        cost,
        lower,
        upper,
        np.zeros((*copies, rows)),
        np.tile(np.arange(rows), (*copies, 1)),
        inverse,
        value,
    )


def _kinds(by_step: Floats) -> tuple[Floats, Indices]:
    """The distinct items along the first axis, and which one each step has.

    They are numbered in the order of their values, so that steps which differ only in a late total are neighbours.
    """
    flat = by_step.reshape(len(by_step), -1)
    varying = flat[:, (flat != flat[0]).any(axis=0)]
    order = np.lexsort(varying.T[::-1]) if varying.size else np.arange(len(flat))
    is_new = np.append(True, (varying[order[1:]] != varying[order[:-1]]).any(axis=1))
    kind_of = np.empty(len(flat), dtype=np.int64)
    kind_of[order] = np.cumsum(is_new) - 1
    return by_step[order[is_new]], kind_of
