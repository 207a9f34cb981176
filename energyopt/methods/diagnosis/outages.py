"""Why no design gets through an outage: its worst start, what is lacking then, and the limits to raise."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from scipy.sparse import csr_array

from energyopt.case.schema.case_spec import CaseSpec
from energyopt.engines.choice import choose_engine
from energyopt.engines.clock import Clock
from energyopt.engines.query import Context, Query
from energyopt.methods.diagnosis.elastic import IMBALANCE, NOTICEABLE
from energyopt.methods.diagnosis.keys import SHARED_LIMIT
from energyopt.methods.diagnosis.wording import amount
from energyopt.methods.outages.cuts import Cuts
from energyopt.methods.outages.island_lps import OutOfTime, whole_outages
from energyopt.methods.outages.separation import shortfall, with_full_stores
from energyopt.model.assembly import CompiledCase
from energyopt.model.outages import Island
from energyopt.model.problem import Floats, Labels, Problem

_ENDLESS = 1e9
_CANDIDATES = 50
"""Of the starts that seem worst, so many are worked out in full."""
_MOST_ROUNDS = 12
_AT_LIMIT = 1e-3


def explain_outages(compiled: CompiledCase, query: Query, clock: Clock) -> list[str]:
    """First with the largest sizes and full stores. If those get through, with the design that comes nearest."""
    context, largest = Context(clock=clock), np.minimum(query.column_ranges(compiled.problem)[1], _ENDLESS)
    try:
        full = [with_full_stores(each) for each in compiled.islands]
        if lines := list(
            _worst_start(compiled, full, largest, "even with the largest sizes and full stores", context)
        ):
            return lines
        if (nearest := _nearest(compiled, query, context)) is None:
            return []
        scope = "with the design that comes nearest"
        lines = list(_worst_start(compiled, full, nearest, scope, context))
        lines = lines or list(_worst_start(compiled, compiled.islands, nearest, scope, context))
    except OutOfTime:
        return []
    if not lines:
        return [
            "no design gets through its outages with whole modules, least sizes, least loads and run times as they are."
        ]
    others = ", ".join(_binding(compiled.problem, query, nearest))
    return [
        *lines,
        f"Limits that stand in the way: {others}."
        if others
        else "Normal operation cannot keep the stores full enough, or a size is held down by another key.",
    ]


def _worst_start(
    compiled: CompiledCase, islands: list[Island], x: Floats, scope: str, context: Context
) -> Iterator[str]:
    found = [(shortfall(each, x, context).lacking, each) for each in islands]
    lacking, island = max(found, key=lambda pair: pair[0].max(initial=0))
    if not lacking.any():
        return
    starts = np.sort(island.starts[np.argsort(-lacking, kind="stable")[:_CANDIDATES]])
    answers, case = whole_outages(island, np.append(x, 1.0), starts, context), island.builder.case
    lacks = island.hours @ answers.flows[:, :, list(island.shortages.values())]
    worst = int(lacks.sum(axis=1).round(6).argmax())
    what = " and ".join(
        f"{amount(kwh)} kWh of {balance}"
        for balance, kwh in zip(island.shortages, lacks[worst], strict=True)
        if kwh > NOTICEABLE
    )
    clock = case.horizon.every_real_start
    stage = f" in the stage from {case.stage.year}" if case.stage else ""
    count = f"{np.count_nonzero(lacking):,} of {len(lacking):,}"
    yield f"no design gets through outages.{island.outage}{stage}: {count} starts fall short, {scope}."
    yield f"The worst starts at {clock[starts[worst]]:%Y-%m-%d %H:%M}, and lacks {what}."
    worth, upper = answers.slack[[worst]].toarray()[0], compiled.problem.upper
    keys = [
        f"{_size_key(case.spec, name)} ({upper[column]:g})"
        for name, size in island.builder.sizes.items()
        if worth[column := size.column] > NOTICEABLE and x[column] >= (1 - _AT_LIMIT) * upper[column]
    ]
    keys += [
        key
        for key, duals in zip(island.keys, answers.duals[worst].T, strict=True)
        if key and duals.max() > NOTICEABLE
    ]
    keys += [
        f"outages.{island.outage}.stock.{name}"
        for name, dual in zip(island.stocks, answers.stock_duals[worst], strict=True)
        if dual > NOTICEABLE
    ]
    if keys:
        yield f"Raise one of: {', '.join(dict.fromkeys(keys))}. Or lower the outage's hours or serve."
    elif not (worth[:-1] > NOTICEABLE).any():
        yield "Nothing that is left can supply it then. Add a generator or a store, or lower serve."


def _size_key(case_spec: CaseSpec, name: str) -> str:
    return ".".join(
        (
            *case_spec.technology_paths[name],
            "size",
            *["max"] * (not case_spec.technologies[name].has_fixed_size),
        )
    )


def _nearest(compiled: CompiledCase, query: Query, context: Context) -> Floats | None:
    """The solution, with its integers relaxed, that lacks least in its worst start."""
    problem, x, least = compiled.problem, None, -1.0
    cuts = Cuts(problem, compiled.islands)
    for _ in range(_MOST_ROUNDS):
        elastic = _with_common_slack(cuts.problem(), cuts.matrix.shape[0])
        weights = {IMBALANCE: 1.0} if cuts.matrix.shape[0] else query.objective
        outcome = choose_engine(elastic, "auto").engine.solve(
            replace(query, objective=weights, gap=1e-6, tie_break=False), context
        )
        if outcome.x is None:
            break
        x, has_settled = outcome.x[:-1], NOTICEABLE < outcome.x[-1] <= (1 + _AT_LIMIT) * least
        least = outcome.x[-1] * bool(cuts.matrix.shape[0])
        if has_settled or not cuts.add_broken(x, context):
            break
    return x


def _with_common_slack(problem: Problem, count: int) -> Problem:
    """One more column, which eases the last rows."""
    eases = np.arange(len(problem.row_lower)) >= len(problem.row_lower) - count
    relaxed = replace(problem, integer=np.zeros_like(problem.integer), curves=(), commitments=())
    return relaxed.with_columns(
        csr_array(1.0 * eases[:, None]),
        Labels.of_design([IMBALANCE]),
        np.array([np.inf if count else 0]),
        {IMBALANCE: np.ones(1)},
    )


def _binding(problem: Problem, query: Query, x: Floats) -> Iterator[str]:
    """The shared limits and the bounds that a solution has reached."""
    activity = problem.matrix @ x
    for family in (name for name in problem.rows.families if name.startswith(SHARED_LIMIT)):
        rows = problem.rows.of(family)
        if np.isclose(activity[rows], problem.row_upper[rows], rtol=_AT_LIMIT).any():
            yield family
    for name, bound in query.bounds.items():
        if np.isclose(problem.indicators[name](x), bound, rtol=_AT_LIMIT).any():
            yield f"the bound on {name}"
