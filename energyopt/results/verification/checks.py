"""Every check of a point, in order."""

import xarray as xr

from energyopt.case.resolved import Case
from energyopt.results.verification.accounts import check_indicators
from energyopt.results.verification.components.commitment import check_commitment, commitment_warnings
from energyopt.results.verification.components.converters import check_converters
from energyopt.results.verification.components.links import check_links, link_warnings
from energyopt.results.verification.components.loops import loop_warnings
from energyopt.results.verification.components.meters import check_meters, meter_warnings
from energyopt.results.verification.components.sales import check_sources
from energyopt.results.verification.components.storages import check_storages, storage_warnings
from energyopt.results.verification.components.technologies import check_generators, check_sizes
from energyopt.results.verification.components.trade import check_balances, check_demands, check_trade
from energyopt.results.verification.layout import check_layout
from energyopt.results.verification.shares import share_warnings
from energyopt.results.verification.stored_point import StoredPoint

_CHECKS = (
    check_balances,
    check_demands,
    check_trade,
    check_meters,
    check_sources,
    check_sizes,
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
    share_warnings,
)


def check_point(case: Case, point: xr.Dataset, reference_cost: float | None = None) -> list[str]:
    """Everything in which a point breaks its case: the place, the time and the size of each discrepancy."""
    if faults := list(check_layout(case, point)):
        return faults
    stored = StoredPoint.read(case, point, reference_cost)
    return [fault for check in _CHECKS for fault in check(stored)]


def point_warnings(case: Case, point: xr.Dataset, is_reference: bool = False) -> list[str]:
    """What the case allows, but a planner hardly means. Nobody reads the shares of the reference system."""
    stored = StoredPoint.read(case, point)
    return [
        text for find in _WARNINGS if not (is_reference and find is share_warnings) for text in find(stored)
    ]
