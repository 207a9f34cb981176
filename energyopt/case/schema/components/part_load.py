"""An efficiency that depends on the load."""

from itertools import pairwise
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from energyopt.case.schema.base import Spec
from energyopt.case.schema.values.quantities import Count, Measure, Number, PositiveFraction


class MeasuredCurve(Spec):
    """Efficiencies from a data sheet. The input is linear between the points, and from 0 to the first."""

    points: list[tuple[PositiveFraction, Annotated[float, Measure("", positive=True)]]] = Field(min_length=2)
    """Pairs of load ratio and efficiency, by rising load, up to a load of 1."""

    @model_validator(mode="after")
    def _loads_rise_to_one(self) -> Self:
        loads = [load for load, _ in self.points]
        if loads[-1] != 1 or any(later <= earlier for earlier, later in pairwise(loads)):
            raise ValueError("needs points whose load ratios rise, and end at 1")
        return self


class PartLoad(Spec):
    """An efficiency that depends on the load ratio r = output / size."""

    part_load: tuple[Number, Number, Number] | MeasuredCurve
    """a, b and c of the efficiency a + b r + c r^2, or measured points."""
    pieces: Count = Field(9, le=200)
    """The input is linear between this many + 1 load ratios. Without it, measured points are kept."""
    formulation: Literal["adapted", "grid", "constant"] = "adapted"
    """A triangle a piece, the classical grid of pieces^2 triangles, or the full-load efficiency."""
    breakpoints: Literal["even", "optimal"] = "even"
    """Evenly spaced, or placed for the least mean error of the input between `min_load` and full load."""

    @property
    def keeps_measured_points(self) -> bool:
        """The pieces are those between the measured points."""
        return isinstance(self.part_load, MeasuredCurve) and "pieces" not in self.model_fields_set
