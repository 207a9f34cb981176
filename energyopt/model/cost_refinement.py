"""Investments that follow a power law: their true curves for an engine, and closer pieces for the model.

The curve is concave, so its chords never cost more than it does: a bound that is proven on the pieces holds
for the curve. A solution whose sizes lie on breakpoints costs the same on both.
"""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np
import xarray as xr
from scipy.sparse import csr_array

from energyopt.case.derived.editing import edited
from energyopt.case.resolved import Case
from energyopt.case.schema.components.sizing import PowerLawCost, Sized
from energyopt.case.text.by_year import written_in_year
from energyopt.case.text.document import KeyPath
from energyopt.model.assembly import CompiledCase
from energyopt.model.components.sizing import cost_breakpoints
from energyopt.model.indicators import total_of
from energyopt.model.problem import CostCurve, Labels


def with_cost_curves(compiled: CompiledCase) -> CompiledCase:
    """The same model, whose problem also has each power law, with a column for its excess over the pieces."""
    problem, builder, technologies = compiled.problem, compiled.builder, compiled.readout.specs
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
    weights = compiled.readout.investment_weights
    problem = replace(problem, curves=curves).with_columns(
        csr_array((len(problem.row_lower), count)),
        Labels.of_design([f"{name}.excess_investment" for name in names]),
        np.array([each.at(problem.upper[each.size]) for each in curves]),
        {key: np.array([weights[name].get(key, 0) for name in names]) for key in problem.indicators},
    )
    return replace(compiled, problem=problem, readout=compiled.readout.on(problem))


def refine_costs(compiled: CompiledCase, points: Iterable[xr.Dataset], tolerance: float = 1e-7) -> Case:
    """The case with a breakpoint at each size whose investment is understated by more than this share.

    Where there is none, it is the same object.
    """
    case, points, changes = compiled.case, list(points), dict[KeyPath, list[float]]()
    # For each size that is bought: its name in the model, its technology, its stage's year, and its values.
    bought = [(name, name, 0, [each["size"] for each in points]) for name in case.spec.technologies]
    if compiled.plan:
        bought = [
            (
                each.name,
                each.technology,
                each.stage.year,
                [point["added"].sel(year=each.stage.year) for point in points],
            )
            for each in compiled.plan.purchases
        ]
    for name, technology, year, arrays in bought:
        spec, sizes = (
            compiled.readout.specs[name],
            [float(each.sel(technology=technology)) for each in arrays],
        )
        if isinstance(spec.capex, PowerLawCost) and (added := _missing(spec, sizes, tolerance)):
            path = written_in_year(
                case.document, (*case.spec.technology_paths[technology], "capex", "breakpoints"), year
            )
            changes[path] = sorted({*changes.get(path, spec.capex.breakpoints), *added})
    return edited(case, changes) if changes else case


def _missing(spec: Sized, sizes: list[float], tolerance: float) -> list[float]:
    known, added = list(cost_breakpoints(spec)), []
    for size in sizes:
        if known[0] < size < known[-1]:
            on_chord = np.interp(size, known, [spec.investment(each) for each in known])
            if on_chord < (1 - tolerance) * spec.investment(size):
                known = sorted([*known, size])
                added.append(float(size))
    return added
