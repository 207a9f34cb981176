"""A paper's file: the studies to run, and which of their numbers go into tables, findings and figures."""

from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from energyopt.case.schema.base import Spec
from energyopt.case.schema.studies.study import Bound
from energyopt.case.schema.values.quantities import Count, Name, Number

CLOSE, NEAR = 0.05, 0.2
"""The shares of a published figure within which cells are counted. A claim's number must be near."""

FileName = Annotated[str, Field(pattern=r"^\w[\w-]*$", max_length=80)]
Scalar = bool | int | float | str
Condition = Scalar | list[Scalar] | Bound | None
Statistic = Literal["first", "last", "min", "max", "sum", "mean", "median", "std", "cv", "count", "distinct"]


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
    plus: Number = 0
    """Added last. With `scale: 100` and `plus: -100`, a ratio becomes a change in percent."""
    unit: str = ""
    """Shown after the label."""
    digits: Count = Field(4, le=15)
    """The significant digits to show."""


class Heading(Reading):
    """A row or a column of a table."""

    reason: str = ""
    """Why ours differs here."""
    fitted: bool | list[Name] = False
    """Its cells follow from a fitted input: all of them, or those in these columns or rows."""
    scored: bool | list[Name] = True
    """False for what cannot agree, such as times. Or the only columns or rows that count, where figures repeat."""


class Table(Spec):
    """A table of ours. Each cell merges `read`, its row and its column."""

    title: str
    reason: str = Field(min_length=1)
    """Why ours differs from the published one, or what a table without one shows."""
    published: Name | None = None
    """The published table to compare with, if it is not the one of the same name. Rows may then be left out."""
    fitted: bool = False
    """Every cell follows from a fitted input."""
    unfitted: Selection | None = None
    """Where to read the same cells without a fitted input. Those that it moves then count as fitted."""
    scored: bool = True
    """False for times, and for a variant of a table that is scored elsewhere."""
    read: Reading = Reading()
    rows: dict[Name, Heading] = Field(min_length=1)
    columns: dict[Name, Heading] = Field(min_length=1)


class Check(Reading):
    """A reading that must lie in a range."""

    label: str
    min: Number | None = None
    max: Number | None = None
    about: Number | None = None
    """The number that a claim gives. Ours may be off by 20 % of it, either way."""

    @property
    def limits(self) -> tuple[float | None, float | None]:
        """The least and the largest value that pass."""
        if self.about is None:
            return self.min, self.max
        return self.about - NEAR * abs(self.about), self.about + NEAR * abs(self.about)

    @model_validator(mode="after")
    def _can_fail(self) -> Self:
        has_limit = self.min is not None or self.max is not None
        if not has_limit and self.about is None:
            raise ValueError("a test needs min or max, or about")
        if has_limit and self.about is not None:
            raise ValueError("a test with about takes neither min nor max")
        return self


class Finding(Spec):
    """A claim of the paper. It is reproduced if all of its tests pass."""

    claim: str
    tests: list[Check] = Field(min_length=1)
    note: str = ""
    fitted: bool = False
    """Its outcome follows from a fitted input, so it is left out of the score."""


class Axis(Value):
    """The values along one axis of a figure. With `take`, each run gives one."""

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
    each: Name | None = None
    """Draw a line for each value of this column, such as `scenario`."""
    same_scale: bool = False
    """All panels have the same axes."""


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
    panels: dict[str, Selection] = Field(default_factory=lambda: {"": Selection()}, min_length=1)
    """Several points or runs, side by side."""


class Bars(Spec):
    """A table of the page as bars, ours beside the paper's, with a panel for each row."""

    kind: Literal["bars"]
    caption: str
    table: Name


Figure = Annotated[Curves | Parallel | Dispatch | Bars, Field(discriminator="kind")]


class Input(Spec):
    """Where an input of the studies comes from."""

    what: str
    origin: Literal["published", "assumed", "generated", "fitted"]
    """A generated series matches the paper's inputs. A fitted input was chosen to match one of its results."""
    note: str = ""


class Generated(Spec):
    """A table that a recipe generates."""

    recipe: str
    """The recipe's file."""
    set: dict[Name, Any] = Field(default_factory=dict)
    """Changes to the recipe, by dotted key."""


class Study(Spec):
    """A case to solve, once for each variant and each combination of the grid."""

    case: str
    """The case's file."""
    set: dict[Name, Any] = Field(default_factory=dict)
    """Values by dotted key, for every run."""
    series: dict[Name, Generated] = Field(default_factory=dict)
    """Tables that take the place of the case's own, by their name under its `series`."""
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
    not_drawn: str = ""
    """Which of the paper's figures are missing, and why."""
    labels: dict[str, str] = Field(default_factory=dict)
    """What carriers and components are called in a figure of flows."""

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
