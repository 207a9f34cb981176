"""Technologies that turn one carrier into others."""

from dataclasses import dataclass
from typing import Annotated, Any, Literal, Self

from pydantic import Field, ValidationInfo, field_validator, model_validator
from pydantic_core import PydanticKnownError

from energyopt.case.schema.base import Spec
from energyopt.case.schema.components.part_load import PartLoad
from energyopt.case.schema.components.sizing import Sized
from energyopt.case.schema.values.quantities import Fraction, Measure, Money, Name, PerHour, Power
from energyopt.case.schema.values.series import (
    EfficiencySeries,
    EmissionSeries,
    Forms,
    FractionSeries,
    PriceSeries,
    Series,
    YieldSeries,
)
from energyopt.case.schema.values.series_kind import SeriesKind

HourlyCostSeries = Annotated[Forms, SeriesKind(Measure("money/h", least=0))]
RunTime = Annotated[float, Measure("h", least=0)]


class Byproduct(Spec):
    """A further output of a converter."""

    efficiency: YieldSeries | None = None
    """The byproduct is this share of the input."""
    recovery: Fraction | None = None
    """The byproduct is this share of input less output."""
    dump: bool = False
    """Part of it may go unused."""

    @model_validator(mode="after")
    def _has_one_rule(self) -> Self:
        if (self.efficiency is None) == (self.recovery is None):
            raise ValueError("needs either efficiency or recovery")
        return self


class Mode(Spec):
    """One of a converter's fuels or outputs."""

    efficiency: EfficiencySeries
    """Output / input."""
    variable_om: PriceSeries = 0
    """For each kWh of output, on top of the converter's own."""
    co2: EmissionSeries = 0
    """kg for each kWh of input, on top of the converter's own."""
    byproducts: dict[Name, YieldSeries] = Field(default_factory=dict)
    """The share of the input that becomes a byproduct, by carrier, where it is not the converter's own."""


class InitialState(Spec):
    """What a converter was doing before the first step."""

    state: Literal["on", "off"]
    """With modules, it is that of all, or of as many as can give `output`."""
    hours: RunTime | None = None
    """For how long it has been so. By default for longer than `min_up` or `min_down`."""
    output: Power | None = None
    """The kW in the last step, from which the ramps count. By default any that suits the first step."""

    @model_validator(mode="after")
    def _gives_nothing_if_off(self) -> Self:
        if self.state == "off" and self.output:
            raise ValueError(f"is off, and so cannot have an output of {self.output:g} kW")
        return self


@dataclass(frozen=True)
class Route:
    """A way from one input to one output. A converter without `fuels` or `outputs` has a single one."""

    input: str
    output: str
    efficiency: Series | PartLoad
    input_role: str = "input"
    output_role: str = "output"
    """With the converter's name, these name its ports."""
    mode: Mode | None = None


