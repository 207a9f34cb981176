"""Warnings about what is allowed, but more likely a slip."""

import re
from collections.abc import Iterator

import numpy as np

from energyopt.case.checks.sites import position_doubts
from energyopt.case.checks.technologies import first_switch
from energyopt.case.resolved import Case
from energyopt.case.schema.case_spec import TECHNOLOGY_SECTIONS, CaseSpec
from energyopt.case.schema.sites import flat_path
from energyopt.case.schema.values.series import PvModel, SolarThermalModel, Tariff, WindModel
from energyopt.case.schema.walk import Slot
from energyopt.case.series.sources import Source
from energyopt.case.series.timing import Timing
from energyopt.case.structure.networks import networks
from energyopt.case.text.document import Fault, key_paths, nearest
from energyopt.tables.statements.currencies import to_the_dollar
from energyopt.tables.table import HOUR

_Carriers = dict[tuple[str, str], list[str]]

_GARBLED = re.compile(r"[\xa1-\xff\u0152-\u0192]{4}|[\xa1-\xbf]{3}|(\u0192.){2}")
"""What Cyrillic, Chinese, Japanese or Korean text becomes when it is read as Windows-1252."""
_YEAR_HOURS = (8760, 8784)
_BEST_COP = 12
_DIMMEST_PEAK = 2
"""In W/m2. Sunlight in kW/m2 stays below it."""
_BRIGHTEST_SUN = 1600
_HOTTEST_SOURCE = 200
"""In degrees C. Air, soil and water in kelvin are above it."""
_DIRTIEST_KWH = 2
_DEAREST_KWH = 5
"""In dollars, or what is about as much in another currency."""
_HIGHEST_RATE = 0.3
_LOOSEST_MAX = 1e4
"""Relative to the peak demand. A solver takes a binary of 1e-6 for off, which then lets 1 % of that peak pass."""


def doubts(case: Case, slots: list[Slot]) -> Iterator[Fault]:
    """Each key that looks wrong, and why."""
    for slot in slots:
        if doubt := _doubt(case, slot):
            yield slot.path, doubt
    if (rate := case.spec.economics.discount_rate) > _HIGHEST_RATE:
        yield ("economics", "discount_rate"), f"is {100 * rate:g} % a year"
    yield from _garbled_names(case)
    yield from position_doubts(case.spec)
    for path, text in (*_loose_carriers(case.spec), *_loose_sizes(case)):
        yield case.spec.written_path(path), text


def time_doubts(
    case_spec: CaseSpec, slots: list[Slot], sources: list[Source], timing: Timing
) -> Iterator[Fault]:
    """What looks wrong about the tables and the steps."""
    time, hours = case_spec.time, (timing.edges[-1] - timing.edges[0]) / HOUR
    timelines = [source.table.timeline for source in sources if source.table.timeline]
    for source in sources:
        is_bare = not source.table.timeline and not source.spec.step
        if not source.is_used:
            yield ("series", source.name), "is not used"
        elif is_bare and len(source.table.lines) in _YEAR_HOURS and timing.step not in (HOUR, None):
            yield (
                ("series", source.name),
                "has a row for each hour of a year, but each is read as one step. Set its `step`",
            )
    if not (time.steps or time.durations):
        if not timelines and not time.step and hours > max(_YEAR_HOURS):
            yield ("time",), f"spans {hours / 8760:.3g} years, as each row is read as an hour. Set time.step"
        elif not timelines and 0 < min(abs(hours - year) for year in _YEAR_HOURS) < 12:
            yield ("time",), f"spans {hours:g} hours, which is not quite a year. Check for lost or added rows"
    is_utc = timing.utc_offset == 0 and not any(line.shifts.any() for line in timelines)
    if is_utc and not time.zone:
        for slot in slots:
            if isinstance(slot.series, Tariff) and not slot.is_nested:
                yield slot.path, "follows UTC, as the tables do. Set time.zone for local time"


