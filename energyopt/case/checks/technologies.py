"""Keys of one technology that do not go together."""

import math
import re
from collections.abc import Callable, Iterator

import numpy as np

from energyopt.case.resolved import Case
from energyopt.case.schema.components.converters import Converter
from energyopt.case.schema.components.links import Link
from energyopt.case.schema.components.part_load import PartLoad
from energyopt.case.schema.components.sizing import CostPoints, PowerLawCost, Sized
from energyopt.case.schema.components.storages import LITRES, Storage, StoragePower
from energyopt.case.structure.part_load_curves import modelled_efficiencies
from energyopt.case.structure.periods import has_typical_days
from energyopt.case.text.document import Fault, nearest

_OTHER_SCALE = re.compile(r"(?i)([mg]?wh?|[kmg]j)([ _-]?(th|el|e|p))?")
"""Units of power and energy that are not kW or kWh."""


def technology_faults(case: Case) -> Iterator[Fault]:
    """The faults of every converter, generator, store and link."""
    checks: dict[str, tuple[Callable[..., Iterator[Fault]], ...]] = {
        "converters": (_sizing, _part_load, _conversion, _commitment),
        "generators": (_sizing,),
        "storages": (_sizing, _storage, _storage_levels, _storage_power),
        "links": (_sizing, _link),
    }
    for section, functions in checks.items():
        for name, spec in getattr(case.spec, section).items():
            for check in functions:
                yield from (((section, name, *path), text) for path, text in check(case, spec))
            if isinstance(spec, Storage) and spec.control == "rule":
                yield from (((section, name, *path), text) for path, text in _storage_rule(case, name, spec))


def first_time(case: Case, is_wrong: np.ndarray) -> str:
    """The first step that is marked, in words."""
    return f"at {case.horizon.clock[is_wrong.argmax()]:%Y-%m-%d %H:%M}"


def _sizing(case: Case, spec: Sized) -> Iterator[Fault]:
    size, capex = spec.size_range, spec.capex
    if size.max is not None and size.max < spec.existing:
        yield ("existing",), f"is more than the size of at most {size.max:g}, which is the total"
        return
    if size.module and not math.isclose(size.rounded_up(spec.existing), spec.existing):
        yield ("existing",), f"must be a whole number of modules of {size.module:g}"
    for key in ("grant", "tax_credit", "depreciation"):
        if getattr(spec, key) and not capex:
            yield (key,), "has no effect without capex"
        elif getattr(spec, key) and key != "grant" and case.spec.economics.horizon is None:
            yield (key,), "has no effect without economics.horizon"
    if isinstance(capex, CostPoints) and size.max != spec.existing and case.stage is None:
        first, last = capex.points[0][0], capex.points[-1][0]
        least = spec.least_built_size
        if least < spec.existing + first or max(least, spec.largest_size or 0) > spec.existing + last:
            what = "what is added" if spec.existing else "size"
            yield ("capex",), f"covers sizes from {first:g} to {last:g}. Keep {what} within that range"
    if spec.largest_size is None:
        if switch := first_switch(spec):
            yield ("size",), f"needs a max, because of {switch}"
    elif size.module and size.max != 0 and spec.largest_size < spec.least_size:
        yield ("size", "module"), "has no whole number of units between min and max"
    if isinstance(spec, Converter | Storage | StoragePower | Link) and _OTHER_SCALE.fullmatch(spec.size_unit):
        plain = "kWh" if isinstance(spec, Storage) else "kW"
        yield ("size", "unit"), f"must be {plain}. Write a unit beside each number instead: `2 M{plain[1:]}`"


def first_switch(spec: Sized) -> str | None:
    """A key that takes an integer, whose rows need a largest size."""
    switches = {
        "optional": spec.size_range.optional and spec.size_range.min > spec.existing,
        "module": spec.size_range.module,
        "its fixed cost": spec.has_fixed_cost,
        "its power law": isinstance(spec.capex, PowerLawCost),
        "part_load": isinstance(spec, Converter) and spec.curve,
        "simultaneous: false": isinstance(spec, Storage | Link) and not spec.simultaneous,
        "standing_loss": isinstance(spec, Link) and spec.standing_loss and spec.may_be_unbuilt,
        **{
            key: getattr(spec, key, 0)
            for key in ("min_load", "start_cost", "stop_cost", "running_cost", "min_up", "min_down")
        },
        **{key: getattr(spec, key, None) is not None for key in ("max_starts", "max_running_hours")},
    }
    return next((key for key, is_set in switches.items() if is_set), None)


