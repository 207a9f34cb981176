"""Faults that only show when keys are read together. A key that would have no effect is one."""

import re
from collections import Counter
from collections.abc import Container, Iterator

import numpy as np

from energyopt.case.checks.days import day_faults
from energyopt.case.checks.operation import operation_faults
from energyopt.case.checks.outages import outage_faults
from energyopt.case.checks.reference import reference_faults
from energyopt.case.checks.sites import layout_faults, supply_faults
from energyopt.case.checks.technologies import first_time, technology_faults
from energyopt.case.checks.trade import missing_limits, trade_faults
from energyopt.case.resolved import Case
from energyopt.case.schema.case_spec import COMPONENT_SECTIONS, CaseSpec
from energyopt.case.schema.components.demands import Demand, Shift
from energyopt.case.schema.components.sizing import PowerLawCost
from energyopt.case.structure.indicators import indicators_of
from energyopt.case.structure.loads import load_range
from energyopt.case.structure.networks import trading_networks
from energyopt.case.structure.periods import has_typical_days, shift_windows
from energyopt.case.structure.ports import Port, ports_by_balance, ports_of
from energyopt.case.text.document import Fault, nearest

_TAKEN = (
    "capex opex cost npc co2 renewable_share cost_reduction point status gap bound pareto size size_unit "
    "technology flow port component carrier level storage running unit day_level linked_storage day time "
    "hours duration clock position series column column_unit day_sequence run variant scenario rank knee "
    "price bound_price balance bounded energy draw key kept_scenario real_day design unmet_demand regret "
    "best sample case"
)
"""The names of indicators, and of the results' other columns and arrays."""


def faults(case: Case) -> Iterator[Fault]:
    """Everything that is inconsistent in a case whose single keys are valid."""
    if found := list(layout_faults(case.spec)):
        yield from found
        return
    for path, text in list(_key_faults(case)) or list(supply_faults(case)) or missing_limits(case):
        yield case.spec.written_path(path), text


def _key_faults(case: Case) -> Iterator[Fault]:
    case_spec = case.spec
    yield from _repeated_names(case_spec)
    yield from _limits(case_spec)
    yield from _sources(case_spec)
    yield from trade_faults(case_spec)
    yield from _shifts(case)
    yield from _own_indicators(case_spec)
    yield from _study(case_spec)
    yield from day_faults(case)
    yield from outage_faults(case)
    yield from _loose_bounds(case_spec)
    of_technologies = [*technology_faults(case), *operation_faults(case)]
    yield from of_technologies or reference_faults(case)


def _repeated_names(case_spec: CaseSpec) -> Iterator[Fault]:
    first_section: dict[str, str] = {}
    for section in COMPONENT_SECTIONS:
        for name in getattr(case_spec, section):
            if first_section.setdefault(name, section) != section:
                yield (section, name), f"has the name of {first_section[name]}.{name}. Names must be unique"
    parts = {port.name: port.component for port in ports_of(case_spec)}
    parts |= {f"{name}.power": name for name, spec in case_spec.storages.items() if spec.power is not None}
    for section in COMPONENT_SECTIONS:
        for name in getattr(case_spec, section):
            if stem := parts.get(name) or _stem(case_spec, name, first_section):
                yield (section, name), f"could be taken for a port of {stem}. Choose a name without the dot"
            elif f"{name}.".startswith(("balance.", "limits.")):
                yield (section, name), "has a name that the model keeps for its own rows. Choose another"


def _stem(case_spec: CaseSpec, name: str, known: Container[str]) -> str | None:
    """The component whose name is the part of this one before its first dot. A site's own dot does not count."""
    site = case_spec.site_of(name)
    dot = name.find(".", len(site) + 1 if site else 0)
    return name[:dot] if dot >= 0 and name[:dot] in known else None


def _limits(case_spec: CaseSpec) -> Iterator[Fault]:
    for section in ("limits", "indicators"):
        for name, spec in getattr(case_spec, section).items():
            for technology in spec.sizes:
                if technology not in case_spec.technologies:
                    hint = nearest(technology, case_spec.technologies)
                    yield (section, name, "sizes", technology), f"is not a technology.{hint}"


def _suppliers(ports: list[Port]) -> list[str]:
    return [port.component for port in ports if port.sign > 0 and port.role != "shed"]


def _sources(case_spec: CaseSpec) -> Iterator[Fault]:
    ports = ports_by_balance(case_spec)
    for name, export in case_spec.exports.items():
        balance = case_spec.balance(name, export.carrier)
        makers = [each for each in _suppliers(ports[balance]) if each in case_spec.technologies]
        for source, count in Counter(export.sources or []).items():
            if source not in makers:
                cause = f"names {source}, which is not a technology that gives {balance}."
                yield ("exports", name, "from"), cause + nearest(source, makers)
            elif count > 1:
                yield ("exports", name, "from"), f"names {source} twice"


