"""A point's sites and links as GeoJSON (RFC 7946), for a geographic information system."""

import json
from dataclasses import asdict
from pathlib import Path
from typing import Any

from energyopt.errors import InputError
from energyopt.files import atomic_file
from energyopt.presentation.maps.totals import district_totals
from energyopt.results.results import Results


def export_map(results: Results, point: int, file: Path) -> list[str]:
    """Write a point for each site and a line for each link. Returns a warning if some have no position."""
    case_spec = results.case.spec
    sites, links = district_totals(results, point)
    places = {name: site.position[::-1] for name, site in case_spec.sites.items() if site.position}
    if not places:
        raise InputError("GeoJSON needs the sites' positions. Give each a position: [latitude, longitude].")
    features = []
    for name, site in sites.items():
        totals = asdict(site)
        sizes = {f"size.{short}": size for short, size in totals.pop("sizes").items()}
        features.append(
            _feature("Point", places.get(name), {"kind": "site", "name": name, **totals, **sizes})
        )
    for name, link in links.items():
        spec = case_spec.links[name]
        line = [places[end] for end in spec.between] if places.keys() >= set(spec.between) else None
        stated = {
            "carrier": spec.carrier,
            "from": spec.between[0],
            "to": spec.between[1],
            "length": spec.length,
        }
        about = {"kind": "link", "name": name, **stated, "two_way": spec.two_way, "is_built": link.size > 0}
        features.append(_feature("LineString", line, about | asdict(link)))
    collection = {
        "type": "FeatureCollection",
        "name": f"{results.case.name}, point {point}",
        "features": features,
    }
    with atomic_file(file) as draft:
        draft.write_text(json.dumps(collection, indent=1, ensure_ascii=False) + "\n", encoding="utf-8")
    lacking = ", ".join(name for name in sites if name not in places)
    return [f"{file}: without a position, these sites and their links have no geometry: {lacking}."] * bool(
        lacking
    )


def _feature(shape: str, coordinates: Any, properties: dict[str, Any]) -> dict[str, Any]:
    """GeoJSON has the longitude first."""
    geometry = None if coordinates is None else {"type": shape, "coordinates": coordinates}
    return {"type": "Feature", "geometry": geometry, "properties": properties}