class Converter(Sized):
    """A technology that turns one carrier into another. Its size is kW of output."""

    fuels: dict[Name, Mode] = Field(default_factory=dict)
    """In place of `input` and `efficiency`: carriers that it can consume, in any mix."""
    output_modes: dict[Name, Mode] = Field(default_factory=dict, alias="outputs")
    """In place of `output` and `efficiency`: carriers that it can make, in any mix, from one capacity."""
    input: Name | None = Field(None, validate_default=True)
    """The carrier that it consumes."""
    output: Name | None = Field(None, validate_default=True)
    """The carrier that it makes."""
    efficiency: EfficiencySeries | PartLoad | None = Field(None, validate_default=True)
    """Output / input."""
    byproducts: dict[Name, Byproduct] = Field(default_factory=dict)
    """Further outputs, by carrier."""
    auxiliaries: dict[Name, YieldSeries] = Field(default_factory=dict)
    """By carrier, the kWh consumed for each kWh of output, beside the input."""
    variable_om: PriceSeries = 0
    """Operation and maintenance, for each kWh of output."""
    co2: EmissionSeries = 0
    """Direct emissions in kg for each kWh of input, on top of those of the imports."""
    min_load: Fraction = 0
    """In each step the output is 0 or at least this fraction of the size."""
    must_run: FractionSeries = 0
    """The least output, as a fraction of the size."""
    availability: FractionSeries = 1
    """The largest output, as a fraction of the size. Where it is 0, the converter must stop."""
    start_cost: Money = 0
    """Paid for each start."""
    stop_cost: Money = 0
    """Paid for each stop."""
    running_cost: HourlyCostSeries = 0
    """Paid for each hour in which a unit is on. A unit with output is on, and each module pays."""
    max_starts: Annotated[float, Measure("1/year", least=0, also=("",))] | None = None
    """The most starts in a year, repeats included. With modules, it is the most for each on average."""
    max_running_hours: Annotated[float, Measure("h/year", least=0, also=("h",))] | None = None
    """The most hours on in a year, repeats included. With modules, it is the most for each on average."""
    min_up: RunTime = 0
    """Once started, it stays on for this many hours."""
    min_down: RunTime = 0
    """Once stopped, it stays off for this many hours."""
    ramp_up: PerHour | None = None
    """The fastest rise of the output above `min_load`, as a fraction of the size per hour."""
    ramp_down: PerHour | None = None
    """The fastest fall of the output above `min_load`, as a fraction of the size per hour."""
    initial: Literal["cyclic", "on", "off"] | InitialState = "cyclic"
    """The state before the first step: the last step's, long on at any load, long off, or one in full."""

    @field_validator("input", "output", "efficiency")
    @classmethod
    def _is_given_once(cls, value: Any, info: ValidationInfo) -> Any:
        """Each is needed, unless a choice of fuels or outputs replaces it."""
        rivals = {"input": ["fuels"], "output": ["output_modes"]}.get(
            str(info.field_name), ["fuels", "output_modes"]
        )
        choices = [info.data.get(rival) for rival in rivals]  # None where the choice itself is at fault.
        if value is not None and any(choices):
            raise ValueError("cannot stand beside fuels or outputs, which replace it")
        if value is None and all(choice == {} for choice in choices):
            raise PydanticKnownError("missing")
        return value

    @model_validator(mode="after")
    def _has_one_choice(self) -> Self:
        if self.fuels and self.output_modes:
            raise ValueError("cannot have both fuels and outputs")
        return self

    @property
    def routes(self) -> list[Route]:
        """Every way in which it converts."""
        source, product = str(self.input), str(self.output)
        if self.efficiency is not None:
            return [Route(source, product, self.efficiency)]
        return [
            Route(fuel, product, mode.efficiency, input_role=f"input.{fuel}", mode=mode)
            for fuel, mode in self.fuels.items()
        ] + [
            Route(source, carrier, mode.efficiency, output_role=f"output.{carrier}", mode=mode)
            for carrier, mode in self.output_modes.items()
        ]

    @property
    def inputs(self) -> list[str]:
        """Every carrier that it consumes, its auxiliaries last."""
        return [*(self.fuels or [str(self.input)]), *self.auxiliaries]

    @property
    def outputs(self) -> list[str]:
        """Every carrier that it makes."""
        return [*(self.output_modes or [str(self.output)]), *self.byproducts]

    @property
    def curve(self) -> PartLoad | None:
        """The part-load efficiency, unless it is modelled as a constant."""
        is_curve = isinstance(self.efficiency, PartLoad) and self.efficiency.formulation != "constant"
        return self.efficiency if is_curve else None  # type: ignore[return-value]

    @property
    def before(self) -> InitialState | None:
        """The state before the first step, unless that is the last one's."""
        if isinstance(self.initial, str):
            return None if self.initial == "cyclic" else InitialState.model_construct(state=self.initial)
        return self.initial

    @property
    def counts_starts(self) -> bool:
        return (
            bool(self.start_cost or self.stop_cost or self.min_up or self.min_down)
            or self.max_starts is not None
        )

    @property
    def counts_hours(self) -> bool:
        return bool(self.running_cost) or self.max_running_hours is not None

    @property
    def has_ramps(self) -> bool:
        return bool(self.ramp_up or self.ramp_down)

    @property
    def is_committed(self) -> bool:
        """How many units run matters beyond the step's own least load, so the result records it."""
        shares_load = self.size_range.module and (self.min_load or self.curve)
        return bool(
            self.counts_starts or self.counts_hours or shares_load or (self.min_load and self.has_ramps)
        )
