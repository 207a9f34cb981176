"""One colour for each component, the same in every figure and in the report."""

from energyopt.case.resolved import Case
from energyopt.case.schema.sites import flat_path
from energyopt.presentation.labels import short_name

INK, MUTED, RULE = "#1f2933", "#66727f", "#e3e7eb"
PALETTE = ("#2a6f97", "#e07b39", "#3a9679", "#b8475a", "#7d62a8", "#c9a227", "#8a6248", "#66727f")
"""For whatever is not a component, such as the variants of a sweep."""

_FAMILIES = {
    "demands": ("#323f4b", "#52606d", "#4a3f55"),
    "imports": ("#6f94b8", "#a8a29a", "#9c8468", "#8f9fa0", "#b5b9d0"),
    "exports": ("#b9d3a4", "#b7d4e6", "#d9c7de"),
    "converters": ("#c5523f", "#ec9a5a", "#7d62a8", "#2a6f97", "#cf7fa8", "#8a5a3c", "#7a8a3a"),
    "generators": ("#f0c541", "#6fae5b", "#7cc4e0", "#c99a2e"),
    "storages": ("#2a9d8f", "#4c5fb0", "#8ccfbf"),
    "links": ("#b8475a", "#2a6f97", "#c9a227", "#3a9679"),
}
_SHADES = ((0.0, 0), (0.45, 255), (0.35, 0))
"""Once a family's colours are used up, they return mixed with this share of white, and then of black."""


def colours(case: Case) -> dict[str, str]:
    """A colour for each component. It follows from the component's section, and its place in that.

    A part that is sized apart, such as a store's power, has the colour of the whole. In a district, components with
    the same short name share a colour, and so do the links of a carrier.
    """
    case_spec, found = case.spec, {}
    for section, family in _FAMILIES.items():
        kinds: dict[str, int] = {}
        for name, spec in getattr(case_spec, section).items():
            kind = spec.carrier if section == "links" else short_name(case_spec, name)
            found[name] = shade(family, kinds.setdefault(kind, len(kinds)))
    return found | {name: found[flat_path(path)[1]] for name, path in case_spec.technology_paths.items()}


def shade(family: tuple[str, ...], number: int) -> str:
    """A family's colour of that number."""
    turn, place = divmod(number, len(family))
    share, grey = _SHADES[turn % len(_SHADES)]
    return "#" + bytes(round(part + share * (grey - part)) for part in bytes.fromhex(family[place][1:])).hex()
