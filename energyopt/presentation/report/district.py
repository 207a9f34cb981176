"""What the report shows of a district: its map, and each point's totals by site and by link."""

from dataclasses import asdict
from typing import Any

from energyopt.presentation.labels import short_name
from energyopt.presentation.maps.layout import lay_out
from energyopt.presentation.maps.totals import district_totals
from energyopt.results.results import Results


def district_view(results: Results) -> dict[str, Any] | None:
    """None for a case without sites. Each point's lists are in the order of `sites` and `links`."""
    case_spec = results.case.spec
    if not case_spec.sites:
        return None
    layout, points = lay_out(case_spec), {}
    for number in results.dataset["point"].to_numpy().tolist():
        sites, links = (
            [asdict(each) for each in found.values()] for found in district_totals(results, number)
        )
        points[number] = {"sites": sites, "links": links}
    names = {
        *results.dataset["component"].to_numpy().tolist(),
        *case_spec.technologies,
    } - case_spec.links.keys()
    return {
        "isToScale": layout.is_to_scale,
        "sites": [{"name": name, "at": at.tolist()} for name, at in layout.sites.items()],
        "links": [
            {
                "name": name,
                "carrier": link.carrier,
                "between": link.between,
                "line": layout.links[name].tolist(),
            }
            for name, link in case_spec.links.items()
        ],
        "components": [
            (name, {"site": case_spec.site_of(name), "short": short_name(case_spec, name)})
            for name in sorted(names)
        ],
        "points": points,
    }
