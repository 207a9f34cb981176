"""The sun's position, and the irradiance on a tilted plane."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from energyopt.tables.location import Location

Values = NDArray[np.float64]


@dataclass(frozen=True)
class Plane:
    """A surface that faces the sun."""

    tilt: float
    """Degrees from the horizontal."""
    azimuth: float | None = None
    """Degrees clockwise from north. None faces the equator."""
    albedo: float = 0.2
    """The share of the light that the ground reflects."""


def sun_position(location: Location, moments: pd.DatetimeIndex) -> pd.DataFrame:
    """The sun's `zenith`, `apparent_zenith`, `azimuth` and `solar_time` at each moment, indexed by UTC."""
    from pvlib.solarposition import ephemeris

    universal = (moments - pd.Timedelta(hours=location.utc_offset)).tz_localize("UTC")
    return ephemeris(universal, location.latitude, location.longitude)


def direct_and_diffuse(location: Location, moments: pd.DatetimeIndex, ghi: Values) -> tuple[Values, Values]:
    """The direct normal and the diffuse horizontal irradiance in W/m2, by the Erbs model."""
    return _by_erbs(ghi, sun_position(location, moments), moments)


def _by_erbs(ghi: Values, sun: pd.DataFrame, moments: pd.DatetimeIndex) -> tuple[Values, Values]:
    from pvlib import irradiance

    parts = irradiance.erbs(ghi, sun["apparent_zenith"].to_numpy(), moments.day_of_year.to_numpy())
    return parts["dni"], parts["dhi"]


def tilted_irradiance(
    location: Location,
    plane: Plane,
    moments: pd.DatetimeIndex,
    ghi: Values,
    dni: Values | None = None,
    dhi: Values | None = None,
) -> Values:
    """The global irradiance on a plane in W/m2, by Hay and Davies. `moments` are the middles of the steps.

    Without both `dni` and `dhi`, the global horizontal irradiance is split by the Erbs model.
    """
    from pvlib import irradiance

    if plane.tilt == 0:
        return ghi
    sun = sun_position(location, moments)
    zenith, days = sun["apparent_zenith"].to_numpy(), moments.day_of_year.to_numpy()
    if dni is None or dhi is None:
        dni, dhi = _by_erbs(ghi, sun, moments)
    towards_equator = 180 if location.latitude >= 0 else 0
    on_plane = irradiance.get_total_irradiance(
        plane.tilt,
        towards_equator if plane.azimuth is None else plane.azimuth,
        zenith,
        sun["azimuth"].to_numpy(),
        np.where(zenith < 90, dni, 0),
        ghi,
        dhi,
        dni_extra=irradiance.get_extra_radiation(days),
        albedo=plane.albedo,
        model="haydavies",
    )
    return np.asarray(on_plane["poa_global"], dtype=float)
