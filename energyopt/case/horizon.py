"""The steps of a case, and the hours of the year that they stand for."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray


@dataclass(frozen=True, eq=False)
class Horizon:
    """The steps that are solved."""

    stamps: pd.DatetimeIndex
    """The start of each step: unique, and without a time zone."""
    clock: pd.DatetimeIndex
    """The local time at the start of each step, which tariffs follow."""
    durations: NDArray[np.float64]
    """Each step's own hours."""
    hours: NDArray[np.float64]
    """The hours a year that each step stands for."""
    positions: NDArray[np.int64]
    """Where each step is in a list of the case file. It counts up from 0 unless steps were picked."""
    day_sequence: NDArray[np.int64] | None = None
    """With typical days: for each real day, the typical day that stands for it."""
    real_clock: pd.DatetimeIndex | None = None
    """With typical days: the local time at the start of each real step. Bundles before release 0.4 lack it."""
    utc_offset: float | None = None
    """The hours by which `stamps` are ahead of UTC, where that is known."""

    def __len__(self) -> int:
        return len(self.stamps)

    @property
    def every_real_start(self) -> pd.DatetimeIndex:
        """The local time at the start of each real step, with or without typical days."""
        return self.clock if self.real_clock is None else self.real_clock

    def local_times(self) -> list[str]:
        """The start of each step on the local clock, with its distance from UTC where that is known."""
        times = self.clock.strftime("%Y-%m-%d %H:%M:%S")
        if self.utc_offset is None:
            return list(times)
        ahead = np.round((self.clock - self.stamps) / pd.Timedelta(minutes=1) + 60 * self.utc_offset)
        return [
            f"{time}{'-' if minutes < 0 else '+'}{abs(minutes) // 60:02.0f}:{abs(minutes) % 60:02.0f}"
            for time, minutes in zip(times, ahead, strict=True)
        ]
