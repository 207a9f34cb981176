"""What the reader of each weather format gives."""

from dataclasses import dataclass, field

import pandas as pd


@dataclass(frozen=True, eq=False)
class Parsed:
    """A weather file as it is written."""

    frame: pd.DataFrame
    """With pvlib's names and units, and a time-zone-aware index that lies within each step."""
    latitude: float
    longitude: float
    utc_offset: float | None
    """That of the site's standard time, if the file tells."""
    sun_delay: float | None = None
    """Irradiance is that of this many hours after the index. None means that it is the step's mean."""
    own_units: dict[str, str | None] = field(default_factory=dict)
    """The columns of the frame that a case may also name as the file does."""
    has_no_year: bool = False
    marks: str = "start"
    """Which moment of a step the file's own stamps mark."""
    warnings: tuple[str, ...] = ()
