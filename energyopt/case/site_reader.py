"""A document as a `Site`, with typed units converted."""

from energyopt.case.document import Document, Fault, RefusalError, nearest
from energyopt.case.indicators import indicators_of
from energyopt.case.overrides import OVERRIDE, with_value
from energyopt.case.schema.site import Site
from energyopt.case.schema.units import QUANTITY, to_plain, unit_scope
from energyopt.case.yaml_reader import validate


def currency_of(document: Document) -> str | None:
    """The currency as written, which is needed before anything is validated."""
    economics = document.data.get("economics")
    currency = economics.get("currency") if isinstance(economics, dict) else None
    return currency if isinstance(currency, str) else None


def read_site(document: Document) -> Site:
    """Validate a document. A bound's unit is that of its indicator, which only the rest of the site tells."""
    with unit_scope(**({"currency": currency} if (currency := currency_of(document)) else {})):
        typed = _typed_bounds(document)
        if not typed:
            return _validate(document)
        plain, faults = document, list[Fault]()
        for name, _ in typed:
            plain = with_value(plain, ("study", "bounds", name), {"min": 0})
        indicators = indicators_of(_validate(plain))
        for (name, side), text in typed.items():
            path = ("study", "bounds", name, side)
            try:
                value = _in_unit(text, indicators[name].unit, currency) if name in indicators else 0
                document = with_value(document, path, value)
            except ValueError as error:
                faults.append((path, f"is {text}, but {error}"))
        document.refuse(faults)
        return _validate(document)


def _validate(document: Document) -> Site:
    try:
        return validate(document, Site)
    except RefusalError as error:
        faults = [_misspelt_component(document, fault) or fault for fault in error.faults]
    raise document.refusal(faults)


def _misspelt_component(document: Document, fault: Fault) -> Fault | None:
    """`--set converters.chpp.capex=1` makes a new converter, whose missing keys are not the mistake."""
    path, message = fault
    is_incomplete = (len(path) == 3 and message == "is missing") or (len(path) == 2 and "needs" in message)
    if not is_incomplete or document.place(path[:2]).origin != OVERRIDE:
        return None
    section = document.data[path[0]]
    block = section.get(path[1])
    is_made_by_its_keys = isinstance(block, dict) and any(
        (*path[:2], key) in document.places for key in block
    )
    hint = nearest(path[1], (name for name in section if name != path[1]))
    return (path[:2], f"is not in the case.{hint}") if is_made_by_its_keys and "mean" in hint else None


def _in_unit(text: str, unit: str, currency: str | None) -> float:
    unit = unit.replace(currency or "currency", "money")
    return to_plain(text, unit, unit.removesuffix("/year"))


def _typed_bounds(document: Document) -> dict[tuple[str, str], str]:
    study = document.data.get("study")
    bounds = study.get("bounds") if isinstance(study, dict) else None
    return {
        (name, side): text
        for name, bound in (bounds.items() if isinstance(bounds, dict) else ())
        for side, text in (bound.items() if isinstance(bound, dict) else ())
        if side in ("min", "max") and isinstance(text, str) and QUANTITY.match(text)
    }
