"""Every check of a point, in order."""

from collections.abc import Sequence
from itertools import zip_longest

import xarray as xr

from energyopt.case.derived.stages import by_stage
from energyopt.case.resolved import Case
from energyopt.results.verification.accounts import check_indicators, check_whole_pathway
from energyopt.results.verification.components.commitment import check_commitment, commitment_warnings
from energyopt.results.verification.components.converters import check_converters
from energyopt.results.verification.components.links import check_links, link_warnings
from energyopt.results.verification.components.loops import loop_warnings
from energyopt.results.verification.components.meters import check_meters, meter_warnings
from energyopt.results.verification.components.price_ranges import range_warnings
from energyopt.results.verification.components.sales import check_sources
from energyopt.results.verification.components.storages import check_storages, storage_warnings
from energyopt.results.verification.components.technologies import check_generators, check_sizes
from energyopt.results.verification.components.trade import check_balances, check_demands, check_trade
from energyopt.results.verification.layout import check_layout
from energyopt.results.verification.money.purchases import check_purchases
from energyopt.results.verification.shares import share_warnings
from energyopt.results.verification.stored_point import StoredPoint

_CHECKS = (
    check_balances,
    check_demands,
    check_trade,
    check_meters,
    check_sources,
    check_sizes,
    check_purchases,
    check_converters,
    check_commitment,
    check_generators,
    check_storages,
    check_links,
    check_indicators,
)
_WARNINGS = (
    meter_warnings,
    storage_warnings,
    link_warnings,
    loop_warnings,
    commitment_warnings,
    range_warnings,
    share_warnings,
)


def check_point(case: Case, point: xr.Dataset, reference_costs: Sequence[float] = ()) -> list[str]:
    """Everything in which a point breaks its case: the place, the time and the size of each discrepancy.

    `cost_reduction` is checked against the reference system's cost in each stage, if that is given.
    """
    stages = by_stage(case, point)
    if faults := [_in_stage(own, fault) for own, data in stages for fault in check_layout(own, data)]:
        return faults
    stored = [StoredPoint.read(own, data, cost) for (own, data), cost in zip_longest(stages, reference_costs)]
    faults = [_in_stage(each.case, fault) for each in stored for check in _CHECKS for fault in check(each)]
    return [*faults, *(check_whole_pathway(case, point, stored) if case.has_stages else ())]


def point_warnings(case: Case, point: xr.Dataset, is_reference: bool = False) -> list[str]:
    """What the case allows, but a planner hardly means. Nobody reads the shares of the reference system."""
    stages = [StoredPoint.read(*each) for each in by_stage(case, point)]
    finders = [find for find in _WARNINGS if not (is_reference and find is share_warnings)]
    return [_in_stage(each.case, text) for each in stages for find in finders for text in find(each)]


def _in_stage(case: Case, text: str) -> str:
    return f"in {case.stage.year}, {text}" if case.stage else text
