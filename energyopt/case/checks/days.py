"""Faults of `time.typical_days` and `scenarios`."""

from collections.abc import Iterator

from energyopt.case.derived.other_steps import steps_a_day, varying_series
from energyopt.case.resolved import Case
from energyopt.case.schema.case_spec import CaseSpec
from energyopt.case.schema.sites import flat_path
from energyopt.case.schema.studies.scenarios import Scenarios
from energyopt.case.schema.typical_days import TypicalDays
from energyopt.case.schema.walk import series_of
from energyopt.case.text.document import Fault, KeyPath, nearest

_DAYS = ("time", "typical_days")


def day_faults(case: Case) -> Iterator[Fault]:
    """What keeps a case from being reduced or sampled as it asks."""
    if case.horizon.day_sequence is not None:
        return
    case_spec, steps = case.spec, steps_a_day(case.horizon)
    for path, block in ((_DAYS, case_spec.time.typical_days), (("scenarios",), case_spec.scenarios)):
        if block is not None and not steps:
            yield path, "needs a horizon of whole days, in equal steps"
    if case_spec.time.typical_days is not None and steps:
        yield from _typical_days(case_spec, case_spec.time.typical_days, len(case.horizon) // steps)
    if case_spec.scenarios is not None:
        yield from _scenarios(case_spec, case_spec.scenarios)


def _typical_days(case_spec: CaseSpec, spec: TypicalDays, days: int) -> Iterator[Fault]:
    if spec.count > days:
        yield (*_DAYS, "count"), f"is more than the horizon's {days} days"
    yield from _without_series(case_spec, (*_DAYS, "by"), spec.by or [])
    known = [
        *case_spec.demands,
        *case_spec.generators,
        *(name for name, store in case_spec.storages.items() if store.drain),
        *(each.carrier for each in case_spec.demands.values()),
    ]
    for name in spec.extremes or ():
        if name not in known:
            yield (
                (*_DAYS, "extremes"),
                f"names {name}, which is no demand or generator, nor the carrier of a demand or a store with a "
                f"drain.{nearest(name, known)}",
            )


def _scenarios(case_spec: CaseSpec, spec: Scenarios) -> Iterator[Fault]:
    yield from _without_series(case_spec, ("scenarios", "vary"), spec.vary or [])
    keys = [".".join(path) for path in series_of(case_spec)]
    for key, distribution in spec.draws.items():
        if key not in keys:
            yield ("scenarios", "draws", key), f"is not a series that the case sets.{nearest(key, keys)}"
        if any(
            isinstance(value, bool) or not isinstance(value, int | float)
            for value in distribution.choice or ()
        ):
            yield ("scenarios", "draws", key), "needs plain numbers"
    if spec.two_stage is None:
        return
    place, days = ("scenarios", "two_stage"), case_spec.time.typical_days
    if spec.two_stage > spec.count:
        yield place, "is more than scenarios.count"
    if spec.keep_flows:
        yield ("scenarios", "keep_flows"), "has no effect with two_stage, whose flows are all in result.nc"
    is_ruled = all(store.control == "rule" for store in case_spec.storages.values())
    if case_spec.storages and not (days and (is_ruled or days.storage == "daily")):
        yield place, "needs time.typical_days with storage: daily, since the case has storage"
    for name, purchase in case_spec.imports.items():
        if purchase.peak_charge is not None:
            yield (
                place,
                f"cannot bill {case_spec.key('imports', name)}.peak_charge for each scenario on its own",
            )


def _without_series(case_spec: CaseSpec, path: KeyPath, names: list[str]) -> Iterator[Fault]:
    varying = dict.fromkeys(flat_path(path)[1] for path in varying_series(case_spec))
    for name in names:
        if name not in varying:
            yield path, f"names {name}, which has no series that varies.{nearest(name, varying)}"