def _part_load(case: Case, spec: Converter) -> Iterator[Fault]:
    if not isinstance(curve := spec.efficiency, PartLoad):
        return
    for key in {"pieces", "breakpoints"} & curve.model_fields_set if curve.formulation == "constant" else ():
        yield ("efficiency", key), "has no effect with formulation: constant. Remove it"
    if curve.formulation == "grid" and curve.breakpoints == "optimal":
        yield ("efficiency", "breakpoints"), "must be even with formulation: grid"
    if curve.formulation == "grid" and spec.size_range.module:
        yield ("efficiency", "formulation"), "cannot be grid for a size in modules. Use adapted"
    if curve.keeps_measured_points and (
        curve.formulation == "grid" or "breakpoints" in curve.model_fields_set
    ):
        yield ("efficiency",), "needs pieces, or else the measured points are the breakpoints"


def _conversion(case: Case, spec: Converter) -> Iterator[Fault]:
    for route in spec.routes:
        place = ("fuels", route.input) if spec.fuels else ("outputs", route.output) if route.mode else ()
        efficiency, own = (
            modelled_efficiencies(case, route, spec.min_load),
            route.mode.byproducts if route.mode else {},
        )
        if efficiency.min() <= 0:
            yield (*place, "efficiency"), f"falls to {efficiency.min():g}. It must stay above 0"
        for carrier in own.keys() - spec.byproducts.keys():
            hint = nearest(carrier, spec.byproducts)
            yield (*place, "byproducts", carrier), f"is not among the converter's byproducts.{hint}"
        for carrier, byproduct in spec.byproducts.items():
            if carrier == route.output:
                yield ("byproducts", carrier), "is the converter's output already"
            if byproduct.recovery is not None and carrier not in own and efficiency.max() > 1:
                yield ("byproducts", carrier), "recovers losses, but an efficiency above 1 leaves none"


def _commitment(case: Case, spec: Converter) -> Iterator[Fault]:
    least, most = case.values(spec.must_run), case.values(spec.availability)
    needed = least if spec.size_range.module else np.maximum(least, spec.min_load * (least > 0))
    if (needed > most).any():
        yield ("must_run",), f"needs more than its availability {first_time(case, needed > most)}"


def _storage(case: Case, spec: Storage) -> Iterator[Fault]:
    if spec.temperature_spread and spec.size_unit not in LITRES:
        yield ("size", "unit"), "must be l or m3 for a tank with a temperature_spread"
    if not spec.temperature_spread and spec.size_unit in LITRES:
        yield ("size", "unit"), "is a volume, so the tank needs a temperature_spread"


def _storage_levels(case: Case, spec: Storage) -> Iterator[Fault]:
    least, most = case.values(spec.min_level), case.values(spec.max_level)
    if (least > most).any():
        yield ("min_level",), f"is above max_level {first_time(case, least > most)}"


def _storage_power(case: Case, spec: Storage) -> Iterator[Fault]:
    if isinstance(spec.power, StoragePower):
        yield from ((("power", *path), text) for path, text in _sizing(case, spec.power))
    if spec.power is None and spec.max_rate is None and spec.availability != 1:
        if not np.isin(case.values(spec.availability).round(9), (0, 1)).all():
            yield ("availability",), "is a fraction of power or max_rate. Give one of them, or only 0 and 1"
        elif has_typical_days(case):
            yield ("availability",), "needs power or max_rate with typical days, which average it"


def _link(case: Case, spec: Link) -> Iterator[Fault]:
    if not spec.two_way and not spec.simultaneous:
        yield ("simultaneous",), "has no effect with two_way: false"


def _storage_rule(case: Case, store: str, spec: Storage) -> Iterator[Fault]:
    balance = case.spec.balance(store, spec.carrier)
    nearby = case.spec.by_site[balance.site].generators
    generators = {name: each for name, each in nearby.items() if each.output == spec.carrier}
    if not generators:
        yield ("control",), f"is rule, which stores the surplus of generators, but none gives {balance}"
    for name, each in [("the store", spec), ("its power", spec.power), *generators.items()]:
        if isinstance(each, Sized) and not each.has_fixed_size:
            yield ("control",), f"is rule, which needs a fixed size for {name}"
    if not spec.simultaneous:
        yield ("simultaneous",), "has no effect with control: rule, which never does both"
    if "final" in spec.model_fields_set:
        yield ("final",), "has no effect with control: rule, under which the level may always end lower"
    unfit = {
        "drain": spec.drain,
        "max_level": spec.max_level != 1,
        "min_level": not isinstance(spec.min_level, int | float),
    }
    for key in (key for key, is_set in unfit.items() if is_set):
        yield (key,), "cannot be kept by control: rule, which does not plan ahead. Use control: optimal"
