"""The whole case file."""

from pydantic import Field

from energyopt.case.schema.base import Spec
from energyopt.case.schema.components import Converter, Demand, Export, Generator, Import, Limit, Storage
from energyopt.case.schema.economics import Economics
from energyopt.case.schema.indicators import OwnIndicator, Reference
from energyopt.case.schema.quantities import Name
from energyopt.case.schema.scenarios import Scenarios
from energyopt.case.schema.sizing import Sized
from energyopt.case.schema.study import Study
from energyopt.case.schema.tables import TableSource
from energyopt.case.schema.time import Time


class Site(Spec):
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
        """Everything that has a size."""
        return {**self.converters, **self.generators, **self.storages}
