"""A case's inputs, as tables that a reader can check."""

from collections.abc import Iterator
from typing import Any

from energyopt.case.schema.sites import SITE_SECTIONS
from energyopt.presentation.selection import given_case
from energyopt.results.results import Results

_LONGEST_LIST = 13


def stated_inputs(results: Results) -> dict[str, dict[str, str]]:
    """For each section of the case, a line of text for each of its keys."""
    stated = given_case(results)
    defaults = results.case.spec.economics.model_dump(include={"discount_rate", "lifetime"})
    stated["economics"] = defaults | (stated.get("economics") or {})
    if sites := stated.get("sites"):
        stated["sites"] = dict(_by_full_name(sites))
    return {
        section: {name: _worded(value) for name, value in block.items()}
        for section, block in stated.items()
        if isinstance(block, dict) and block
    }


def _by_full_name(sites: dict[str, Any]) -> Iterator[tuple[str, Any]]:
    """A line for each site, and then one for each of its components."""
    for name, site in sites.items():
        yield name, {key: value for key, value in site.items() if key not in SITE_SECTIONS}
        for section in SITE_SECTIONS:
            prefix = f"{name}.limits" if section == "limits" else name
            yield from ((f"{prefix}.{short}", block) for short, block in site.get(section, {}).items())


def _worded(value: Any, is_nested: bool = False) -> str:
    if isinstance(value, dict):
        parts = [f"{key}: {_worded(item, is_nested=True)}" for key, item in value.items()]
        return f"({', '.join(parts)})" if is_nested else "  ·  ".join(parts)
    if isinstance(value, list):
        if len(value) > _LONGEST_LIST:
            return f"[{len(value):,} values]"
        return f"[{', '.join(_worded(item, is_nested=True) for item in value)}]"
    return str(value).lower() if isinstance(value, bool) else str(value)
