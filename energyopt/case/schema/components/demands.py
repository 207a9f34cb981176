"""The keys of loads."""

from energyopt.case.schema.base import Spec
from energyopt.case.schema.values.quantities import (
    Hours,
    Name,
    PositiveFraction,
)
from energyopt.case.schema.values.series import PowerSeries, PriceSeries


class Shift(Spec):
    """A part of a load that can be served earlier or later."""

    share: PositiveFraction
    """In each step the load may fall or rise by this share of the profile."""
    window: Hours
    """The horizon is cut into windows of this many hours. Each keeps its energy."""
    max: PowerSeries | None = None
    """The highest load in kW, in place of (1 + `share`) x profile. So load can move into idle hours."""


class Shed(Spec):
    """A part of a load that can be left unserved."""

    price: PriceSeries
    """Paid for each kWh that is not served."""
    share: PositiveFraction = 1
    """The most that can be shed, as a share of the profile."""


class Demand(Spec):
    """A load to serve."""

    carrier: Name
    """What it consumes."""
    profile: PowerSeries
    """The load in kW."""
    shift: Shift | None = None
    """Part of it can move in time."""
    shed: Shed | None = None
    """Part of it can be dropped, at a price."""
