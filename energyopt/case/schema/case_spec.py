"""The whole case file.

Its fields are the keys as they are written. Its properties, such as `converters`, give the components of all sites
under their full names, so most code need not know whether a case has sites.
"""

from collections.abc import Container, Iterator
from functools import cached_property
from typing import Any

from pydantic import ConfigDict, Field

from energyopt.case.schema.base import Spec
from energyopt.case.schema.components.converters import Converter
from energyopt.case.schema.components.demands import Demand
from energyopt.case.schema.components.generators import Generator
from energyopt.case.schema.components.limits import Limit
from energyopt.case.schema.components.links import Link
from energyopt.case.schema.components.sizing import Sized
from energyopt.case.schema.components.storages import Storage, StoragePower
from energyopt.case.schema.components.trade import Export, Import
from energyopt.case.schema.economics import Economics
from energyopt.case.schema.indicators import OwnIndicator, Reference
from energyopt.case.schema.outages import Outage
from energyopt.case.schema.pathway import Pathway
from energyopt.case.schema.sites import LOCAL_SECTIONS, SITE_SECTIONS, Balance, Site
from energyopt.case.schema.studies.scenarios import Scenarios
from energyopt.case.schema.studies.study import Study
from energyopt.case.schema.tables import TableSource
from energyopt.case.schema.time import Time
from energyopt.case.schema.values.quantities import Name

TECHNOLOGY_SECTIONS = ("converters", "generators", "storages", "links")
"""The sections whose components have a size."""
COMPONENT_SECTIONS = ("demands", "imports", "exports", *TECHNOLOGY_SECTIONS)


