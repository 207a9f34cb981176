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

    def __len__(self) -> int:
        return len(self.stamps)
