"""A document as a `CaseSpec`, with typed units converted."""

from dataclasses import replace
from functools import reduce
from operator import getitem
from typing import Any

from energyopt.case.schema.case_spec import CaseSpec
from energyopt.case.schema.sites import flat_path
from energyopt.case.schema.values.units import QUANTITY, to_plain, unit_scope
from energyopt.case.structure.indicators import indicators_of
from energyopt.case.text.by_year import by_year_faults, by_year_paths, in_year
from energyopt.case.text.document import Document, Fault, KeyPath, RefusalError, nearest, plain, value_at
from energyopt.case.text.overrides import OVERRIDE, with_value
from energyopt.case.text.yaml_reader import validate


def currency_of(document: Document) -> str | None:
    """The currency as written, which is needed before anything is validated."""
    economics = document.data.get("economics")
    currency = economics.get("currency") if isinstance(economics, dict) else None
    return currency if isinstance(currency, str) else None


def read_spec(document: Document) -> CaseSpec:
    """Validate a document. For a pathway this gives the first stage's values, and only the bounds on the mean."""
    document.refuse(by_year_faults(document.data))
    if not (years := pathway_years(document)):
        return _read(document)
    for path in by_year_paths(document.data):
        if path[:2] == ("study", "bounds") and len(path) == 4:
            is_alone = len(value_at(document.data, path[:3])) == 1
            document = with_value(document, path[:3] if is_alone else path, None)
    return read_stage(document, years[0])[1]


def pathway_years(document: Document) -> list[int]:
    """The first year of each stage, or none without a pathway."""
    if (block := document.data.get("pathway")) is None:
        return []
    if isinstance(block, dict):
        block = {key: value for key, value in block.items() if key != "budget"}
    pathway = validate(replace(document, data={"pathway": block}, faults=()), CaseSpec).pathway
    return pathway.years if pathway else []


def read_stage(document: Document, year: int) -> tuple[Document, CaseSpec]:
    """A pathway's document with the values of one year, and that validated."""
    if isinstance(study := document.data.get("study", {}), dict) and "objectives" not in study:
        document = with_value(document, ("study", "objectives"), ["npc"])
    stage = in_year(document, year, lambda each: plain(_read(each)))
    return stage, _read(stage)


def _read(document: Document) -> CaseSpec:
    """The unit of a bound or a limit is one that only the rest of the site tells."""
    with unit_scope(**({"currency": currency} if (currency := currency_of(document)) else {})):
        typed = _typed(document.data, ("study", "bounds"), "min", "max")
        typed |= _typed(document.data, ("limits",), "max")
        for site in sites if isinstance(sites := document.data.get("sites"), dict) else ():
            typed |= _typed(document.data, ("sites", site, "limits"), "max")
        if not typed:
            return _validate(document)
        bare, faults = document, list[Fault]()
        for path in typed:
            bare = (
                with_value(bare, path, 0) if path[0] != "study" else with_value(bare, path[:-1], {"min": 0})
            )
        case_spec = _validate(bare)
        for path, text in typed.items():
            convert = _bound_value if path[0] == "study" else _limit_value
            try:
                document = with_value(document, path, convert(case_spec, flat_path(path)[-2], text))
            except ValueError as error:
                faults.append((path, f"is {text}, but {error}"))
        document.refuse(faults)
        return _validate(document)


def _validate(document: Document) -> CaseSpec:
    try:
        return validate(document, CaseSpec)
    except RefusalError as error:
        faults = [_misspelt_component(document, fault) or fault for fault in error.faults]
    raise document.refusal(faults)


def _misspelt_component(document: Document, fault: Fault) -> Fault | None:
    """`--set converters.chpp.capex=1` makes a new converter, whose missing keys are not the mistake."""
    path, message = fault
    depth = 4 if path[:1] == ("sites",) else 2
    is_incomplete = (len(path) == depth + 1 and message == "is missing") or (
        len(path) == depth and "needs" in message
    )
    if not is_incomplete or document.place(path[:depth]).origin != OVERRIDE:
        return None
    # A misspelt site comes with a new component too.
    end = 2 if document.place(path[:2]).origin == OVERRIDE else depth
    section = reduce(getitem, path[: end - 1], document.data)
    block = reduce(getitem, path[:depth], document.data)
    is_made_by_its_keys = isinstance(block, dict) and any(
        (*path[:depth], key) in document.places for key in block
    )
    hint = nearest(path[end - 1], (name for name in section if name != path[end - 1]))
    return (path[:end], f"is not in the case.{hint}") if is_made_by_its_keys and "mean" in hint else None


def _bound_value(case_spec: CaseSpec, name: str, text: str) -> float:
    if (indicator := indicators_of(case_spec).get(name)) is None:
        return 0  # The unknown name is refused later.
    unit = indicator.unit.replace(case_spec.economics.currency or "currency", "money")
    return to_plain(text, unit, unit.removesuffix("/year"))


def _limit_value(case_spec: CaseSpec, name: str, text: str) -> float:
    """A coefficient of 1 shows that the limit counts in that size's unit. Other coefficients may hide any unit."""
    sizes = case_spec.limits[name].sizes
    if not sizes.keys() <= case_spec.technologies.keys():
        return 0  # The unknown name is refused later.
    _, number, typed_unit = QUANTITY.findall(text)[0]
    if typed_unit.strip() in ("", "%"):
        return to_plain(text, "")
    units = {each: case_spec.technologies[each].size_unit for each in sizes}
    shown = {units[each] for each, coefficient in sizes.items() if abs(coefficient) == 1}
    if len(shown) == 1:
        with unit_scope(size=shown.pop()):
            return to_plain(text, "size")
    if typed_unit.strip() in ("m2", "m²", *units.values()):
        return float(number)
    raise ValueError("the coefficients do not show which unit it counts in. Give a plain number in theirs")


def _typed(data: Any, section: KeyPath, *keys: str) -> dict[KeyPath, str]:
    """The texts with a unit that these keys hold, in each block of a section."""
    for key in section:
        data = data.get(key) if isinstance(data, dict) else None
    return {
        (*section, name, key): text
        for name, block in (data.items() if isinstance(data, dict) else ())
        for key, text in (block.items() if isinstance(block, dict) else ())
        if key in keys and isinstance(text, str) and QUANTITY.match(text)
    }