class CaseSpec(Spec):
    """A site or a district, and the study to run on it. Every section is optional."""

    model_config = ConfigDict(serialize_by_alias=True)

    name: str | None = None
    """What the case is called."""
    series: dict[Name, TableSource] = Field(default_factory=dict)
    """Tables by name. A series refers to one as `table.column`."""
    time: Time = Time()
    """The steps to solve."""
    economics: Economics = Economics()
    """Currency, discount rate and lifetimes."""
    pathway: Pathway | None = None
    """The years in which purchases can be made."""
    top_demands: dict[Name, Demand] = Field(default_factory=dict, alias="demands")
    """Loads by name."""
    top_imports: dict[Name, Import] = Field(default_factory=dict, alias="imports")
    """Purchases by name."""
    top_exports: dict[Name, Export] = Field(default_factory=dict, alias="exports")
    """Sales by name."""
    top_converters: dict[Name, Converter] = Field(default_factory=dict, alias="converters")
    """Boilers, CHP units and heat pumps by name."""
    top_generators: dict[Name, Generator] = Field(default_factory=dict, alias="generators")
    """Solar and wind by name."""
    top_storages: dict[Name, Storage] = Field(default_factory=dict, alias="storages")
    """Batteries and tanks by name."""
    top_limits: dict[Name, Limit] = Field(default_factory=dict, alias="limits")
    """Shared resources by name."""
    sites: dict[Name, Site] = Field(default_factory=dict)
    """The places of a district by name. A case has its components either here or at the top."""
    written_links: dict[Name, Link] = Field(default_factory=dict, alias="links")
    """Pipes and cables between sites by name."""
    written_outages: dict[Name, Outage] = Field(default_factory=dict, alias="outages")
    """Failures to get through, by name."""
    reference: Reference | None = None
    """The system that paybacks and `cost_reduction` compare with."""
    indicators: dict[Name, OwnIndicator] = Field(default_factory=dict)
    """Further indicators by name."""
    scenarios: Scenarios | None = None
    """Uncertain years to solve as well."""
    study: Study = Study()
    """What to optimise, and how."""

    @cached_property
    def by_site(self) -> dict[str, Site]:
        """Each site's components under their full names. What stands at the top is the site with an empty name."""
        top = Site.model_construct(**{section: getattr(self, f"top_{section}") for section in SITE_SECTIONS})
        return {name: site.with_full_names(name) for name, site in self.sites.items()} | {"": top}

    @cached_property
    def demands(self) -> dict[str, Demand]:
        return self._at_all_sites("demands")

    @cached_property
    def imports(self) -> dict[str, Import]:
        return self._at_all_sites("imports")

    @cached_property
    def exports(self) -> dict[str, Export]:
        return self._at_all_sites("exports")

    @cached_property
    def converters(self) -> dict[str, Converter]:
        return self._at_all_sites("converters")

    @cached_property
    def generators(self) -> dict[str, Generator]:
        return self._at_all_sites("generators")

    @cached_property
    def storages(self) -> dict[str, Storage]:
        return self._at_all_sites("storages")

    @cached_property
    def limits(self) -> dict[str, Limit]:
        return self._at_all_sites("limits")

    @cached_property
    def links(self) -> dict[str, Link]:
        """Each link with its costs and its standing loss for its whole length."""
        return {name: link.over_its_length() for name, link in self.written_links.items()}

    @cached_property
    def outages(self) -> dict[str, Outage]:
        """Each outage with the full names of its components."""

        def in_full(values: dict[str, float], known: Container[str]) -> dict[str, float]:
            short_first = sorted(values, key=lambda name: name in known)
            return {each: values[name] for name in short_first for each in self.called(name, known)}

        losable = {*self.imports, *self.technologies} if self.written_outages else set()
        return {
            name: spec.model_copy(
                update={
                    "lose": [each for lost in spec.lose for each in self.called(lost, losable)],
                    "serve": in_full(spec.serve, self.demands),
                    "stock": in_full(spec.stock, self.imports),
                }
            )
            for name, spec in self.written_outages.items()
        }

    @property
    def required_outages(self) -> list[str]:
        return [name for name, spec in self.written_outages.items() if spec.required]

    @cached_property
    def technologies(self) -> dict[str, Sized]:
        """Everything that has a size. A store's `power` block is one of them, called `<storage>.power`."""
        return {name: spec for name, _, spec in self._sized()}

    @cached_property
    def technology_paths(self) -> dict[str, tuple[str, ...]]:
        """The keys that lead to each technology's block."""
        return {name: self.written_path(path) for name, path, _ in self._sized()}

    @property
    def design_technologies(self) -> list[str]:
        """Those that tell one design from another."""
        among = self.study.designs.among
        return [
            name
            for name in self.technologies
            if among is None or name in among or ("links" in among and name in self.links)
        ]

    def called(self, name: str, known: Container[str]) -> list[str]:
        """The one of the known components that has a name, or in a district those that have it at their site."""
        names = [name] if name in known else [f"{site}.{name}" for site in self.sites]
        return [each for each in names if each in known]

    def site_of(self, name: str) -> str:
        """Where a component or a store's power stands. It is empty for a link, and in a case without sites."""
        return self._sites_by_name.get(name, "")

    def balance(self, component: str, carrier: str) -> Balance:
        """The balance in which a component meets a carrier."""
        return Balance(self.site_of(component), carrier)

    def links_at(self, balance: Balance) -> dict[str, Link]:
        """The links that end in a balance."""
        return self._links_by_end.get(balance, {})

    def exports_on(self, meter: str) -> dict[str, Export]:
        """The exports that share an import's meter."""
        exports = self.by_site[self.site_of(meter)].exports
        return {name: spec for name, spec in exports.items() if spec.meter == meter}

    def written_path(self, path: tuple[str, ...]) -> tuple[str, ...]:
        """Where a key is written, given by its section and its component's full name. It undoes `flat_path`."""
        if len(path) > 1 and path[0] in SITE_SECTIONS:
            section, name, *rest = path
            for site in self.sites:
                if name in getattr(self.by_site[site], section):
                    return ("sites", site, section, name.removeprefix(f"{site}."), *rest)
        return path

    def key(self, *path: str) -> str:
        """The same as a dotted key, which `--set` takes."""
        return ".".join(self.written_path(path))

    @cached_property
    def _sites_by_name(self) -> dict[str, str]:
        found = {
            name: site
            for site in self.sites
            for section in LOCAL_SECTIONS
            for name in getattr(self.by_site[site], section)
        }
        return {f"{name}.power": found.get(name, "") for name in self.storages} | found

    @cached_property
    def _links_by_end(self) -> dict[Balance, dict[str, Link]]:
        found: dict[Balance, dict[str, Link]] = {}
        for name, link in self.links.items():
            for site in link.between:
                found.setdefault(Balance(site, link.carrier), {})[name] = link
        return found

    def _at_all_sites(self, section: str) -> dict[str, Any]:
        return {name: spec for site in self.by_site.values() for name, spec in getattr(site, section).items()}

    def _sized(self) -> Iterator[tuple[str, tuple[str, ...], Sized]]:
        for section in TECHNOLOGY_SECTIONS:
            for name, spec in getattr(self, section).items():
                yield name, (section, name), spec
                if isinstance(spec, Storage) and isinstance(spec.power, StoragePower):
                    yield f"{name}.power", (section, name, "power"), spec.power
