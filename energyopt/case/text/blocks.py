"""The technologies of a document that is not yet validated."""

from collections.abc import Iterator
from typing import Any

from energyopt.case.schema.case_spec import TECHNOLOGY_SECTIONS
from energyopt.case.text.document import KeyPath


def technology_blocks(data: dict[str, Any]) -> Iterator[tuple[KeyPath, dict[str, Any]]]:
    """Each converter, generator, store and link with its path, at the top and at each site."""
    sites: list[tuple[KeyPath, dict[str, Any]]] = [((), data)]
    sites += [(("sites", name), site) for name, site in _blocks(data.get("sites"))]
    for path, site in sites:
        for section in TECHNOLOGY_SECTIONS:
            for name, block in _blocks(site.get(section)):
                yield (*path, section, name), block


def _blocks(section: Any) -> list[tuple[str, dict[str, Any]]]:
    items = section.items() if isinstance(section, dict) else ()
    return [(name, block) for name, block in items if isinstance(block, dict)]
