"""A pathway: purchases in each stage, and the sizes that they give to the operation of that stage and of later ones."""

import math
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from energyopt.case.derived.stages import most_bought, stages_of
from energyopt.case.resolved import Case
from energyopt.case.schema.components.sizing import CostPoints, Sized, SizeRange
from energyopt.case.stage import Stage
from energyopt.case.structure.indicators import UNMET, indicators_of
from energyopt.model.builder import Builder
from energyopt.model.components.sizing import add_size
from energyopt.model.indicators import Weights
from energyopt.model.purchases import present_cost, yearly_share
from energyopt.model.terms import ZERO, Term

INVESTMENT = "investment"
"""What a stage pays for its purchases, after grants. A budget bounds it."""


def of_stage(indicator: str, stage: Stage) -> str:
    """What one stage's indicator is called in a problem, and in messages."""
    return f"{indicator} in {stage.year}"


class Purchase(NamedTuple):
    """What one stage adds to a technology."""

    technology: str
    stage: Stage
    served: list[Stage]
    """The stages that start within its life."""

    @property
    def name(self) -> str:
        return f"{self.technology}.bought_{self.stage.year}"

    @property
    def offer(self) -> Sized:
        return self.stage.offers[self.stage.number][self.technology]


@dataclass(frozen=True, eq=False)
class Plan:
    """The parts of a pathway's model."""

    stages: list[Builder]
    purchases: list[Purchase]
    weights: dict[str, Weights]
    """By purchase, what its investment adds to the indicators of the whole and of each stage."""
    bounds: dict[str, tuple[float, float]]
    """The least and the most of the stages' indicators that have bounds of their own."""


def add_pathway(
    builder: Builder, add_case: Callable[[Builder], object], reference_costs: Sequence[float]
) -> Plan:
    """The builder gets the purchases and the indicators, and each stage's operation has a builder of its own.

    size[stage] = existing[stage] + sum(added[purchase] for the purchases that serve it)
    """
    cases, operations = stages_of(builder.case), list[Builder]()
    stages = [case.stage for case in cases if case.stage]
    purchases = [
        _add_purchase(builder, cases, name, stage)
        for stage in stages
        for name in builder.case.spec.technologies
    ]
    for case, stage, reference_cost in zip(
        cases, stages, reference_costs or [math.nan] * len(cases), strict=True
    ):
        own = Builder(case, builder.families)
        own.is_customized, own.reference_cost = builder.is_customized, reference_cost
        serving = [each for each in purchases if stage in each.served]
        own.accounts["co2"] += [
            each.offer.embodied_co2 / _lifetime(case, each.offer) * builder.sizes[each.name]
            for each in serving
        ]
        add_case(own)
        for name in own.sizes:
            _add_total(builder, own, [each for each in serving if each.technology == name])
        operations.append(own)
    weights = {each.name: _weights(builder.case, each, operations) for each in purchases}
    plan = Plan(operations, purchases, weights, _bounds(stages))
    _add_indicators(builder, plan)
    return plan


def _lifetime(case: Case, spec: Sized) -> float:
    return spec.lifetime or case.spec.economics.lifetime


def _add_purchase(builder: Builder, cases: list[Case], name: str, stage: Stage) -> Purchase:
    """A size of its own, from 0 to what every stage that it serves has room for, with the cost curve of its stage."""
    offer = stage.offers[stage.number][name]
    end = stage.years.start + _lifetime(builder.case, offer)
    served = [case for case in cases[stage.number :] if case.years.start < end - 1e-9]
    totals = [case.spec.technologies[name] for case in served]
    rooms = [
        most_bought(offer),
        *(each.largest_size - each.existing for each in totals if each.largest_size is not None),
    ]
    most = min((each for each in rooms if each is not None), default=None)
    least = offer.capex.points[0][0] if isinstance(offer.capex, CostPoints) else 0.0
    size = SizeRange.model_construct(
        min=least, max=most, optional=True, module=offer.size_range.module, unit=offer.size_unit
    )
    spec = Sized.model_construct(size=size, capex=offer.capex)
    if spec.largest_size is not None and spec.largest_size < spec.least_built_size:
        spec = Sized.model_construct(size=size.model_copy(update={"min": 0.0, "max": 0.0}))
    purchase = Purchase(name, stage, [case.stage for case in served if case.stage])
    add_size(builder, purchase.name, spec, needs_built=_has_least_total(purchase, totals[0]))
    # Upkeep is paid by the stages. It is noted here so that the purchase is not taken for a free one.
    builder.specs[purchase.name] = spec.model_copy(update={"fixed_om": max(each.fixed_om for each in totals)})
    return purchase


def _has_least_total(purchase: Purchase, total: Sized) -> bool:
    return purchase.offer.size_range.optional and purchase.offer.size_range.min > total.existing


def _add_total(builder: Builder, operation: Builder, serving: list[Purchase]) -> None:
    """size = existing + sum(added), and with `optional`, size >= min in a stage that buys"""
    newest = serving[-1]
    size, spec = operation.sizes[newest.technology], operation.specs[newest.technology]
    total: Term = sum((builder.sizes[each.name] for each in serving), ZERO) + spec.existing
    builder.constrain(f"{newest.name}.total", size == total)
    builder.define(size, total)
    if _has_least_total(newest, spec) and newest.name in builder.built:
        builder.constrain(
            f"{newest.name}.least_total", size >= newest.offer.size_range.min * builder.built[newest.name]
        )


def _weights(case: Case, purchase: Purchase, operations: list[Builder]) -> Weights:
    """It counts in `npc` and the budget when it is made, and in `capex` for each stage that it serves."""
    economics, own, offer = case.spec.economics, purchase.stage, purchase.offer
    found = defaultdict[str, float](float)
    held = purchase.served[-1].years.stop - own.years.start
    found["npc"] = present_cost(economics, offer, held) / (1 + economics.discount_rate) ** own.years.start
    found[of_stage("npc", own)], found[of_stage(INVESTMENT, own)] = found["npc"], 1 - offer.grant
    for stage in purchase.served:
        shares = dict.fromkeys(("capex", "cost"), yearly_share(economics, offer))
        if (
            case.spec.reference
            and (reference := case.spec.reference.cost or operations[stage.number].reference_cost) > 0
        ):
            shares["cost_reduction"] = -100 * shares["cost"] / reference
        for name, share in shares.items():
            found[of_stage(name, stage)] = share
            found[name] += stage.weight * share
    return dict(found)


def _bounds(stages: list[Stage]) -> dict[str, tuple[float, float]]:
    found = {
        of_stage(INVESTMENT, stage): (-math.inf, stage.budget) for stage in stages if stage.budget is not None
    }
    for stage in stages:
        for name, bound in stage.bounds.items():
            low, high = (
                -math.inf if bound.min is None else bound.min,
                math.inf if bound.max is None else bound.max,
            )
            found[of_stage(name, stage)] = low, high
    return found


def _add_indicators(builder: Builder, plan: Plan) -> None:
    """`npc` is the sum of the stages' parts, and each other indicator their mean, weighted by their years."""
    for operation in plan.stages:
        stage = operation.case.stage
        assert stage is not None
        for name in (*indicators_of(builder.case.spec), UNMET):
            weight = 1 if name == "npc" else stage.weight
            builder.accounts[name] += [weight * term for term in operation.accounts[name]]
            builder.accounts[of_stage(name, stage)] += operation.accounts[name]
    for name, investment in builder.investments.items():
        for indicator, weight in plan.weights[name].items():
            builder.accounts[indicator].append(weight * investment)
