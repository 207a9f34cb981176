"""Faults of the keys that state the present, and of a rolling run."""

from collections.abc import Iterator

from energyopt.case.resolved import Case
from energyopt.case.schema.components.converters import Converter
from energyopt.case.schema.components.storages import Storage
from energyopt.case.schema.components.tariffs import PeakCharge, Tiers
from energyopt.case.schema.values.levels import Level
from energyopt.case.structure.periods import has_typical_days
from energyopt.case.text.document import Fault, nearest

_ROUNDING = 1 + 1e-5
"""A level or an output that was read from a table may be this far beyond its limit."""


def operation_faults(case: Case) -> Iterator[Fault]:
    for name, converter in case.spec.converters.items():
        yield from ((("converters", name, *path), text) for path, text in _initial_state(case, converter))
    for name, store in case.spec.storages.items():
        yield from ((("storages", name, *path), text) for path, text in _first_and_last_level(case, store))
    for name, spec in case.spec.imports.items() if case.spec.pathway else ():
        charges: dict[str, PeakCharge | Tiers] = {**spec.peak_charges, **spec.tier_charges}
        for key in (key for key, charge in charges.items() if charge.so_far):
            yield (
                ("imports", name, *key.split("."), "so_far"),
                "cannot go with a pathway, whose stages repeat their bills",
            )
    if case.spec.study.method == "rolling" and case.spec.pathway is None:
        yield from _rolling(case)


def _initial_state(case: Case, spec: Converter) -> Iterator[Fault]:
    if spec.before is None:
        return
    if not (spec.counts_starts or spec.has_ramps or spec.max_running_hours is not None):
        yield (
            ("initial",),
            "has no effect without start_cost, stop_cost, max_starts, min_up, min_down or a ramp",
        )
    elif has_typical_days(case):
        yield ("initial",), "has no effect with typical days, each of which is a cycle"
    elif spec.before.state == "on" and (output := spec.before.output) is not None:
        size = spec.largest_size or 0
        least = spec.min_load * (spec.size_range.module or size)
        if not spec.has_fixed_size:
            yield ("initial", "output"), "needs a fixed size"
        elif output > size * _ROUNDING:
            yield ("initial", "output"), f"is more than the size of {size:g} kW"
        elif output * _ROUNDING < least:
            yield ("initial", "output"), f"is below the least load of {least:g} kW, though the state is on"


def _first_and_last_level(case: Case, spec: Storage) -> Iterator[Fault]:
    written = {
        key: value
        for key in ("initial", "final")
        if (value := getattr(spec, key)) not in ("cyclic", "initial", "free")
    }
    if not written and "final" in spec.model_fields_set:
        yield ("final",), "has no effect without a numeric initial"
    capacity = float("inf") if spec.largest_size is None else spec.largest_size * spec.kwh_per_size
    for key, value in written.items():
        if has_typical_days(case):
            yield (key,), "has no effect with typical days, where the level is cyclic. Remove it"
        elif Level.read(value).kwh > capacity * _ROUNDING:
            yield (key,), f"is more than the {capacity:g} kWh that the store can hold"
    if (
        isinstance(spec.initial, float)
        and isinstance(spec.min_level, int | float)
        and spec.initial < spec.min_level
    ):
        yield ("initial",), "is below min_level"
    last, most = spec.least_last_level, case.values(spec.max_level)[-1]
    if last and (last.share > most or last.kwh > most * capacity):
        if "final" in written:
            yield ("final",), "is above the last step's max_level"
        elif case.spec.study.method != "rolling":
            yield (
                ("initial",),
                "is above the last step's max_level, so the store cannot end as full. Add final: free",
            )


def _rolling(case: Case) -> Iterator[Fault]:
    case_spec = case.spec
    if free := [name for name, spec in case_spec.technologies.items() if not spec.has_fixed_size]:
        yield (
            ("study", "method"),
            f"is rolling, which runs a given design, but the size of {', '.join(free)} is not fixed. Solve the case "
            "as it is, then run `eopt export BUNDLE design.yaml` and `eopt solve design.yaml --set "
            "study.method=rolling`",
        )
    for name in case_spec.study.rolling.values:
        if name not in case_spec.storages:
            yield ("study", "rolling", "values", name), f"is not a store.{nearest(name, case_spec.storages)}"
        elif case_spec.storages[name].control == "rule":
            yield (
                ("study", "rolling", "values", name),
                "has no effect with control: rule, which does not plan ahead",
            )