def _doubt(case: Case, slot: Slot) -> str | None:
    series, unit = slot.series, slot.measure.unit
    if isinstance(series, PvModel) and series.per == "kWp":
        return "is for each kWp, but the size is in m2" if slot.size_unit in ("m2", "m²") else None
    if isinstance(series, PvModel | SolarThermalModel) and slot.size_unit in ("kW", "kWp"):
        peak_power = ", or `unit: kWp` if its price is for each kWp" * isinstance(series, PvModel)
        return f"is for each m2, but the size is in kW. Give the size `unit: m2`{peak_power}"
    if isinstance(series, WindModel) and slot.size_unit not in ("kW", None):
        return f"is for each kW, but the size is in {slot.size_unit}"
    if not isinstance(series, float | list | str):
        return None
    peak = float(np.abs(case.values(series)).max())
    dollar = to_the_dollar(case.spec.economics.currency) or np.inf
    is_traded = flat_path(slot.path)[0] in ("imports", "exports")
    suspicions = {
        "": (
            (slot.measure.positive or "byproducts" in slot.path) and peak > _BEST_COP,
            f"Efficiencies are fractions: did you mean {peak / 100:g}, or `{peak:g} %`?",
        ),
        "W/m2": (
            0 < peak < _DIMMEST_PEAK or peak > _BRIGHTEST_SUN,
            "Irradiance is in W/m2, and peaks near 1000",
        ),
        "degC": (peak > _HOTTEST_SOURCE, "Temperatures are in degrees C, unless a unit such as K is given"),
        "kg/kWh": (peak > _DIRTIEST_KWH, "Emissions are in kg/kWh, unless a unit such as g/kWh is given"),
        "money/kWh": (
            is_traded and peak > _DEAREST_KWH * dollar,
            "Prices are for each kWh, unless a unit is given",
        ),
        "kW/size": (
            peak > 1.5 and slot.size_unit in ("kW", "m2"),
            f"It is in kW for each {slot.size_unit} of size",
        ),
    }
    is_suspect, reason = suspicions.get(unit or "", (False, ""))
    return f"{'is' if isinstance(series, float) else 'peaks at'} {peak:g}. {reason}" if is_suspect else None


def _garbled_names(case: Case) -> Iterator[Fault]:
    named = [(("name",), case.spec.name or ""), *((path, "".join(path)) for path in key_paths(case.document))]
    for path in [path for path, text in named if _GARBLED.search(text)][:1]:
        yield path, "looks garbled, as if the file were in another code page. Save it as UTF-8"


def _loose_sizes(case: Case) -> Iterator[Fault]:
    peak = max((case.values(spec.profile).max() for spec in case.spec.demands.values()), default=0)
    for section in TECHNOLOGY_SECTIONS:
        for name, spec in getattr(case.spec, section).items():
            switch = None if spec.has_fixed_size else first_switch(spec)
            if switch and 0 < _LOOSEST_MAX * peak < (spec.largest_size or 0):
                yield (
                    (section, name, "size"),
                    f"may reach {spec.largest_size:g}, while no demand is above {peak:g} kW. With {switch}, "
                    "so wide a range can make a solver miss the optimum. Set a max that could be built",
                )


def _loose_carriers(case_spec: CaseSpec) -> Iterator[Fault]:
    supplied = {("imports", name): [spec.carrier] for name, spec in case_spec.imports.items()}
    supplied |= {("generators", name): [spec.output] for name, spec in case_spec.generators.items()}
    supplied |= {("converters", name): spec.outputs for name, spec in case_spec.converters.items()}
    used = {("demands", name): [spec.carrier] for name, spec in case_spec.demands.items()}
    used |= {("exports", name): [spec.carrier] for name, spec in case_spec.exports.items()}
    used |= {("converters", name): spec.inputs for name, spec in case_spec.converters.items()}
    used |= {
        ("storages", name): [spec.carrier] for name, spec in case_spec.storages.items() if spec.drain != 0
    }
    stored = {("storages", name): [spec.carrier] for name, spec in case_spec.storages.items()}
    yield from _unmatched(case_spec, used | stored, supplied, "needs {}, which nothing supplies.")
    yield from _unmatched(case_spec, supplied, used, "gives {}, which nothing uses.")


def _unmatched(case_spec: CaseSpec, ends: _Carriers, other_ends: _Carriers, wording: str) -> Iterator[Fault]:
    """The ends that have no other end, at their own site or at any that links lead to."""
    met = {
        case_spec.balance(name, carrier) for (_, name), carriers in other_ends.items() for carrier in carriers
    }
    known = [balance for network in networks(case_spec) if met.intersection(network) for balance in network]
    met.update(known)
    for path, carriers in ends.items():
        for balance in (case_spec.balance(path[1], carrier) for carrier in carriers):
            if balance not in met:
                hint = nearest(balance.carrier, (each.carrier for each in known if each.site == balance.site))
                yield path, wording.format(balance) + (hint if "mean" in hint else "")
