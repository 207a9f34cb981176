"""The keys of a catalogue file."""

from typing import Any, Self

from pydantic import ConfigDict, Field, model_validator

from energyopt.case.schema.base import Spec
from energyopt.case.schema.components.origin import SizeSpan
from energyopt.case.schema.values.quantities import Count, Name


class Entry(Spec):
    """A technology's keys as in a case, which are checked in the case that takes them, and their provenance."""

    model_config = ConfigDict(extra="allow")

    about: str = ""
    """What it is, in one line."""
    sizes: SizeSpan | None = None
    """The least and the largest size that its price holds for."""
    price_year: Count | None = None
    """The year of its prices."""
    sources: dict[Name, str] = Field(default_factory=dict)
    """By the name of a source, what was taken from it."""
    assumed: str = ""
    """The figures that have no source."""
    needs: list[Name] = Field(default_factory=list)
    """Keys that a case must give beside `like`."""
    stand_ins: list[Name] = Field(default_factory=list)
    """Dotted keys whose values only stand in for the site's own data. A case that keeps one is warned."""

    @property
    def keys(self) -> dict[str, Any]:
        """What `like` takes."""
        return dict(self.model_extra or {})

    @model_validator(mode="after")
    def _stands_alone(self) -> Self:
        if "like" in self.keys:
            raise ValueError("cannot be like another entry. Write its keys in full")
        return self


class CatalogueFile(Spec):
    """Entries by name, in the sections of a case."""

    currency: Name | None = None
    """The currency of its prices. By default the case's."""
    sources: dict[Name, str] = Field(default_factory=dict)
    """The full reference of each source that the entries name."""
    converters: dict[Name, Entry] = Field(default_factory=dict)
    generators: dict[Name, Entry] = Field(default_factory=dict)
    storages: dict[Name, Entry] = Field(default_factory=dict)
    links: dict[Name, Entry] = Field(default_factory=dict)
