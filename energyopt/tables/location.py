"""The place that a weather file describes."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Location:
    """Where a site is, and which clock its timestamps follow."""

    latitude: float
    """Degrees north."""
    longitude: float
    """Degrees east."""
    utc_offset: float
    """Hours by which the timestamps are ahead of UTC."""
    sun_offset: float = 0.0
    """Hours from the middle of a row to the moment that its irradiance is of."""
