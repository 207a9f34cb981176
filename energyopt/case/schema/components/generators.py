"""The keys of technologies that need no input."""

from energyopt.case.schema.components.sizing import Sized
from energyopt.case.schema.values.quantities import (
    Name,
)
from energyopt.case.schema.values.series import AvailabilitySeries, EmissionSeries, PriceSeries


class Generator(Sized):
    """A technology that needs no input, such as PV."""

    output: Name
    """The carrier that it makes."""
    availability: AvailabilitySeries
    """kW for each unit of size."""
    curtail: bool = True
    """It may give less than is available."""
    variable_om: PriceSeries = 0
    """Operation and maintenance, for each kWh of output."""
    co2: EmissionSeries = 0
    """Direct emissions in kg for each kWh of output."""
