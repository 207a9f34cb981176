"""Hourly weather that keeps a climate's monthly means."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from pvlib.clearsky import haurwitz
from pvlib.irradiance import get_extra_radiation
from scipy.optimize import brentq
from scipy.special import expit, log_ndtr

from energyopt.errors import InputError
from energyopt.profiles.solar import Values, sun_position
from energyopt.profiles.synthesis.calendar import Calendar
from energyopt.profiles.synthesis.recipe import Climate
from energyopt.tables.location import Location

CLOUD_SWINGS = {"fronts": (20.0, 1.5), "clouds": (2.0, 0.6)}
"""The correlation time in hours, and the spread of the logit of the clear-sky index."""
OVERCAST, CLEAR = 0.05, 1.05
"""The range of the clear-sky index."""
CLEAREST_MONTH = 0.85
"""No month on earth gets a larger share of the light that reaches the top of the atmosphere."""
SPELL_HOURS = 72.0
WARMEST_HOUR = 15.0
GUST_HOURS = 6.0
AFTERNOON_BREEZE = 0.2
"""The relative amplitude of the wind's daily cycle."""


@dataclass(frozen=True)
class Weather:
    """A recipe's weather. Each quantity is generated when it is first read."""

    calendar: Calendar

    @property
    def _climate(self) -> Climate:
        return self.calendar.recipe.climate

    @cached_property
    def location(self) -> Location:
        """Where the site is."""
        assert self.calendar.recipe.location is not None
        return Location(**self.calendar.recipe.location.model_dump())

    @cached_property
    def irradiance(self) -> Values:
        """Global horizontal irradiance: a clear sky, dimmed until each month has its irradiation."""
        calendar = self.calendar
        zenith = sun_position(self.location, calendar.middles)["apparent_zenith"]
        clear_sky = haurwitz(zenith)["ghi"].to_numpy()
        wanted = 1000 * np.array(self._climate.irradiation)
        self._refuse_impossible(wanted, zenith)
        clearness = sum(
            spread * calendar.swings(name, hours) for name, (hours, spread) in CLOUD_SWINGS.items()
        )
        result = np.zeros(len(clear_sky))
        for month, total in enumerate(wanted * calendar.recipe.years):
            hours = calendar.months == month
            result[hours] = _dimmed(clear_sky[hours], np.asarray(clearness)[hours], total)
        return result

    @cached_property
    def temperature(self) -> Values:
        """The monthly means, plus warm and cold spells, plus a daily cycle that is wider on sunny days."""
        amplitude = np.full(len(self.calendar.stamps), self._climate.daily_range / 2)
        if self._climate.irradiation is not None and any(self._climate.irradiation):
            sunshine = np.sqrt(self.irradiance.reshape(-1, 24).mean(axis=1))
            noons = np.arange(12, len(amplitude), 24)
            amplitude *= np.interp(np.arange(len(amplitude)), noons, sunshine / sunshine.mean())
        spells = self._climate.temperature_spread * self.calendar.swings("spells", SPELL_HOURS)
        return self.calendar.shift_to(spells + amplitude * self._daily_cycle, self._climate.temperature or ())

    @cached_property
    def wind_speed(self) -> Values:
        """Rayleigh-distributed speeds that peak in the afternoon."""
        speeds = np.sqrt(-log_ndtr(self.calendar.swings("wind", GUST_HOURS)))
        speeds *= 1 + AFTERNOON_BREEZE * self._daily_cycle
        return speeds * (self._climate.wind_speed or 0) / speeds.mean()

    @property
    def _daily_cycle(self) -> Values:
        place = self.calendar.recipe.location
        solar_hour = self.calendar.stamps.hour.to_numpy() + 0.5
        if place is not None:
            solar_hour += place.longitude / 15 - place.utc_offset
        return np.cos(2 * np.pi * (solar_hour - WARMEST_HOUR) / 24)

    def _refuse_impossible(self, wanted: Values, zenith: pd.Series) -> None:
        above_air = get_extra_radiation(zenith.index) * np.cos(np.radians(zenith)).clip(lower=0)
        most = CLEAREST_MONTH * self.calendar.monthly_sums(above_air.to_numpy())
        for month in np.flatnonzero(wanted > most)[:1]:
            raise InputError(
                f"climate.irradiation: month {month + 1} has {wanted[month] / 1000:g} kWh/m2, but at "
                f"latitude {self.location.latitude:g} the sun gives at most {most[month] / 1000:.0f}."
            )


def _dimmed(clear_sky: Values, clearness: Values, total: float) -> Values:
    """Shift the clearness until the irradiance has its total. A month beyond the index's range is scaled."""
    if total == 0:
        return np.zeros_like(clear_sky)

    def under(shift: float) -> Values:
        return clear_sky * (OVERCAST + (CLEAR - OVERCAST) * expit(clearness + shift))

    darkest, clearest = -5.0, 5.0
    reachable = np.clip(total, under(darkest).sum(), under(clearest).sum())
    irradiance = under(brentq(lambda shift: under(shift).sum() - reachable, darkest, clearest))
    return irradiance * total / reachable
