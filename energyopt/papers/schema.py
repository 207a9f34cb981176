"""A paper's file: the studies to run, and which of their numbers go into tables, findings and figures."""

from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from energyopt.case.schema.base import Spec
from energyopt.case.schema.studies.study import Bound
from energyopt.case.schema.values.quantities import Count, Name, Number

FileName = Annotated[str, Field(pattern=r"^\w[\w-]*$", max_length=80)]
Scalar = bool | int | float | str
Condition = Scalar | list[Scalar] | Bound | None
Statistic = Literal["first", "last", "min", "max", "sum", "mean", "median", "std", "cv", "count"]


class Selection(Spec):
    """Some values in one column of a study's results. Several selections merge into one."""

    study: Name | None = None
    """The study to read. Its runs are stacked, with `variant` and each grid key as further columns."""
    against: Name | None = None
    """Read the tables of a comparison with this study, run by run."""
    table: Name = "pareto"
    """`summary`, `series`, or the name of a CSV or NetCDF file of the bundle."""
    point: int | None = None
    """Keep one point of each run, counted from 0, or from -1 at the far end."""
    where: dict[Name, Condition] = Field(default_factory=dict)
    """Keep the rows that have, in each column, this value, one of these values, or a value in this range."""
    column: Name | None = None
    """The column to read."""
    scale: Number = 1
    """A factor on the values."""

    def merged(self, *others: "Selection") -> Self:
        """With the keys that the others give. `where` merges column by column, and null drops one."""
        keys = {name: getattr(self, name) for name in self.model_fields_set}
        for other in others:
            given = {name: getattr(other, name) for name in other.model_fields_set}
            where = {**keys.get("where", {}), **other.where}
            keys |= given | {"where": {column: kept for column, kept in where.items() if kept is not None}}
        return self.model_copy(update=keys)


class Value(Selection):
    """One value of a study's results."""

    take: Statistic | None = None
    """How several rows become one value. `cv` is the standard deviation in percent of the mean."""


class Reading(Value):
    """A value, or a ratio of two, as it is shown."""

    per: Value | None = None
    """The value to divide by. It inherits every key that it does not give, but `scale`."""
    unit: str = ""
    """Shown after the label."""
    digits: Count = Field(4, le=15)
    """The significant digits to show."""


class Heading(Reading):
    """A row or a column of a table."""

    reason: str = ""
    """Why ours differs here."""


class Table(Spec):
    """A table of ours. Each cell merges `read`, its row and its column."""

    title: str
    reason: str = Field(min_length=1)
    """Why ours differs from the published one, or what a table without one shows."""
    read: Reading = Reading()
    rows: dict[Name, Heading] = Field(min_length=1)
    columns: dict[Name, Heading] = Field(min_length=1)


class Check(Reading):
    """A reading that must lie in a range."""

    label: str
    min: Number | None = None
    max: Number | None = None

    @model_validator(mode="after")
    def _can_fail(self) -> Self:
        if self.min is None and self.max is None:
            raise ValueError("a test needs min or max")
        return self


class Finding(Spec):
    """A claim of the paper. It is reproduced if all of its tests pass."""

    claim: str
    tests: list[Check] = Field(min_length=1)
    note: str = ""


class Axis(Selection):
    """The values along one axis of a figure."""

    label: str = ""
    log: bool = False


class Marks(Spec):
    """Published values to mark in a figure: two columns of a published table."""

    table: Name
    x: Name
    y: Name
    rows: list[Name] | None = None
    """By default all."""


class Panel(Selection):
    """A part of a figure, with its own changes to the axes, and its own series and marks if it has any."""

    x: Axis = Axis()
    y: Axis = Axis()
    series: dict[Name, Selection] = Field(default_factory=dict)
    published: Marks | None = None


class Curves(Spec):
    """A figure of y over x. Each series merges `read`, its panel, its own keys and the axis."""

    kind: Literal["points", "lines"]
    caption: str
    read: Selection = Selection()
    x: Axis = Axis()
    y: Axis = Axis()
    series: dict[Name, Selection] = Field(default_factory=lambda: {"Ours": Selection()}, min_length=1)
    panels: dict[str, Panel] = Field(default_factory=lambda: {"": Panel()}, min_length=1)
    published: Marks | None = None


class Parallel(Spec):
    """Parallel coordinates: a line for each row, coloured by the last axis."""

    kind: Literal["parallel"]
    caption: str
    read: Selection = Selection()
    axes: list[Axis] = Field(min_length=2)
    panels: dict[str, Selection] = Field(default_factory=lambda: {"": Selection()}, min_length=1)


class Dispatch(Spec):
    """The flows of one point over some days, with a panel for each carrier."""

    kind: Literal["dispatch"]
    caption: str
    read: Selection
    carriers: list[Name] = Field(min_length=1)
    start: str | None = None
    """By default the first step."""
    days: Count = 7


Figure = Annotated[Curves | Parallel | Dispatch, Field(discriminator="kind")]


class Input(Spec):
    """Where an input of the studies comes from."""

    what: str
    origin: Literal["published", "assumed", "fitted"]
    note: str = ""


class Study(Spec):
    """A case to solve, once for each variant and each combination of the grid."""

    case: str
    """The case's file."""
    set: dict[Name, Any] = Field(default_factory=dict)
    """Values by dotted key, for every run."""
    variants: dict[Name, dict[Name, Any]] = Field(default_factory=dict)
    grid: dict[Name, Annotated[list[Scalar], Field(min_length=1)]] = Field(default_factory=dict)


class Paper(Spec):
    """The whole file."""

    title: str
    source: str
    summary: str = ""
    published: str
    """The file of published tables."""
    inputs: list[Input] = Field(min_length=1)
    hypervolume: dict[Name, tuple[Number, Number]] = Field(default_factory=dict)
    """A box, as each indicator's best and worst value. `summary` gives the share that a run dominates."""
    studies: dict[FileName, Study] = Field(min_length=1)
    tables: dict[Name, Table] = Field(default_factory=dict)
    findings: list[Finding] = Field(default_factory=list)
    figures: dict[FileName, Figure] = Field(default_factory=dict)

    @model_validator(mode="after")
    def _box_has_width(self) -> Self:
        if len(self.hypervolume) == 1 or any(best == worst for best, worst in self.hypervolume.values()):
            raise ValueError("hypervolume needs two indicators or more, each with a best and a worst value")
        return self


class PublishedTable(Spec):
    """Figures as the paper prints them. Null stands for one that it does not give."""

    columns: list[Name]
    rows: dict[Name, list[Number | None]]

    @model_validator(mode="after")
    def _is_rectangular(self) -> Self:
        for label, values in self.rows.items():
            if len(values) != len(self.columns):
                raise ValueError(f"row {label} has {len(values)} values for {len(self.columns)} columns")
        return self