def _shifts(case: Case) -> Iterator[Fault]:
    for name, demand in case.spec.demands.items():
        path = ("demands", name, "shift", "window")
        if demand.shift and demand.shift.window > 24 and has_typical_days(case):
            yield path, "must be at most 24 hours with typical days"
        elif demand.shift and shift_windows(case.horizon, demand.shift.window)[-1] == len(case.horizon) - 1:
            yield path, "has no effect, as no window holds more than one step"
        elif demand.shift and demand.shift.max is not None:
            yield from (
                (("demands", name, "shift", "max"), text) for text in _low_ceiling(case, demand, demand.shift)
            )


def _low_ceiling(case: Case, demand: Demand, shift: Shift) -> Iterator[str]:
    (least, most), profile = load_range(case, demand), case.values(demand.profile)
    windows, rounding = shift_windows(case.horizon, shift.window), 1e-9 * (1 + profile.max())
    room = np.bincount(windows, (most - profile) * case.horizon.durations)[windows]
    if (wrong := least > most + rounding).any():
        yield f"is below (1 - share) x profile {first_time(case, wrong)}"
    elif (wrong := room < -rounding).any():
        yield f"leaves no room for the energy of the window that starts {first_time(case, wrong)}"


def _own_indicators(case_spec: CaseSpec) -> Iterator[Fault]:
    ports = [port.name for port in ports_of(case_spec)] if case_spec.indicators else []
    for name, spec in case_spec.indicators.items():
        if name in _TAKEN.split() or (name == "site" and case_spec.sites):
            yield ("indicators", name), "has a name that the results already use. Choose another"
        elif not re.fullmatch(r"[A-Za-z]\w*", name, re.ASCII):
            yield (
                ("indicators", name),
                "needs a name of letters, digits and underscores that starts with a letter",
            )
        for port in spec.flows:
            if port not in ports and port not in case_spec.links:
                own = [each for each in ports if each.startswith(f"{port}.")]
                yield ("indicators", name, "flows", port), f"is not a port.{nearest(port, own or ports)}"


def _study(case_spec: CaseSpec) -> Iterator[Fault]:
    study, known = case_spec.study, list(indicators_of(case_spec))
    needs = {"npc": "economics.horizon", "cost_reduction": "a reference section"}
    for key, names in (("objectives", study.objectives), ("bounds", list(study.bounds))):
        for name, count in Counter(names).items():
            if name not in known and name in needs:
                yield ("study", key), f"names {name}, which needs {needs[name]}"
            elif name not in known:
                yield ("study", key), f"names {name}, which is not an indicator.{nearest(name, known)}"
            elif count > 1:
                yield ("study", key), f"names {name} twice"
    choices = [*case_spec.technologies, *["links"] * bool(case_spec.links)]
    for name in (name for name in study.designs.among or () if name not in choices):
        yield (
            ("study", "designs", "among"),
            f"names {name}, which is not a technology.{nearest(name, choices)}",
        )
    if case_spec.economics.horizon is not None and case_spec.economics.horizon % 1:
        yield ("economics", "horizon"), "must be a whole number of years"
    for key in ("tax_rate", "om_escalation"):
        if getattr(case_spec.economics, key) and case_spec.economics.horizon is None:
            yield ("economics", key), "has no effect without economics.horizon"


def _loose_bounds(case_spec: CaseSpec) -> Iterator[Fault]:
    """Some terms are only held from below. A bound that rewards raising them could be met on paper alone."""
    investments, operations = list(_loose_investments(case_spec)), list(_loose_operating_costs(case_spec))
    causes = {
        ("capex", "min"): investments,
        ("opex", "min"): operations,
        ("cost", "min"): investments + operations,
        ("npc", "min"): investments + operations,
        ("cost_reduction", "max"): investments + operations,
        ("renewable_share", "max"): list(_mixed_exports(case_spec)),
    }
    for (name, side), found in causes.items():
        if found and getattr(case_spec.study.bounds.get(name), side, None) is not None:
            yield ("study", "bounds", name, side), f"cannot be kept exactly together with {found[0]}"


def _loose_investments(case_spec: CaseSpec) -> Iterator[str]:
    for name, spec in case_spec.technologies.items():
        if isinstance(spec.capex, PowerLawCost) and not spec.has_fixed_size:
            yield f"the power law of {name}. Give its capex as points"
        elif spec.has_fixed_cost and not spec.has_fixed_size:
            yield f"the fixed cost of {name}. Give its size a min above 0, and optional: true"


def _loose_operating_costs(case_spec: CaseSpec) -> Iterator[str]:
    charges = {
        "converters": ("start_cost", "stop_cost", "running_cost"),
        "imports": ("peak_charge", "tiers", "standing_charge", "minimum_charge"),
    }
    for section, keys in charges.items():
        for name, spec in getattr(case_spec, section).items():
            yield from (f"the {key.replace('_', ' ')} of {name}" for key in keys if getattr(spec, key))


def _mixed_exports(case_spec: CaseSpec) -> Iterator[str]:
    ports = ports_by_balance(case_spec)
    for name, export in case_spec.exports.items():
        sources = export.sources or _suppliers(ports[case_spec.balance(name, export.carrier)])
        if len({source in case_spec.generators for source in sources}) > 1:
            yield f"{name}, which sells from generators and other supply. Split it into exports with `from`"
    for network in trading_networks(case_spec):
        yield f"links that can take the generators' {network[0].carrier} to an export"
