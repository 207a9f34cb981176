"""What older releases got wrong, so that a fault in one of their bundles can be told from a changed file."""

import re

import xarray as xr

from energyopt.results.runs import Run
from energyopt.results.verification.components.storages import BEYOND_CAPACITY

_ABOUT_COST = re.compile(r"point \d+: (opex|cost|npc|cost_reduction) is ")
_AGAIN = "Solve the case again."


def has_older_money(dataset: xr.Dataset) -> bool:
    """Whether a bundle is from before release 0.4, which corrected bills, the reference and paybacks."""
    return _release(dataset) < (0, 4)


def correction(run: Run, fault: str) -> str | None:
    """The error of an older release that gives this fault, if there is one."""
    case_spec, is_about_cost = run.case.spec, _ABOUT_COST.match(fault)
    if not has_older_money(run.dataset):
        return None
    if BEYOND_CAPACITY in fault and _release(run.dataset) < (0, 2):
        return f"Older releases let a store pass more than its capacity in one step. {_AGAIN}"
    stores, imports = case_spec.storages.values(), case_spec.imports.values()
    if re.search("m(in|ax)_level", fault) and any(
        getattr(level, "is_level", False) for store in stores for level in (store.min_level, store.max_level)
    ):
        return f"Older releases took the mean of a store's least or highest level over a step. {_AGAIN}"
    if (
        is_about_cost
        and is_about_cost[1] == "cost_reduction"
        and case_spec.reference
        and case_spec.reference.uses
    ):
        return (
            f"Older releases left existing plant and a car's charging out of the reference system. {_AGAIN}"
        )
    if is_about_cost and any(
        each.peak_charge or each.tiers or each.has_connection_charge for each in imports
    ):
        return (
            "Older releases got a peak charge wrong, or another charge of a bill, where the steps do not fill whole "
            f"billing periods, or where a meter sells. {_AGAIN}"
        )
    return None


def _release(dataset: xr.Dataset) -> tuple[int, ...]:
    """The results of the first release lack `self_sufficiency`."""
    found = re.match(r"energyopt (\d+)\.(\d+)", str(dataset.attrs.get("versions")))
    return tuple(map(int, found.groups())) if found and "self_sufficiency" in dataset else (0, 1)
