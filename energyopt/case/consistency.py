"""Faults that only show when keys are read together."""

from collections.abc import Iterator
from difflib import get_close_matches

import numpy as np

from energyopt.case.indicators import indicators_of
from energyopt.case.resolved import Case
from energyopt.case.schema.components import Converter, PartLoad
from energyopt.case.schema.site import Site
from energyopt.case.schema.sizing import CostPoints, FixedAndUnitCost, Sized

Fault = tuple[tuple[str, ...], str]
"""The key's path, and what is wrong with it, worded to follow the key."""

_COMPONENT_SECTIONS = ("demands", "imports", "exports", "converters", "generators", "storages")
_TECHNOLOGY_SECTIONS = ("converters", "generators", "storages")


def faults(case: Case) -> Iterator[Fault]:
    """Everything that is inconsistent in a case whose single keys are valid."""
    site = case.site
    yield from _repeated_names(site)
    yield from _references(site)
    yield from _study(site)
    for section in _TECHNOLOGY_SECTIONS:
        for name, technology in getattr(site, section).items():
            yield from _sizing((section, name), technology)
    for name, converter in site.converters.items():
        yield from _conversion(("converters", name), converter, case)
    for name, storage in site.storages.items():
        if storage.initial != "cyclic" and storage.initial < storage.min_level:
            yield ("storages", name, "initial"), "is below min_level."


def _choices(name: str, known: list[str]) -> str:
    nearest = get_close_matches(name, known, n=1)
    return f"Did you mean {nearest[0]}?" if nearest else f"Choose from: {', '.join(known) or 'none'}."


def _repeated_names(site: Site) -> Iterator[Fault]:
    first_section: dict[str, str] = {}
    for section in _COMPONENT_SECTIONS:
        for name in getattr(site, section):
            if first_section.setdefault(name, section) != section:
                yield (section, name), f"has the name of {first_section[name]}.{name}. Names must be unique."


def _references(site: Site) -> Iterator[Fault]:
    for name, limit in site.limits.items():
        for technology in limit.sizes:
            if technology not in site.technologies:
                hint = _choices(technology, list(site.technologies))
                yield ("limits", name, "sizes", technology), f"is not a technology. {hint}"
    for name, export in site.exports.items():
        makers = [
            *(key for key, spec in site.converters.items() if export.carrier in spec.outputs),
            *(key for key, spec in site.generators.items() if export.carrier == spec.output),
            *(key for key, spec in site.storages.items() if export.carrier == spec.carrier),
        ]
        for source in export.sources or []:
            if source not in makers:
                cause = f"names {source}, which is not a technology that gives {export.carrier}."
                yield ("exports", name, "from"), f"{cause} {_choices(source, makers)}"


def _study(site: Site) -> Iterator[Fault]:
    study, known = site.study, list(indicators_of(site))
    for key, names in (("objectives", study.objectives), ("bounds", list(study.bounds))):
        for name in names:
            if name == "npc" and name not in known:
                yield ("study", key), "names npc, which needs economics.horizon."
            elif name not in known:
                yield ("study", key), f"names {name}, which is not an indicator. {_choices(name, known)}"
    if site.economics.horizon is not None and site.economics.horizon % 1:
        yield ("economics", "horizon"), "must be a whole number of years."


def _sizing(path: tuple[str, ...], technology: Sized) -> Iterator[Fault]:
    size, capex = technology.size_range, technology.capex
    if isinstance(capex, CostPoints) and size.max != 0:
        first, last = capex.points[0][0], capex.points[-1][0]
        if size.min < first or max(size.min, size.max or 0) > last:
            yield (*path, "capex"), f"covers sizes from {first:g} to {last:g}. Keep size within that range."
    switches = (
        (size.optional and size.min > 0)
        or (isinstance(capex, FixedAndUnitCost) and capex.fixed > 0 and size.min == 0)
        or (isinstance(technology, Converter) and _switches_in_operation(technology))
    )
    if switches and technology.largest_size is None:
        yield (
            (*path, "size"),
            "needs a max, as does every unit with optional, a fixed cost, min_load or part_load.",
        )


def _switches_in_operation(converter: Converter) -> bool:
    return converter.min_load > 0 or isinstance(converter.efficiency, PartLoad)


def _conversion(path: tuple[str, ...], converter: Converter, case: Case) -> Iterator[Fault]:
    if isinstance(converter.efficiency, PartLoad):
        ratios = np.linspace(0, 1, converter.efficiency.pieces + 1)[1:]
        efficiency = np.polynomial.polynomial.polyval(ratios, converter.efficiency.part_load)
    else:
        efficiency = case.values(converter.efficiency)
    if efficiency.min() <= 0:
        yield (*path, "efficiency"), f"falls to {efficiency.min():g}. It must stay above 0."
    for carrier, byproduct in converter.byproducts.items():
        if carrier == converter.output:
            yield (*path, "byproducts", carrier), "is the converter's output already."
        if byproduct.recovery is not None and efficiency.max() > 1:
            yield (*path, "byproducts", carrier), "recovers losses, but an efficiency above 1 leaves none."
