"""Investments that follow a power law: their true curves for an engine, and closer pieces for the model.

The curve is concave, so its chords never cost more than it does: a bound that is proven on the pieces holds
for the curve. A solution whose sizes lie on breakpoints costs the same on both.
"""

from collections.abc import Iterable, Mapping
from dataclasses import replace

import numpy as np
from scipy.sparse import csr_array

from energyopt.case.loading import revise
from energyopt.case.resolved import Case
from energyopt.case.schema.components.sizing import PowerLawCost, Sized
from energyopt.model.assembly import CompiledCase
from energyopt.model.components.sizing import cost_breakpoints
from energyopt.model.indicators import total_of
from energyopt.model.problem import DESIGN, CostCurve, Labels, Linear
from energyopt.model.readout import Readout


def with_cost_curves(compiled: CompiledCase) -> CompiledCase:
    """The same model, whose problem also has each power law, with a column for its excess over the pieces."""
    problem, builder, technologies = compiled.problem, compiled.builder, compiled.case.spec.technologies
    names = [
        name
        for name in builder.investments
        if isinstance(capex := technologies[name].capex, PowerLawCost)
        and capex.exponent < 1
        and not technologies[name].has_fixed_size
    ]
    if not names:
        return compiled
    first, count, columns = len(problem.lower), len(names), problem.columns
    curves = tuple(
        CostCurve(
            builder.sizes[name].column,
            first + number,
            total_of([builder.investments[name]], first + count),
            columns.of(f"{name}.cost_piece"),
            technologies[name].investment,
        )
        for number, name in enumerate(names)
    )
    weights, matrix = compiled.readout.investment_weights, problem.matrix
    problem = replace(
        problem,
        matrix=csr_array(
            (matrix.data, matrix.indices, matrix.indptr), shape=(matrix.shape[0], first + count)
        ),
        lower=np.append(problem.lower, np.zeros(count)),
        upper=np.append(problem.upper, [each.at(problem.upper[each.size]) for each in curves]),
        integer=np.append(problem.integer, np.zeros(count, dtype=bool)),
        columns=Labels(
            (*columns.families, *(f"{name}.excess_investment" for name in names)),
            np.append(columns.family, len(columns.families) + np.arange(count)),
            np.append(columns.step, np.full(count, DESIGN)),
            np.append(columns.slot, columns.slot.max() + 1 + np.arange(count)),
        ),
        indicators={
            key: Linear(np.append(each.coefficients, [weights[n].get(key, 0) for n in names]), each.constant)
            for key, each in problem.indicators.items()
        },
        curves=curves,
    )
    return replace(compiled, problem=problem, readout=Readout(builder, problem, weights))


def refine_costs(case: Case, designs: Iterable[Mapping[str, float]], tolerance: float = 1e-7) -> Case:
    """The case with a breakpoint at each size whose investment is understated by more than this share.

    Where there is none, it is the same object.
    """
    designs, changes = list(designs), {}
    for name, spec in case.spec.technologies.items():
        sizes = [design[name] for design in designs]
        if isinstance(spec.capex, PowerLawCost) and (added := _missing(spec, sizes, tolerance)):
            key = ".".join((*case.spec.technology_paths[name], "capex", "breakpoints"))
            changes[key] = sorted(spec.capex.breakpoints + added)
    return revise(case, changes) if changes else case


def _missing(spec: Sized, sizes: list[float], tolerance: float) -> list[float]:
    known, added = list(cost_breakpoints(spec)), []
    for size in sizes:
        if known[0] < size < known[-1]:
            on_chord = np.interp(size, known, [spec.investment(each) for each in known])
            if on_chord < (1 - tolerance) * spec.investment(size):
                known = sorted([*known, size])
                added.append(float(size))
    return added
