"""What a map says of each site and each link at one point."""

from collections import defaultdict
from dataclasses import dataclass

from energyopt.case.structure.loads import loads_of
from energyopt.errors import InputError
from energyopt.presentation.labels import short_name
from energyopt.presentation.selection import NO_SIZE, point_of
from energyopt.results.results import Results
from energyopt.results.verification import cost_breakdown, emission_breakdown


@dataclass(frozen=True)
class SiteTotals:
    """Money, kg and kWh a year. What links cost is not shared out among the sites."""

    cost: float
    co2: float
    demand: float
    from_links: float
    """What its links bring, less what they take."""
    is_connected: bool
    """A link that is built ends here."""
    sizes: dict[str, float]
    """By short name."""


@dataclass(frozen=True)
class LinkTotals:
    """Its kW, and money and kWh a year."""

    size: float
    cost: float
    forward: float
    backward: float
    """What enters at the first site, and at the second."""
    losses: float


def district_totals(results: Results, number: int) -> tuple[dict[str, SiteTotals], dict[str, LinkTotals]]:
    case, point = results.case, point_of(results, number)
    case_spec, hours = case.spec, case.horizon.hours
    if not case_spec.sites:
        raise InputError("The case has no sites, so there is no map.")
    energy = dict(
        zip(point["port"].to_numpy(), point["flow"].transpose("port", "time").to_numpy() @ hours, strict=True)
    )
    sizes = {name: size * (size >= NO_SIZE) for name, size in point["size"].to_series().items()}
    # Totals by site and by link are kept apart, as a link may have the name of a site.
    of_site, of_link = defaultdict[tuple[str, str], float](float), defaultdict[tuple[str, str], float](float)
    parts = [("cost", name, money) for (name, _), money in cost_breakdown(case, point).items()]
    parts += [("co2", name, mass) for name, mass in emission_breakdown(case, point).items()]
    for key, name, amount in parts:
        if name in case_spec.links:
            of_link[name, key] += amount
        else:
            of_site[case_spec.site_of(name), key] += amount
    for port, name, site in zip(energy, point["component"].to_numpy(), point["site"].to_numpy(), strict=True):
        if name in case_spec.links:
            of_site[site, "from_links"] += energy[port]
            of_link[name, "losses"] -= energy[port]
    for balance, load in loads_of(case):
        of_site[balance.site, "demand"] += float(case.values(load) @ hours)
    connected = {site for name, link in case_spec.links.items() if sizes[name] for site in link.between}
    sites = {
        site: SiteTotals(
            **{key: float(of_site[site, key]) for key in ("cost", "co2", "demand", "from_links")},
            is_connected=site in connected,
            sizes={
                short_name(case_spec, name): size
                for name, size in sizes.items()
                if case_spec.site_of(name) == site
            },
        )
        for site in case_spec.sites
    }
    links = {
        name: LinkTotals(
            size=sizes[name],
            cost=float(of_link[name, "cost"]),
            forward=abs(float(energy[f"{name}.input.{link.between[0]}"])),
            backward=abs(float(energy.get(f"{name}.input.{link.between[1]}", 0))),
            losses=float(of_link[name, "losses"]),
        )
        for name, link in case_spec.links.items()
    }
    return sites, links
