"""The sites of a district, and the full names of their components."""

from typing import Annotated, Any, NamedTuple, Self

from pydantic import Field

from energyopt.case.schema.base import Spec
from energyopt.case.schema.components.converters import Converter
from energyopt.case.schema.components.demands import Demand
from energyopt.case.schema.components.generators import Generator
from energyopt.case.schema.components.limits import Limit
from energyopt.case.schema.components.storages import Storage
from energyopt.case.schema.components.trade import Export, Import
from energyopt.case.schema.values.quantities import Measure, Name

LOCAL_SECTIONS = ("demands", "imports", "exports", "converters", "generators", "storages")
"""The sections whose components stand at one site."""
SITE_SECTIONS = (*LOCAL_SECTIONS, "limits")

Latitude = Annotated[float, Measure("degree", least=-90, most=90)]
Longitude = Annotated[float, Measure("degree", least=-180, most=180)]


class Balance(NamedTuple):
    """A carrier at a site, whose flows sum to 0. A case without sites has one site, whose name is empty."""

    site: str
    carrier: str

    @property
    def name(self) -> str:
        """Its label in the model and in results, such as `school.heat`."""
        return f"{self.site}.{self.carrier}" if self.site else self.carrier

    def __str__(self) -> str:
        return f"{self.carrier} at {self.site}" if self.site else self.carrier


class Site(Spec):
    """A place at which each carrier balances. One without components is a junction of links."""

    position: tuple[Latitude, Longitude] | None = None
    """Latitude and longitude, for the map."""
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

    def with_full_names(self, site: str) -> Self:
        """The site with `<site>.<name>` for each component, also where another one refers to it."""
        own = {name for section in LOCAL_SECTIONS for name in getattr(self, section)}
        own |= {f"{name}.power" for name in self.storages}

        def full(name: str) -> str:
            return f"{site}.{name}" if name in own else name

        def renamed(block: Any) -> Any:
            if isinstance(block, Limit):
                sizes = dict.fromkeys(map(full, block.sizes), 0.0)
                for name, coefficient in block.sizes.items():
                    sizes[full(name)] += coefficient
                return block.model_copy(update={"sizes": sizes})
            if isinstance(block, Export):
                sources = block.sources and [full(name) for name in block.sources]
                return block.model_copy(
                    update={"sources": sources, "meter": block.meter and full(block.meter)}
                )
            return block

        return self.model_copy(
            update={
                section: {f"{site}.{name}": renamed(block) for name, block in getattr(self, section).items()}
                for section in SITE_SECTIONS
            }
        )


def flat_path(path: tuple[str, ...]) -> tuple[str, ...]:
    """A key as if its component stood at the top of the case: its section, its full name, and the rest."""
    if path[:1] == ("sites",) and len(path) > 3:
        return (path[2], f"{path[1]}.{path[3]}", *path[4:])
    return path
