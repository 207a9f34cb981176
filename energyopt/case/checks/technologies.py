"""Keys of one technology that do not go together."""

import re
from collections.abc import Callable, Iterator

import numpy as np

from energyopt.case.part_load_curves import candidate_ratios, load_ratios, true_input
from energyopt.case.periods import has_typical_days
from energyopt.case.resolved import Case
from energyopt.case.schema.components.converters import Converter, Route
from energyopt.case.schema.components.part_load import PartLoad
from energyopt.case.schema.components.sizing import CostPoints, PowerLawCost, Sized
from energyopt.case.schema.components.storages import LITRES, Storage
from energyopt.case.text.document import Fault, nearest

_OTHER_SCALE = re.compile(r"(?i)([mg]?wh?|[kmg]j)([ _-]?(th|el|e|p))?")
"""Units of power and energy that are not kW or kWh."""


def technology_faults(case: Case) -> Iterator[Fault]:
    """The faults of every converter, generator and store."""
    checks: dict[str, tuple[Callable[..., Iterator[Fault]], ...]] = {
        "converters": (_sizing, _part_load, _conversion, _commitment),
        "generators": (_sizing,),
        "storages": (_sizing, _storage, _storage_rule),
    }
    for section, functions in checks.items():
        for name, spec in getattr(case.spec, section).items():
            for check in functions:
                yield from (((section, name, *path), text) for path, text in check(case, spec))


def _sizing(case: Case, spec: Sized) -> Iterator[Fault]:
    size, capex = spec.size_range, spec.capex
    if isinstance(capex, CostPoints) and size.max != 0:
        first, last = capex.points[0][0], capex.points[-1][0]
        if spec.least_size < first or max(spec.least_size, spec.largest_size or 0) > last:
            yield ("capex",), f"covers sizes from {first:g} to {last:g}. Keep size within that range"
    if spec.largest_size is None:
        if switch := first_switch(spec):
            yield ("size",), f"needs a max, because of {switch}"
    elif size.module and size.max != 0 and spec.largest_size < spec.least_size:
        yield ("size", "module"), "has no whole number of units between min and max"
    if isinstance(spec, Converter | Storage) and _OTHER_SCALE.fullmatch(spec.size_unit):
        plain = "kW" if isinstance(spec, Converter) else "kWh"
        yield ("size", "unit"), f"must be {plain}. Write a unit beside each number instead: `2 M{plain[1:]}`"


def first_switch(spec: Sized) -> str | None:
    """A key that takes an integer, whose rows need a largest size."""
    switches = {
        "optional": spec.size_range.optional and spec.size_range.min > 0,
        "module": spec.size_range.module,
        "its fixed cost": spec.least_size == 0 and spec.investment(0) > 0,
        "its power law": isinstance(spec.capex, PowerLawCost),
        "part_load": isinstance(spec, Converter) and spec.curve,
        "simultaneous: false": isinstance(spec, Storage) and not spec.simultaneous,
        **{key: getattr(spec, key, 0) for key in ("min_load", "start_cost", "min_up", "min_down")},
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


def _efficiencies(case: Case, route: Route, min_load: float) -> np.ndarray:
    """The efficiencies that the model can meet."""
    if not isinstance(curve := route.efficiency, PartLoad):
        return case.values(curve)
    if curve.formulation == "grid":
        ratios = np.arange(curve.pieces + 1) / curve.pieces
        ratios = np.concatenate([ratios[:end] / ratios[end - 1] for end in range(2, len(ratios) + 1)])
    else:
        ratios = (candidate_ratios if curve.breakpoints == "optimal" else load_ratios)(curve, min_load)
    return ratios[ratios > 0] / true_input(curve, 1, ratios[ratios > 0])


def _conversion(case: Case, spec: Converter) -> Iterator[Fault]:
    for route in spec.routes:
        place = ("fuels", route.input) if spec.fuels else ("outputs", route.output) if route.mode else ()
        efficiency, own = (
            _efficiencies(case, route, spec.min_load),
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
    if spec.initial != "cyclic" and not (spec.counts_starts or spec.has_ramps):
        yield ("initial",), "has no effect without start_cost, min_up, min_down or a ramp"
    elif spec.initial != "cyclic" and has_typical_days(case):
        yield ("initial",), "has no effect with typical days, each of which is a cycle"
    least, most = case.values(spec.must_run), case.values(spec.availability)
    needed = least if spec.size_range.module else np.maximum(least, spec.min_load * (least > 0))
    if (steps := np.flatnonzero(needed > most)).size:
        yield (
            ("must_run",),
            f"needs more than its availability at {case.horizon.stamps[steps[0]]:%Y-%m-%d %H:%M}",
        )


def _storage(case: Case, spec: Storage) -> Iterator[Fault]:
    if spec.initial != "cyclic" and spec.initial < spec.min_level:
        yield ("initial",), "is below min_level"
    if spec.initial != "cyclic" and has_typical_days(case):
        yield ("initial",), "has no effect with typical days, where the level is cyclic. Remove it"
    if spec.temperature_spread and spec.size_unit not in LITRES:
        yield ("size", "unit"), "must be l or m3 for a tank with a temperature_spread"
    if not spec.temperature_spread and spec.size_unit in LITRES:
        yield ("size", "unit"), "is a volume, so the tank needs a temperature_spread"


def _storage_rule(case: Case, spec: Storage) -> Iterator[Fault]:
    if spec.control != "rule":
        return
    generators = {name: each for name, each in case.spec.generators.items() if each.output == spec.carrier}
    if not generators:
        yield ("control",), f"is rule, which stores the surplus of generators, but none gives {spec.carrier}"
    for name, each in [("the store", spec), *generators.items()]:
        if not each.has_fixed_size:
            yield ("control",), f"is rule, which needs a fixed size for {name}"
    if not spec.simultaneous:
        yield ("simultaneous",), "has no effect with control: rule, which never does both"
