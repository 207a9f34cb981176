"""The whole case file."""

from collections.abc import Iterator

from pydantic import Field

from energyopt.case.schema.base import Spec
from energyopt.case.schema.components.converters import Converter
from energyopt.case.schema.components.demands import Demand
from energyopt.case.schema.components.generators import Generator
from energyopt.case.schema.components.limits import Limit
from energyopt.case.schema.components.sizing import Sized
from energyopt.case.schema.components.storages import Storage, StoragePower
from energyopt.case.schema.components.trade import Export, Import
from energyopt.case.schema.economics import Economics
from energyopt.case.schema.indicators import OwnIndicator, Reference
from energyopt.case.schema.studies.scenarios import Scenarios
from energyopt.case.schema.studies.study import Study
from energyopt.case.schema.tables import TableSource
from energyopt.case.schema.time import Time
from energyopt.case.schema.values.quantities import Name

TECHNOLOGY_SECTIONS = ("converters", "generators", "storages")
"""The sections whose components have a size."""
COMPONENT_SECTIONS = ("demands", "imports", "exports", *TECHNOLOGY_SECTIONS)


class CaseSpec(Spec):
    """A site and the study to run on it. Every section is optional."""

    name: str | None = None
    """What the case is called."""
    series: dict[Name, TableSource] = Field(default_factory=dict)
    """Tables by name. A series refers to one as `table.column`."""
    time: Time = Time()
    """The steps to solve."""
    economics: Economics = Economics()
    """Currency, discount rate and lifetimes."""
    demands: dict[Name, Demand] = Field(default_factory=dict)
    """Loads by name."""
    imports: dict[Name, Import] = Field(default_factory=dict)
    """Purchases by name."""
    exports: dict[Name, Export] = Field(default_factory=dict)
    """Sales by name."""
    converters: dict[Name, Converter] = Field(default_factory=dict)
    """Boilers, CHP units and heat pumps by name."""
    generators: dict[Name, Generator] = Field(default_factory=dict)
    """Solar and wind by name."""
    storages: dict[Name, Storage] = Field(default_factory=dict)
    """Batteries and tanks by name."""
    limits: dict[Name, Limit] = Field(default_factory=dict)
    """Shared resources by name."""
    reference: Reference | None = None
    """The system that `cost_reduction` compares with."""
    indicators: dict[Name, OwnIndicator] = Field(default_factory=dict)
    """Further indicators by name."""
    scenarios: Scenarios | None = None
    """Uncertain years to solve as well."""
    study: Study = Study()
    """What to optimise, and how."""

    @property
    def technologies(self) -> dict[str, Sized]:
        """Everything that has a size. A store's `power` block is one of them, called `<storage>.power`."""
        return {name: spec for name, _, spec in self._sized()}

    @property
    def technology_paths(self) -> dict[str, tuple[str, ...]]:
        """The keys that lead to each technology's block."""
        return {name: path for name, path, _ in self._sized()}

    def exports_on(self, meter: str) -> dict[str, Export]:
        """The exports that share an import's meter."""
        return {name: spec for name, spec in self.exports.items() if spec.meter == meter}

    def _sized(self) -> Iterator[tuple[str, tuple[str, ...], Sized]]:
        for section in TECHNOLOGY_SECTIONS:
            for name, spec in getattr(self, section).items():
                yield name, (section, name), spec
                if isinstance(spec, Storage) and isinstance(spec.power, StoragePower):
                    yield f"{name}.power", (section, name, "power"), spec.power
