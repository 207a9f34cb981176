"""PV that is sized by its peak power, and not by its area."""

import re
from typing import Any

from energyopt.case.text.blocks import technology_blocks
from energyopt.case.text.document import Document, key_paths, value_at
from energyopt.case.text.overrides import with_value

_POWER = re.compile(r"(?i)(?<![a-z])[km]?w[ _-]?(p|peak|dc)?\b")
_BEST_PANEL = 0.5
"""A higher `efficiency` is no panel's. It is a whole plant's yield for each kWp, and already gives that."""


def with_peak_power(document: Document) -> Document:
    """Write `per: kWp` into each `pv` model whose generator has a size or a price with a unit of power."""
    for path, block in technology_blocks(document.data):
        if path[-2] != "generators" or not _counts_power(block):
            continue
        for inner in key_paths(block.get("availability"), ("availability",)):
            model = value_at(block, inner) if "availability" in block else None
            if isinstance(model, dict) and model.get("model") == "pv" and "per" not in model:
                efficiency = model.get("efficiency")
                if not (isinstance(efficiency, int | float) and efficiency > _BEST_PANEL):
                    document = with_value(document, (*path, *inner, "per"), "kWp")
    return document


def _counts_power(block: dict[str, Any]) -> bool:
    sizing = {key: block.get(key) for key in ("size", "capex", "fixed_om", "existing")}
    texts = {path: value for path in key_paths(sizing) if isinstance(value := value_at(sizing, path), str)}
    units = [text for path, text in texts.items() if path[-1] == "unit"]
    if units:
        return all(unit.lower() in ("kw", "kwp") for unit in units)
    return any(_POWER.search(text) for text in texts.values())
