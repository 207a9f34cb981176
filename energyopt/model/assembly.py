"""Putting a case's components together into one model."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from energyopt.case.resolved import Case
from energyopt.case.structure.indicators import UNMET, indicators_of
from energyopt.model.builder import Builder
from energyopt.model.components.converters import add_converter
from energyopt.model.components.demands import add_demand
from energyopt.model.components.generators import add_generator
from energyopt.model.components.links import add_link
from energyopt.model.components.sizing import add_limit
from energyopt.model.components.storages import add_storage
from energyopt.model.components.trade import add_balances, add_export, add_import, add_meters
from energyopt.model.custom import Customizer
from energyopt.model.indicators import Weights, add_indicators, total_of
from energyopt.model.outages import Island, islands_of
from energyopt.model.pathway import Plan, add_pathway
from energyopt.model.problem import Problem
from energyopt.model.provenance import add_provenance
from energyopt.model.readout import PathwayReadout, Readout
from energyopt.model.stage_labels import in_a_row

_SECTIONS: dict[str, Callable[..., object]] = {
    "demands": add_demand,
    "imports": add_import,
    "exports": add_export,
    "converters": add_converter,
    "generators": add_generator,
    "storages": add_storage,
    "links": add_link,
    "limits": add_limit,
}


@dataclass(frozen=True, eq=False)
class CompiledCase:
    """A case's model: as engines see it, and the way back to results."""

    case: Case
    problem: Problem
    readout: Readout
    builder: Builder
    plan: Plan | None = None

    @property
    def stages(self) -> list[Builder]:
        """The builder of each stage's operation."""
        return self.plan.stages if self.plan else [self.builder]

    @cached_property
    def islands(self) -> list[Island]:
        """What can be done during the required outages, in every stage."""
        return [island for stage in self.stages for island in islands_of(stage, len(self.problem.lower))]

    @property
    def stage_bounds(self) -> dict[str, tuple[float, float]]:
        """A pathway's budgets and its bounds `by_year`, on indicators such as `co2 in 2040`."""
        return self.plan.bounds if self.plan else {}


def add_case(builder: Builder) -> dict[str, Weights]:
    """Add all that the builder's case holds, and return the weights of each technology's investment."""
    for section, add in _SECTIONS.items():
        for name, spec in getattr(builder.case.spec, section).items():
            add(builder, name, spec)
    add_meters(builder)
    add_balances(builder)
    add_provenance(builder)
    return add_indicators(builder)


def compile_case(
    case: Case,
    customize: Customizer | None = None,
    reference_costs: Sequence[float] = (),
    keep_zeros: bool = False,
) -> CompiledCase:
    """Build the one model that every engine and method works on. The reference system has a cost for each stage.

    With `keep_zeros`, coefficients of 0 stay in the matrix, so that other numbers leave its pattern as it is.
    """
    builder = Builder(case)
    builder.is_customized, builder.reference_cost = (
        customize is not None,
        next(iter(reference_costs), math.nan),
    )
    plan = add_pathway(builder, add_case, reference_costs) if case.has_stages else None
    weights = plan.weights if plan else add_case(builder)
    if customize is None:
        problem = builder.families.problem(keep_zeros)
    else:
        from energyopt.model.custom.case_model import customized

        problem = customized(plan.stages if plan else [builder], customize)
    names = [*indicators_of(case.spec), *[UNMET] * bool(case.most_unmet), *(plan.bounds if plan else ())]
    problem = replace(
        problem,
        indicators={name: total_of(builder.accounts[name], len(problem.lower)) for name in names},
        commitments=tuple(builder.commitments.values()),
    )
    if plan is None:
        return CompiledCase(case, problem, Readout(builder, problem, weights), builder)
    problem = in_a_row(problem, plan.stages)
    return CompiledCase(case, problem, PathwayReadout(builder, problem, plan), builder, plan)
